/* Work that is done for every place of a frequent word, which may have a million of them. */

static PyObject *rank(PyObject *module, PyObject *args) {
    PyObject *arrays[3];
    if (!PyArg_ParseTuple(args, "OOO", arrays, arrays + 1, arrays + 2)) return NULL;
    Loans loans = {0};
    Py_buffer *ordered = borrow(&loans, arrays[0], I64, 1, READ);
    Py_buffer *asked = borrow(&loans, arrays[1], I64, 1, READ);
    Py_buffer *found = borrow(&loans, arrays[2], I64, 1, WRITE);
    if (!found || found->len != asked->len) return finish(&loans, 1);
    const int64_t *rising = ordered->buf, *values = asked->buf, size = ordered->shape[0];
    int64_t *out = found->buf;
    /* Several searches go in step and with no branch, so that none waits for another. */
    enum { ABREAST = 8 };
    for (Py_ssize_t i = 0, count = asked->shape[0]; i < count; i += ABREAST) {
        int64_t low[ABREAST] = {0}, own[ABREAST];
        for (int n = 0; n < ABREAST; n++) own[n] = values[LEAST(i + n, count - 1)];
        for (int64_t left = size; left > 1; left -= left / 2)
            UNROLLED for (int n = 0; n < ABREAST; n++)
                low[n] += left / 2 & -(int64_t)(rising[low[n] + left / 2] <= own[n]);
        for (int n = 0; n < ABREAST && i + n < count; n++)
            out[i + n] = low[n] + (size && rising[low[n]] <= own[n]);
    }
    return finish(&loans, 0);
}

enum { LANES = 8, WIDEST = 64 };

/* Some values in a row, which the caller has found to lie within the part. */
static INLINED void read_run(const Part *part, int64_t first, int size, uint32_t *out, int *fault) {
    if (part->kind == U16)
        for (int n = 0; n < size; n++) out[n] = ((const uint16_t *)part->view.buf)[first + n];
    else
        for (int n = 0; n < size; n++) out[n] = at(part, first + n, fault);
}

static PyObject *sum_around(PyObject *module, PyObject *args) {
    PyObject *handles[2], *arrays[4];
    int reach;
    if (!PyArg_ParseTuple(args, "OOOOOiO", handles, handles + 1, arrays, arrays + 1, arrays + 2,
                          &reach, arrays + 3))
        return NULL;
    Loans loans = {0};
    const Joined *joined = joined_in(handles[0]), *maps = joined_in(handles[1]);
    Py_buffer *table = borrow(&loans, arrays[0], F64, 1, READ);
    Py_buffer *firsts = borrow(&loans, arrays[1], I64, 1, READ);
    Py_buffer *lasts = borrow(&loans, arrays[2], I64, 1, READ);
    Py_buffer *found = borrow(&loans, arrays[3], F64, 1, WRITE);
    if (!found || firsts->len != found->len || lasts->len != found->len || reach < 1 ||
        reach > WIDEST / 2 || 2 * reach % LANES || maps->count != joined->count)
        return finish(&loans, 1);
    const int64_t *starts = firsts->buf, *ends = lasts->buf, count = found->shape[0];
    const double *weights = table->buf;
    double *out = found->buf;
    int fault = 0;
    for (Py_ssize_t i = 0, number = 0; i < count && !fault; i++) {
        if ((fault = starts[i] < reach || ends[i] < starts[i])) break;
        const Part *part = &joined->parts[number = part_of(joined, starts[i], number)];
        const Part *map = &maps->parts[number];
        const int64_t left = starts[i] - reach - part->first, right = ends[i] - part->first;
        if ((fault = left < 0 || right > part->size - reach || map->kind != I32)) break;
        if (i + AHEAD < count && (uint64_t)starts[i + AHEAD] - part->first < (uint64_t)part->size) {
            const Py_ssize_t width = part->view.itemsize;
            const char *next = (char *)part->view.buf + (starts[i + AHEAD] - part->first) * width;
            PREFETCH(next - reach * width), PREFETCH(next), PREFETCH(next + reach * width);
        }
        const uint32_t *ids = map->view.buf;
        const int64_t known = map->size, weighed = table->shape[0];
        uint32_t words[WIDEST];
        read_run(part, left, reach, words, &fault);
        read_run(part, right, reach, words + reach, &fault);
        double sums[LANES] = {0};
        for (int n = 0; n < 2 * reach; n += LANES)
            UNROLLED for (int lane = 0; lane < LANES; lane++) {
                const uint32_t word = words[n + lane];
                if (word >= known || ids[word] >= weighed) return finish(&loans, 1);
                sums[lane] += weights[ids[word]];
            }
        out[i] = ((sums[0] + sums[1]) + (sums[2] + sums[3])) +
                 ((sums[4] + sums[5]) + (sums[6] + sums[7]));
    }
    return finish(&loans, fault);
}
