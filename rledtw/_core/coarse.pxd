from rledtw._core.problem cimport Problem, Series, i64
from rledtw._core.scratch cimport Scratch


cdef int cut_evenly(Scratch* s, Series* series, i64 length) except -1 nogil
cdef int cut_by_range(
    const Problem* p, Scratch* s, Series* series, i64 count, i64 length, const i64* cuts,
    i64 cut_count,
) except -1 nogil
cdef int fill_means(Scratch* s, Series* coarse, const Series* series) except -1 nogil
cdef int fill_ranges(Scratch* s, Series* coarse, const Series* series, bint as_x) except -1 nogil
