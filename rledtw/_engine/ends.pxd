from rledtw._core.lines cimport Best
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Scratch


cdef int best_start(
    const Problem* parent, Scratch s, i64 start, i64 stop, double limit, Best* best
) except -1 nogil
cdef int best_slice(const Problem* parent, Scratch s, Span* matched) except -1 nogil
