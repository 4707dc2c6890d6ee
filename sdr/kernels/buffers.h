/* Arrays as the kernels see them. An archive may be damaged, so every index is checked. */

#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef enum { U8, U16, U32, I32, I64, F32, F64, OTHER } Kind;

static Kind kind_of(const Py_buffer *view) {
    const char *format = view->format + (view->format[0] == '<' || view->format[0] == '=');
    if (!format[0] || format[1]) return OTHER;
    if (format[0] == 'f') return F32;
    if (format[0] == 'd') return F64;
    if (strchr("BHIL", format[0]) && view->itemsize < 8)
        return view->itemsize == 1 ? U8 : view->itemsize == 2 ? U16 : U32;
    if (strchr("ilqLQ", format[0])) return view->itemsize == 4 ? I32 : I64;
    return OTHER;
}

/* The arrays that one call borrows, to be released together. */
typedef struct {
    Py_buffer views[9];
    int count;
} Loans;

static Py_buffer *borrow(Loans *loans, PyObject *array, Kind kind, int dimensions, int flags) {
    Py_buffer *view = &loans->views[loans->count];
    if (PyErr_Occurred() || PyObject_GetBuffer(array, view, flags | PyBUF_FORMAT)) return NULL;
    loans->count++;
    if (kind_of(view) == kind && view->ndim == dimensions) return view;
    PyErr_SetString(PyExc_TypeError, "an array has the wrong type or shape");
    return NULL;
}

#define READ PyBUF_C_CONTIGUOUS
#define WRITE (PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)

static PyObject *finish(Loans *loans, int fault) {
    while (loans->count) PyBuffer_Release(&loans->views[--loans->count]);
    if (fault && !PyErr_Occurred()) PyErr_SetString(PyExc_IndexError, "an index is out of bounds");
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

/* One shard's array of integers, of any width. */
typedef struct {
    Py_buffer view;
    Kind kind;
    int64_t first, size; /* its place among the joined parts */
} Part;

static inline int64_t at(const Part *part, int64_t index, int *fault) {
    if ((uint64_t)index >= (uint64_t)part->size) return *fault = 1, 0;
    switch (part->kind) {
        case I32: return ((const int32_t *)part->view.buf)[index];
        case I64: return ((const int64_t *)part->view.buf)[index];
        case U16: return ((const uint16_t *)part->view.buf)[index];
        case U32: return ((const uint32_t *)part->view.buf)[index];
        default: return ((const uint8_t *)part->view.buf)[index];
    }
}

typedef struct {
    Py_ssize_t count;
    Part *parts;
} Joined;

/* The part that holds a position. Neighbouring positions mostly lie in the same one. */
static inline Py_ssize_t part_of(const Joined *joined, int64_t position, Py_ssize_t last) {
    const Part *parts = joined->parts;
    if ((uint64_t)(position - parts[last].first) < (uint64_t)parts[last].size) return last;
    Py_ssize_t low = 0, high = joined->count;
    while (high - low > 1) {
        Py_ssize_t middle = (low + high) / 2;
        *(parts[middle].first <= position ? &low : &high) = middle;
    }
    return low;
}

static const Joined *joined_in(PyObject *handle) {
    return PyErr_Occurred() ? NULL : PyCapsule_GetPointer(handle, "joined");
}

static void free_joined(Joined *joined) {
    while (joined->count) PyBuffer_Release(&joined->parts[--joined->count].view);
    free(joined->parts);
    free(joined);
}

static void drop_handle(PyObject *handle) { free_joined(PyCapsule_GetPointer(handle, "joined")); }

static PyObject *join(PyObject *module, PyObject *arrays) {
    Py_ssize_t count = PyList_Size(arrays);
    if (count < 0) return NULL;
    Joined *joined = calloc(1, sizeof(Joined));
    /* One empty part more, so that there is always a first. */
    if (!joined || !(joined->parts = calloc(count + 1, sizeof(Part))))
        return free(joined), PyErr_NoMemory();
    for (int64_t first = 0; joined->count < count && !PyErr_Occurred();) {
        Part *part = &joined->parts[joined->count];
        PyObject *array = PyList_GetItem(arrays, joined->count);
        if (PyObject_GetBuffer(array, &part->view, READ | PyBUF_FORMAT)) break;
        joined->count++;
        part->kind = kind_of(&part->view);
        if (part->kind >= F32 || part->view.ndim != 1) {
            PyErr_SetString(PyExc_TypeError, "an array is not a row of integers");
            break;
        }
        part->first = first;
        first += part->size = part->view.shape[0];
    }
    PyObject *handle = PyErr_Occurred() ? NULL : PyCapsule_New(joined, "joined", drop_handle);
    if (!handle) free_joined(joined);
    return handle;
}
