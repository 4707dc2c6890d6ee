/* Extending word sequences by one word, through the sorted suffixes of every shard. */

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

enum { BATCH = 128 };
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
        if (leap < high - rank && word_after(shard, rank + leap, depth, fault) == word)
            rank += leap;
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
            words[n] = depth == 1 ? at(listed, low + n, fault)
                                  : word_after(shard, low + n, depth, fault);
}

static PyObject *continuations(PyObject *module, PyObject *args) {
    PyObject *handles[TABLES], *arrays[4];
    Py_ssize_t depth, keep;
    float limit;
    if (!PyArg_ParseTuple(args, "(OOOOOOO)OnOOOfn", handles, handles + 1, handles + 2, handles + 3,
                          handles + 4, handles + 5, handles + 6, arrays, &depth, arrays + 1,
                          arrays + 2, arrays + 3, &limit, &keep))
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
                    found[count++] =
                        (Continuation){number, parent, word, low + close[n], high, estimate};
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
