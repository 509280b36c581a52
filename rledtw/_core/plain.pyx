"""The quick way from a plain list, tuple or array to a series."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport INFINITY, fabs

from rledtw._core.encoded cimport Encoded, encode_samples
from rledtw._core.problem cimport i64

from numpy import ascontiguousarray, dtype, float64, ndarray

cdef object FLOAT64 = dtype(float64)
cdef double MAYBE_ROUNDED = 2.0 ** 53  # an integer that float64 makes so large


def from_plain(x):
    """The series of a flat list or tuple, or of an array. None if x needs a closer look."""
    cdef Encoded encoded = None
    if (type(x) is list or type(x) is tuple) and x:
        encoded = encode_items(x)
    # A table of one row is one channel, not one sample.
    elif type(x) is ndarray and (len(x) if x.ndim == 1 else x.ndim == 2 and len(x) > 1 and x.size):
        encoded = encode_array(x)
    return encoded if encoded is not None and encoded.series.largest < INFINITY else None


cdef Encoded encode_items(items):
    cdef i64 at, count = len(items)
    cdef bytes room = PyBytes_FromStringAndSize(NULL, 8 * count)
    cdef double* values = <double*>PyBytes_AS_STRING(room)
    cdef int overflow = 0
    for at in range(count):
        item = items[at]
        if type(item) is float or type(item) is float64:
            values[at] = item
        elif type(item) is int or type(item) is bool:
            values[at] = PyLong_AsLongLongAndOverflow(item, &overflow)
            if overflow or fabs(values[at]) >= MAYBE_ROUNDED:
                return None
        else:
            return None
    return encode_samples(values, count, 1)


cdef Encoded encode_array(array):
    cdef bint integers = False
    if array.dtype is not FLOAT64:
        if array.dtype.kind not in "biuf" or array.itemsize > 8:
            return None
        integers = array.dtype.kind in "iu"
    cdef Py_buffer view
    cdef i64 count = len(array)
    cdef Encoded encoded
    PyObject_GetBuffer(ascontiguousarray(array, FLOAT64), &view, PyBUF_SIMPLE)
    try:
        if <size_t>view.buf % sizeof(double):
            return None
        encoded = encode_samples(<double*>view.buf, count, view.len // (count * sizeof(double)))
    finally:
        PyBuffer_Release(&view)
    return None if integers and encoded.series.largest >= MAYBE_ROUNDED else encoded
