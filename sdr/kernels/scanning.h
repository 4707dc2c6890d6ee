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

enum { LANES = 8, USUAL_REACH = 20 };

typedef struct {
    const uint32_t *ids; /* of a shard's words */
    const double *weights;
    int64_t known, weighed;
} Weights;

static INLINED int sum_sides(Weights w, const uint32_t *left, const uint32_t *right, int reach,
                             double *out) {
    double sums[LANES] = {0};
    UNROLLED for (int n = 0; n < 2 * reach; n += LANES)
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            const uint32_t word = n + lane < reach ? left[n + lane] : right[n + lane - reach];
            if (word >= w.known || w.ids[word] >= w.weighed) return 1;
            sums[lane] += w.weights[w.ids[word]];
        }
    *out = ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
    return 0;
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
        reach % (LANES / 2) || maps->count != joined->count)
        return finish(&loans, 1);
    const int64_t *starts = firsts->buf, *ends = lasts->buf, count = found->shape[0];
    double *out = found->buf;
    int fault = 0;
    for (Py_ssize_t i = 0, number = 0; i < count && !fault; i++) {
        if ((fault = starts[i] < reach || ends[i] < starts[i])) break;
        const Part *part = &joined->parts[number = part_of(joined, starts[i], number)];
        const Part *map = &maps->parts[number];
        const int64_t left = starts[i] - reach - part->first, right = ends[i] - part->first;
        fault = left < 0 || right > part->size - reach || part->kind != I32 || map->kind != I32;
        if (fault) break;
        for (int step = -reach; step <= reach && i + AHEAD < count; step += reach / 2)
            fetch(part, (uint64_t)starts[i + AHEAD] - part->first + step);
        const Weights w = {map->view.buf, table->buf, map->size, table->shape[0]};
        const uint32_t *text = part->view.buf;
        /* With a constant reach, the loop unrolls. */
        fault = reach == USUAL_REACH ? sum_sides(w, text + left, text + right, USUAL_REACH, out + i)
                                     : sum_sides(w, text + left, text + right, reach, out + i);
    }
    return finish(&loans, fault);
}
