/* Aligning one pronunciation with many strings: one by one, or in trees. */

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

enum { AHEAD = 16 }; /* strings, for the memory to be fetched in time */

typedef struct {
    const float *edits, *base, *ahead;
    const int32_t *nodes, *ends, *owners;
    Py_ssize_t symbols, words;
    float *table; /* a column for the root, and one for each node of a tree */
    float *totals, *out;
} Trees;

/* A tree's nodes come level by level, so that none has to wait for the one before it. */
static INLINED int read_tree(Trees t, Py_ssize_t rows, const int64_t *from, const int64_t *to) {
    const int64_t size = to[0] - from[0];
    for (int64_t i = 0; i < size; i++) {
        const uint32_t node = t.nodes[from[0] + i];
        if (node >> 8 > i || (node & 255) >= t.symbols) return 1;
        const float *parent = t.table + (node >> 8) * rows;
        const float *edit = t.edits + (node & 255) * 2 * rows;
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
    if (!PyArg_ParseTuple(args, "OOOO(OOO)OO", arrays, arrays + 1, arrays + 2, arrays + 3,
                          arrays + 4, arrays + 5, arrays + 6, arrays + 7, arrays + 8))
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
    for (Py_ssize_t j = 0; j < rows; j++)
        trees.table[j] = ((float *)column->buf)[j] - trees.base[j];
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
