from cpython.object cimport PyObject

from rledtw._core.lines cimport Lines
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch


# Who is told of a search's progress.
cdef struct Progress:
    PyObject* advance  # NULL, or what is called with each number of samples that has been swept
    i64 reported


cdef i64 longest_match(const Problem* p, double total) noexcept nogil
cdef double least_total(const Problem* p, i64 start, i64 stop) noexcept nogil
cdef int add_end_costs(
    const Problem* parent, Scratch s, Lines* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil
cdef double sweep_log(
    const Problem* p, Scratch s, Lines* costs, i64 start, i64 n, double limit, i64 wanted,
    bint is_tight, Progress* progress,
) except -1 nogil
