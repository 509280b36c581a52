from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch
from rledtw._model.shape cimport Shape


cdef enum:
    AUTO = -1


# What the choice of a strategy has found out.
cdef struct Choice:
    bint is_measured  # whether the strategies were weighed for that shape
    double time  # predicted nanoseconds
    const Problem* problem  # as it came, or `restated`
    Problem restated  # in integers, or without its weight
    Shape shape


cdef int require(int strategy, int features) except -1
cdef int choose(const Problem* p, Scratch* s, int method, Choice* choice) except -1 nogil
cdef double solve(const Problem* p, Scratch s, int method) except -1 nogil
cdef dict estimates(const Shape* shape)
