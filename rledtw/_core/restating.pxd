from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef void take_weight_out(Problem* p) noexcept nogil
cdef int restate_in_integers(Problem* p, Scratch* s) except -1 nogil
