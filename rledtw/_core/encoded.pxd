from rledtw._core.problem cimport Series, i64


cdef class Encoded:
    cdef Series series
    cdef readonly bytes values
    cdef readonly bytes ends


cdef Encoded encode_runs(const double* values, const i64* lengths, i64 count, i64 channels)
cdef Encoded encode_samples(const double* values, i64 count, i64 channels)
