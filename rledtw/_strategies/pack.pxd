from rledtw._core.problem cimport Problem, Series, i64
from rledtw._core.scratch cimport Buffer, Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape
from rledtw._tuning.engine cimport WIDEST_PACK


cdef struct Pack:
    const Series* members[WIDEST_PACK]
    int count
    i64 shortest
    i64 longest
    Series joint  # only the size, the range and the integrality, of all members together
    int laid_out  # the type in which `samples` holds these members, or -1
    Buffer samples  # which whoever owns the pack must free


cdef int pack_width

cdef void open_pack(Pack* pack) noexcept nogil
cdef void add_member(Pack* pack, const Series* series) noexcept nogil
cdef i64 pack_diagonals(const Pack* pack, i64 m, i64 radius) noexcept nogil
cdef int solve_pack(
    const Problem* p, Scratch s, const Series* x, Pack* pack, i64 radius, double* totals
) except -1 nogil
cdef void estimate_pack(const Shape* shape, Estimate* out) noexcept nogil
