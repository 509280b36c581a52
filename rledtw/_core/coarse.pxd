from rledtw._core.problem cimport Job, Series, i64


cdef int cut_evenly(Job* job, Series* series, i64 length) except -1 nogil
cdef int cut_by_range(Job* job, Series* series, i64 count, i64 length) except -1 nogil
cdef int fill_means(Job* job, Series* coarse, const Series* series) except -1 nogil
cdef int fill_ranges(Job* job, Series* coarse, const Series* series, bint as_x) except -1 nogil
