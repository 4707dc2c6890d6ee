/* Aligning many pairs of strings, each with its own partner. */

static int within(int64_t start, int64_t end, const Py_buffer *text, Py_ssize_t symbols) {
    if (start < 0 || end < start || end > text->len) return 0;
    for (int64_t i = start; i < end; i++)
        if (((const uint8_t *)text->buf)[i] >= symbols) return 0;
    return 1;
}

static float pair_cost(float *costs, const float *edits, Py_ssize_t none, const uint8_t *said,
                       int64_t rows, const uint8_t *heard, int64_t columns) {
    const float *insertion = edits + none * (none + 1);
    costs[0] = 0;
    for (int64_t j = 0; j < columns; j++) costs[j + 1] = costs[j] + insertion[heard[j]];
    for (int64_t i = 0; i < rows; i++) {
        const float *edit = edits + said[i] * (none + 1);
        float diagonal = costs[0], left = costs[0] += edit[none];
        for (int64_t j = 0; j < columns; j++) {
            float replaced = diagonal + edit[heard[j]], deleted = costs[j + 1] + edit[none];
            float inserted = left + insertion[heard[j]], other = LEAST(replaced, deleted);
            diagonal = costs[j + 1];
            costs[j + 1] = left = LEAST(inserted, other);
        }
    }
    return costs[columns];
}

static PyObject *pair_costs(PyObject *module, PyObject *args) {
    PyObject *arrays[5];
    if (!PyArg_ParseTuple(args, "OOOOO", arrays, arrays + 1, arrays + 2, arrays + 3, arrays + 4))
        return NULL;
    Loans loans = {0};
    Py_buffer *edits = borrow(&loans, arrays[0], F32, 2, READ);
    Py_buffer *said = borrow(&loans, arrays[1], U8, 1, READ);
    Py_buffer *heard = borrow(&loans, arrays[2], U8, 1, READ);
    Py_buffer *strings = borrow(&loans, arrays[3], I64, 2, READ);
    Py_buffer *out = borrow(&loans, arrays[4], F32, 1, WRITE);
    if (!out || !edits->shape[0] || edits->shape[0] != edits->shape[1] ||
        strings->shape[0] != 4 || strings->shape[1] != out->shape[0])
        return finish(&loans, 1);
    const Py_ssize_t count = out->shape[0], none = edits->shape[0] - 1;
    float *costs = malloc((heard->len + 1) * sizeof(float));
    if (!costs) return PyErr_NoMemory(), finish(&loans, 1);
    int fault = 0;
    for (Py_ssize_t i = 0; i < count && !fault; i++) {
        const int64_t *at = (const int64_t *)strings->buf + i;
        const int64_t start = at[0], end = at[count], first = at[2 * count], last = at[3 * count];
        if (!(fault = !within(start, end, said, none) || !within(first, last, heard, none)))
            ((float *)out->buf)[i] =
                pair_cost(costs, edits->buf, none, (const uint8_t *)said->buf + start, end - start,
                          (const uint8_t *)heard->buf + first, last - first);
    }
    free(costs);
    return finish(&loans, fault);
}
