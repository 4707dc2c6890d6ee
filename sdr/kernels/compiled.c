/* The inner loops of a search. plain.py says what each does, and gives the same results. */

#include <math.h>

#include "buffers.h"
#include "quads.h"

#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#ifdef __GNUC__
#define PREFETCH __builtin_prefetch
#define INLINED inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define PREFETCH (void)
#define INLINED inline
#define UNROLLED
#endif

enum { BATCH = 128, AHEAD = 16 };

static PyObject *take(PyObject *module, PyObject *args) {
    PyObject *handle, *through, *arrays[2];
    if (!PyArg_ParseTuple(args, "OOOO", &handle, &through, arrays, arrays + 1)) return NULL;
    Loans loans = {0};
    const Joined *joined = joined_in(handle), *maps = through == Py_None ? NULL : joined_in(through);
    Py_buffer *wanted = borrow(&loans, arrays[0], I64, 1, READ);
    Py_buffer *found = borrow(&loans, arrays[1], I64, 1, WRITE);
    if (!found || found->len != wanted->len || (maps && maps->count != joined->count))
        return finish(&loans, 1);
    const int64_t *positions = wanted->buf;
    int64_t *out = found->buf;
    int fault = 0;
    for (Py_ssize_t i = 0, part = 0, size = wanted->shape[0]; i < size; i++) {
        part = part_of(joined, positions[i], part);
        int64_t value = at(&joined->parts[part], positions[i] - joined->parts[part].first, &fault);
        out[i] = maps ? at(&maps->parts[part], value, &fault) : value;
    }
    return finish(&loans, fault);
}

static PyObject *locate(PyObject *module, PyObject *args) {
    PyObject *handle, *arrays[2];
    int exact;
    if (!PyArg_ParseTuple(args, "OOOp", &handle, arrays, arrays + 1, &exact)) return NULL;
    Loans loans = {0};
    const Joined *joined = joined_in(handle);
    Py_buffer *asked = borrow(&loans, arrays[0], I64, 2, READ);
    Py_buffer *found = borrow(&loans, arrays[1], I64, 1, WRITE);
    if (!found || asked->shape[0] != 3 || asked->shape[1] != found->shape[0])
        return finish(&loans, 1);
    Py_ssize_t size = found->shape[0], number = 0;
    const int64_t *lows = asked->buf, *highs = lows + size, *values = highs + size;
    int64_t *out = found->buf;
    int fault = 0;
    for (Py_ssize_t i = 0; i < size; i++) {
        out[i] = -1;
        if (lows[i] >= highs[i]) continue;
        const Part *part = &joined->parts[number = part_of(joined, lows[i], number)];
        int64_t low = lows[i] - part->first;
        for (uint64_t left = (uint64_t)highs[i] - lows[i]; left > 1; left -= left / 2)
            low += at(part, low + left / 2, &fault) <= values[i] ? left / 2 : 0;
        int64_t there = at(part, low, &fault);
        if (exact ? there == values[i] : there <= values[i]) out[i] = low + part->first;
    }
    return finish(&loans, fault);
}

/* Write the column that follows the one at `table`. */
static INLINED void read_symbol(float *table, Py_ssize_t rows, const float *__restrict insertion) {
    const float *substitution = insertion + rows;
    float diagonal = table[0], best = table[rows] = diagonal + insertion[0];
    UNROLLED for (Py_ssize_t j = 1; j < rows; j++) {
        float inserted = table[j] + insertion[j], heard = diagonal + substitution[j];
        float here = LEAST(inserted, heard);
        diagonal = table[j];
        table[rows + j] = best = LEAST(best, here);
    }
}

static void read_strings(float *table, Py_ssize_t rows, const float *edits, const float *base,
                         const Py_buffer *columns, const uint8_t *text, const Py_buffer *strings,
                         Py_buffer *out) {
    const Py_ssize_t count = strings->shape[1], given = columns->shape[1];
    const Py_ssize_t down = out->strides[0], across = out->strides[1];
    const int64_t *starts = strings->buf, *ends = starts + count, *owners = ends + count;
    for (Py_ssize_t i = 0; i < count; i++) {
        const int64_t length = ends[i] - starts[i];
        const float *column = (float *)columns->buf + (given > 1 ? owners[i] : 0);
        char *cell = (char *)out->buf + owners[i] * across;
        for (Py_ssize_t j = 0; j < rows; j++) table[j] = column[j * given] - base[j];
        for (int64_t n = 0; n < length; n++)
            read_symbol(table + n * rows, rows, edits + text[starts[i] + n] * 2 * rows);
        for (Py_ssize_t j = 0; j < rows; j++) {
            float cost = table[length * rows + j] + base[j], *kept = (float *)(cell + j * down);
            *kept = LEAST(cost, *kept);
        }
    }
}

static PyObject *advance(PyObject *module, PyObject *args) {
    PyObject *arrays[6];
    if (!PyArg_ParseTuple(args, "OOOOOO", arrays, arrays + 1, arrays + 2, arrays + 3, arrays + 4,
                          arrays + 5))
        return NULL;
    Loans loans = {0};
    Py_buffer *edits = borrow(&loans, arrays[0], F32, 3, READ);
    Py_buffer *start = borrow(&loans, arrays[1], F32, 1, READ);
    Py_buffer *columns = borrow(&loans, arrays[2], F32, 2, READ);
    Py_buffer *text = borrow(&loans, arrays[3], U8, 1, READ);
    Py_buffer *strings = borrow(&loans, arrays[4], I64, 2, READ);
    Py_buffer *out = borrow(&loans, arrays[5], F32, 2, PyBUF_STRIDES | PyBUF_WRITABLE);
    if (!out) return finish(&loans, 1);
    const Py_ssize_t rows = start->shape[0], count = strings->shape[1], given = columns->shape[1];
    if (!rows || edits->shape[1] != 2 || edits->shape[2] != rows || columns->shape[0] != rows ||
        out->shape[0] != rows || strings->shape[0] != 3 || (given != 1 && given != out->shape[1]))
        return finish(&loans, 1);
    const int64_t *starts = strings->buf, *ends = starts + count, *owners = ends + count;
    int64_t longest = 0;
    for (Py_ssize_t i = 0; i < count; i++) {
        if (starts[i] < 0 || ends[i] < starts[i] || ends[i] > text->len || owners[i] < 0 ||
            owners[i] >= out->shape[1])
            return finish(&loans, 1);
        if (ends[i] - starts[i] > longest) longest = ends[i] - starts[i];
    }
    uint8_t greatest = 0;
    for (const uint8_t *symbol = text->buf, *end = symbol + text->len; symbol < end; symbol++)
        greatest = *symbol > greatest ? *symbol : greatest;
    if (greatest >= edits->shape[0]) return finish(&loans, 1);
    float *table = malloc((longest + 1) * rows * sizeof(float));
    if (!table) return PyErr_NoMemory(), finish(&loans, 1);
    read_strings(table, rows, edits->buf, start->buf, columns, text->buf, strings, out);
    free(table);
    return finish(&loans, 0);
}

typedef struct {
    const float *edits, *base, *ahead;
    const int32_t *nodes, *ends, *owners;
    Py_ssize_t symbols, words;
    float *table; /* a column for the root, and one for each node of a tree */
    float *totals, *out;
} Trees;

/* A tree's nodes come level by level, so that none has to wait for the one before it. */
static INLINED int read_tree(const Trees t, Py_ssize_t rows, const int64_t *from, const int64_t *to) {
    const int64_t size = to[0] - from[0];
    for (int64_t i = 0; i < size; i++) {
        const uint32_t node = t.nodes[from[0] + i];
        if (node >> 8 > i || (node & 255) >= t.symbols) return 1;
        const float *parent = t.table + (node >> 8) * rows, *edit = t.edits + (node & 255) * 2 * rows;
        Quad above = all(INFINITY), best = above;
        UNROLLED for (Py_ssize_t j = 0; j < rows; j += 4) {
            Quad own = load(parent + j), heard = plus(shifted(above, own), load(edit + rows + j));
            best = least(running_least(least(plus(own, load(edit + j)), heard)), all_last(best));
            store(t.table + (i + 1) * rows + j, best);
            above = own;
        }
    }
    for (int64_t i = from[1]; i < to[1]; i++) {
        const int64_t end = t.ends[i], word = t.owners[i];
        if (end < 0 || end > size || word < 0 || word >= t.words) return 1;
        if (t.out && i + AHEAD < to[1]) PREFETCH(t.out + t.owners[i + AHEAD] * rows);
        Quad one = all(t.totals[word]), other = all(t.totals[t.words + word]);
        UNROLLED for (Py_ssize_t j = 0; j < rows; j += 4) {
            Quad costs = plus(load(t.table + end * rows + j), load(t.base + j));
            one = least(one, plus(costs, load(t.ahead + j)));
            other = least(other, plus(costs, load(t.ahead + rows + j)));
            if (t.out) store(t.out + word * rows + j, least(costs, load(t.out + word * rows + j)));
        }
        t.totals[word] = least_of(one), t.totals[t.words + word] = least_of(other);
    }
    return 0;
}

static PyObject *walk(PyObject *module, PyObject *args) {
    PyObject *arrays[9];
    if (!PyArg_ParseTuple(args, "OOOO(OOO)OO", arrays, arrays + 1, arrays + 2, arrays + 3, arrays + 4,
                          arrays + 5, arrays + 6, arrays + 7, arrays + 8))
        return NULL;
    Loans loans = {0};
    Py_buffer *edits = borrow(&loans, arrays[0], F32, 3, READ);
    Py_buffer *start = borrow(&loans, arrays[1], F32, 1, READ);
    Py_buffer *column = borrow(&loans, arrays[2], F32, 1, READ);
    Py_buffer *ahead = borrow(&loans, arrays[3], F32, 2, READ);
    Py_buffer *nodes = borrow(&loans, arrays[4], I32, 1, READ);
    Py_buffer *strings = borrow(&loans, arrays[5], I32, 2, READ);
    Py_buffer *bounds = borrow(&loans, arrays[6], I64, 2, READ);
    Py_buffer *totals = borrow(&loans, arrays[7], F32, 2, WRITE);
    Py_buffer *out = borrow(&loans, arrays[8], F32, 2, WRITE);
    if (!out) return finish(&loans, 1);
    const Py_ssize_t rows = start->shape[0], words = totals->shape[1], count = strings->shape[1];
    int fault = !rows || rows % 4 || edits->shape[1] != 2 || edits->shape[2] != rows ||
                column->shape[0] != rows || ahead->shape[0] != 2 || ahead->shape[1] != rows ||
                strings->shape[0] != 2 || bounds->shape[1] != 2 || totals->shape[0] != 2 ||
                (out->len && (out->shape[0] != words || out->shape[1] != rows));
    const int64_t *firsts = bounds->buf, *last = firsts + 2 * bounds->shape[0] - 2;
    int64_t largest = 0;
    for (const int64_t *tree = firsts; tree < last && !fault; tree += 2) {
        fault = tree[0] < 0 || tree[2] < tree[0] || tree[2] > nodes->shape[0] || tree[1] < 0 ||
                tree[3] > count;
        if (tree[2] - tree[0] > largest) largest = tree[2] - tree[0];
    }
    if (fault) return finish(&loans, 1);
    const int32_t *ends = strings->buf;
    const Trees trees = {edits->buf, start->buf, ahead->buf, nodes->buf, ends, ends + count,
                         edits->shape[0], words, malloc((largest + 1) * rows * sizeof(float)),
                         totals->buf, out->len ? out->buf : NULL};
    if (!trees.table) return PyErr_NoMemory(), finish(&loans, 1);
    for (Py_ssize_t j = 0; j < rows; j++) trees.table[j] = ((float *)column->buf)[j] - trees.base[j];
    /* With a constant height, the loops over a column unroll. */
    Py_BEGIN_ALLOW_THREADS
    for (const int64_t *tree = firsts; tree < last && !fault; tree += 2)
        fault = rows == 8    ? read_tree(trees, 8, tree, tree + 2)
                : rows == 12 ? read_tree(trees, 12, tree, tree + 2)
                             : read_tree(trees, rows, tree, tree + 2);
    Py_END_ALLOW_THREADS
    free(trees.table);
    return finish(&loans, fault);
}

/* Put a value in place of the greatest of a heap. */
static void replace_greatest(float *heap, Py_ssize_t size, float value) {
    Py_ssize_t place = 0;
    for (Py_ssize_t child = 1; child < size; child = 2 * place + 1) {
        child += child + 1 < size && heap[child + 1] > heap[child];
        if (heap[child] <= value) break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = value;
}

typedef struct {
    int64_t shard, parent, word, low, high;
    double estimate;
} Continuation;

enum { TOKENS, SUFFIXES, WORD_PAIRS, PAIR_WORDS, PAIR_OFFSETS, THIRD_WORDS, GLOBAL_IDS, TABLES };

static inline int64_t word_after(const Part **shard, int64_t rank, int64_t depth, int *fault) {
    if (depth == 2) return at(shard[THIRD_WORDS], rank, fault);
    return at(shard[TOKENS], at(shard[SUFFIXES], rank, fault) + depth, fault);
}

/* Where the suffixes that go on with one word end: gallop, since most runs are short. */
static int64_t run_end(const Part **shard, int64_t rank, int64_t high, int64_t depth, int *fault) {
    int64_t word = word_after(shard, rank, depth, fault), leap = 1;
    for (; leap < high - rank && word_after(shard, rank + leap, depth, fault) == word; leap *= 2)
        rank += leap;
    while (leap /= 2)
        if (leap < high - rank && word_after(shard, rank + leap, depth, fault) == word) rank += leap;
    return rank + 1;
}

/* The words of some pairs, or of some suffixes at a depth, as the shard numbers them. */
static void read_words(const Part **shard, int64_t low, int size, int64_t depth, uint32_t *words,
                       int *fault) {
    const Part *listed = shard[depth == 1 ? PAIR_WORDS : THIRD_WORDS];
    if (depth <= 2 && listed->kind == U16 && low >= 0 && low <= listed->size - size)
        for (int n = 0; n < size; n++) words[n] = ((const uint16_t *)listed->view.buf)[low + n];
    else
        for (int n = 0; n < size; n++)
            words[n] = depth == 1 ? at(listed, low + n, fault) : word_after(shard, low + n, depth, fault);
}

static PyObject *continuations(PyObject *module, PyObject *args) {
    PyObject *handles[TABLES], *arrays[4];
    Py_ssize_t depth, keep;
    float limit;
    if (!PyArg_ParseTuple(args, "(OOOOOOO)OnOOOfn", handles, handles + 1, handles + 2, handles + 3,
                          handles + 4, handles + 5, handles + 6, arrays, &depth, arrays + 1, arrays + 2,
                          arrays + 3, &limit, &keep))
        return NULL;
    Loans loans = {0};
    const Joined *tables[TABLES];
    for (int n = 0; n < TABLES; n++) tables[n] = joined_in(handles[n]);
    Py_buffer *ranges = borrow(&loans, arrays[0], I64, 3, READ);
    Py_buffer *spent = borrow(&loans, arrays[1], F32, 2, READ);
    Py_buffer *rest = borrow(&loans, arrays[2], F32, 2, READ);
    Py_buffer *floors = borrow(&loans, arrays[3], F32, 1, READ);
    if (!floors) return finish(&loans, 1);
    const Py_ssize_t shards = ranges->shape[1], parents = ranges->shape[2], rows = rest->shape[1];
    int fault = keep < 1 || ranges->shape[0] != 2 || spent->shape[0] != parents ||
                spent->shape[1] != rows || rows % 4 || floors->shape[0] != rest->shape[0];
    for (int n = 0; n < TABLES; n++) fault |= tables[n]->count < shards;
    if (fault) return finish(&loans, 1);

    const int64_t *lows = ranges->buf, *highs = lows + shards * parents, words = floors->shape[0];
    const float *least_rest = floors->buf;
    Py_ssize_t count = 0, room = 4 * keep;
    Continuation *found = malloc(room * sizeof(Continuation));
    float *heap = malloc(keep * sizeof(float)), bound = INFINITY;
    int no_memory = !found || !heap;
    for (Py_ssize_t number = 0; number < shards && !fault && !no_memory; number++) {
        const Part *shard[TABLES];
        for (int n = 0; n < TABLES; n++) shard[n] = &tables[n]->parts[number];
        if ((fault = shard[GLOBAL_IDS]->kind != I32)) break;
        const uint32_t *ids = shard[GLOBAL_IDS]->view.buf;
        const int64_t known = shard[GLOBAL_IDS]->size;
        /* A sequence has one estimate in every shard, so one shard's bound holds for the next. */
        for (Py_ssize_t n = 0; n < keep; n++) heap[n] = bound;
        for (Py_ssize_t parent = 0; parent < parents && !fault && !no_memory; parent++) {
            int64_t low = lows[number * parents + parent], high = highs[number * parents + parent];
            const float *own = (float *)spent->buf + parent * rows;
            float least_spent = INFINITY;
            for (Py_ssize_t j = 0; j < rows; j++) least_spent = LEAST(least_spent, own[j]);
            if (low >= high || least_spent > bound) continue;
            if (depth == 1) { /* pairs are listed, so walk those in place of the suffixes */
                int64_t first = word_after(shard, low, 0, &fault);
                low = at(shard[WORD_PAIRS], first, &fault);
                high = at(shard[WORD_PAIRS], first + 1, &fault);
            }
            fault |= low < 0;
            for (uint32_t last = UINT32_MAX; low < high && !fault && !no_memory; low += BATCH) {
                uint32_t locals[BATCH], close[BATCH];
                const int size = LEAST(high - low, BATCH);
                int passed = 0;
                read_words(shard, low, size, depth, locals, &fault);
                /* Which words come close is hard to predict, so they are sifted with no branch. */
                for (int n = 0; n < size; last = locals[n++]) {
                    if (locals[n] >= known || ids[locals[n]] >= words) {
                        fault = 1;
                        break;
                    }
                    const float floor = least_spent + least_rest[ids[locals[n]]];
                    close[passed] = n;
                    passed += (locals[n] != last) & (floor < limit) & (floor <= bound);
                }
                for (int n = 0; n < passed; n++) {
                    const int64_t word = ids[locals[close[n]]];
                    const float *added = (float *)rest->buf + word * rows;
                    Quad sums = all(INFINITY);
                    for (Py_ssize_t j = 0; j < rows; j += 4)
                        sums = least(sums, plus(load(own + j), load(added + j)));
                    const float estimate = least_of(sums);
                    if (estimate > bound) continue;
                    replace_greatest(heap, keep, estimate);
                    bound = heap[0];
                    if (count == room) {
                        Continuation *more = realloc(found, (room *= 2) * sizeof(Continuation));
                        if ((no_memory = !more)) break;
                        found = more;
                    }
                    found[count++] = (Continuation){number, parent, word, low + close[n], high, estimate};
                }
            }
        }
    }
    Py_ssize_t kept = 0;
    for (Py_ssize_t n = 0; n < count; n++)
        if (found[n].estimate <= bound) found[kept++] = found[n];
    for (Continuation *each = found; each < found + kept; each++) {
        const Part *shard[TABLES];
        for (int n = 0; n < TABLES; n++) shard[n] = &tables[n]->parts[each->shard];
        each->high = depth == 1 ? at(shard[PAIR_OFFSETS], each->low + 1, &fault)
                                : run_end(shard, each->low, each->high, depth, &fault);
        if (depth == 1) each->low = at(shard[PAIR_OFFSETS], each->low, &fault);
    }
    PyObject *result = no_memory ? PyErr_NoMemory()
                       : fault   ? NULL
                                 : PyBytes_FromStringAndSize((char *)found, kept * sizeof *found);
    free(found);
    free(heap);
    Py_XDECREF(finish(&loans, fault));
    return result;
}

static PyMethodDef methods[] = {
    {"join", join, METH_O},
    {"take", take, METH_VARARGS},
    {"locate", locate, METH_VARARGS},
    {"advance", advance, METH_VARARGS},
    {"walk", walk, METH_VARARGS},
    {"continuations", continuations, METH_VARARGS},
    {NULL},
};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "compiled", NULL, 0, methods};

PyMODINIT_FUNC PyInit_compiled(void) { return PyModuleDef_Init(&definition); }
