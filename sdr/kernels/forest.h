/* Adding up the leaves that each row of a table reaches in some decision trees. */

static PyObject *sum_trees(PyObject *module, PyObject *args) {
    PyObject *arrays[5];
    if (!PyArg_ParseTuple(args, "OOOOO", arrays, arrays + 1, arrays + 2, arrays + 3, arrays + 4))
        return NULL;
    Loans loans = {0};
    Py_buffer *table = borrow(&loans, arrays[0], F32, 2, READ);
    Py_buffer *roots = borrow(&loans, arrays[1], I32, 1, READ);
    Py_buffer *nodes = borrow(&loans, arrays[2], I32, 2, READ);
    Py_buffer *values = borrow(&loans, arrays[3], F32, 1, READ);
    Py_buffer *out = borrow(&loans, arrays[4], F32, 1, WRITE);
    if (!out || nodes->shape[1] != 2 || nodes->shape[0] != values->shape[0] ||
        table->shape[0] != out->shape[0])
        return finish(&loans, 1);
    const int32_t *links = nodes->buf, *firsts = roots->buf;
    const float *limits = values->buf;
    const Py_ssize_t size = values->shape[0], width = table->shape[1], trees = roots->shape[0];
    int fault = 0;
    for (Py_ssize_t n = 0; n < size; n++)
        fault |= links[2 * n] >= width ||
                 (links[2 * n] >= 0 && (links[2 * n + 1] <= n || links[2 * n + 1] >= size - 1));
    for (Py_ssize_t t = 0; t < trees; t++) fault |= firsts[t] < 0 || firsts[t] >= size;
    for (Py_ssize_t i = 0; i < out->shape[0] && !fault; i++) {
        const float *row = (const float *)table->buf + i * width;
        double total = 0;
        for (Py_ssize_t t = 0; t < trees; t++) {
            Py_ssize_t n = firsts[t];
            while (links[2 * n] >= 0) n = links[2 * n + 1] + (row[links[2 * n]] > limits[n]);
            total += limits[n];
        }
        ((float *)out->buf)[i] = (float)total;
    }
    return finish(&loans, fault);
}
