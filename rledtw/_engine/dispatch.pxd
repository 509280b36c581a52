from rledtw._core.encoded cimport Encoded
from rledtw._core.problem cimport Problem, Series, i64
from rledtw._core.scratch cimport Scratch, Workspace
from rledtw._engine.options cimport Options, Settings


cdef void set_up(
    Problem* p, const Series* x, const Series* y, const Settings* settings
) noexcept nogil
cdef void apply_settings(Problem* p, const Settings* settings, i64 channels) noexcept nogil
cdef Workspace open_problem(Problem* p, Encoded x, Encoded y, Options options)
cdef double evaluate(const Problem* p, Scratch s, int method, double cutoff) except -1 nogil
cdef double checked_distance(
    const Problem* p, Scratch s, const Problem* scaled, double total
) except -1 nogil
cdef int reach_corner(Problem* p, Scratch* s) except -1 nogil
