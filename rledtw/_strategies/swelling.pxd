from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch
from rledtw._model.shape cimport Shape


cdef int foresee(const Problem* p, Scratch s, Shape* shape) except -1 nogil
cdef int foresee_memory(const Problem* p, Scratch s, Shape* shape) except -1 nogil
cdef int tree_is_quicker(
    const Problem* p, Scratch s, const Shape* shape, double pieces, double time_left
) except -1 nogil
