"""The quick way from a plain list, tuple or array to a series."""

from cpython.buffer cimport (
    PyBUF_STRIDES, PyBuffer_IsContiguous, PyBuffer_Release, PyObject_GetBuffer,
)
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.float cimport PyFloat_AsDouble
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject, PyTypeObject
from cpython.tuple cimport PyTuple_GetItem
from libc.math cimport INFINITY, fabs

from rledtw._core.encoded cimport Encoded, encode_samples
from rledtw._core.problem cimport i64

import numpy as np

# A C variable takes no look-up.
cdef object ndarray = np.ndarray, float64 = np.float64, FLOAT64 = np.dtype(float64)
cdef double MAYBE_ROUNDED = 2.0 ** 53  # an integer that float64 makes so large


def from_plain(x):
    """The series of a flat list or tuple, or of an array. None if x needs a closer look."""
    cdef Encoded encoded = None
    if type(x) is list or type(x) is tuple:
        encoded = encode_items(tuple(x)) if x else None
    elif type(x) is ndarray:
        encoded = encode_array(x)
    return encoded if encoded is not None and encoded.series.largest < INFINITY else None


cdef Encoded encode_items(tuple items):
    cdef i64 at, count = len(items)
    cdef double[128] few
    room = PyBytes_FromStringAndSize(NULL, 8 * count) if count > 128 else None
    cdef double* values = <double*><char*>room if count > 128 else &few[0]
    cdef PyObject* item  # borrowed, as each count of a reference would be a call
    cdef int overflow = 0
    for at in range(count):
        item = PyTuple_GetItem(items, at)
        if item.ob_type == <PyTypeObject*>float or item.ob_type == <PyTypeObject*>float64:
            values[at] = PyFloat_AsDouble(<object>item)
        elif item.ob_type == <PyTypeObject*>int or item.ob_type == <PyTypeObject*>bool:
            values[at] = PyLong_AsLongLongAndOverflow(<object>item, &overflow)
            if overflow or fabs(values[at]) >= MAYBE_ROUNDED:
                return None
        else:
            return None
    return encode_samples(values, count, 1)


cdef Encoded encode_array(array):
    dtype = array.dtype
    if dtype is not FLOAT64 and (dtype.kind not in "biuf" or dtype.itemsize > 8):
        return None
    cdef Py_buffer view
    cdef Encoded encoded
    cdef i64 count
    doubles = array if dtype is FLOAT64 else array.astype(FLOAT64, "C")
    PyObject_GetBuffer(doubles, &view, PyBUF_STRIDES)
    try:
        # A table of one row is one channel, not one sample.
        if not (view.len and (view.ndim == 1 or view.ndim == 2 and view.shape[0] > 1)):
            return None
        if <size_t>view.buf % sizeof(double) or not PyBuffer_IsContiguous(&view, b"C"):
            encoded = encode_array(array.astype(FLOAT64, "C"))
        else:
            count = view.shape[0]
            encoded = encode_samples(<double*>view.buf, count, view.len // (count * sizeof(double)))
    finally:
        PyBuffer_Release(&view)
    return None if encoded.series.largest >= MAYBE_ROUNDED and dtype.kind in "iu" else encoded
