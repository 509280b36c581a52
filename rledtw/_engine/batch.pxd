from rledtw._core.problem cimport Problem, Series, i64
from rledtw._core.scratch cimport Buffer, Scratch, Workspace
from rledtw._engine.cell_test cimport CellTest
from rledtw._engine.options cimport Settings
from rledtw._strategies.pack cimport Pack
from rledtw._tuning.engine cimport WIDEST_PACK

ctypedef i64 Lanes  # a bit for each


cdef class Batch:
    cdef list held
    cdef Series* rows
    cdef Series* columns
    cdef i64 row_count, column_count
    cdef i64 row, column  # the pair in hand
    cdef Settings settings
    cdef Workspace workspace
    cdef Scratch s
    cdef Problem p  # without series: what all pairs share
    cdef Buffer series, order
    cdef bint spares  # whether it has the next three
    cdef const double[::1] cutoffs, floors
    cdef const unsigned char[:, :] marks

    cdef Pack pack
    cdef Problem of_pack  # with its limit
    cdef i64 packed[WIDEST_PACK]  # the column in each lane
    cdef Series least_fit  # passes the cell test only if all members of its size do
    cdef bint pack_in_range
    # Kept for the sizes that they were last asked for.
    cdef CellTest test
    cdef i64 tested[2]
    cdef double pack_time
    cdef i64 timed[4]

    cdef double cutoff_for(self, i64 row) noexcept nogil
    cdef int record(self, i64 row, i64 column, double distance) except -1 nogil
    cdef int do_pair(self, i64 row, i64 column) except -1 nogil
    cdef void clear_pack(self) noexcept nogil
    cdef void add_to_pack(self, i64 column) noexcept nogil
    cdef double time_of_pack(self, const Series* x) noexcept nogil
    cdef const CellTest* test_for(self, const Series* x, const Series* y) noexcept nogil
    cdef Lanes allowed_lanes(self, const Series* x, Lanes wanted, double* alone) noexcept nogil
    cdef Lanes try_pack(self, i64 row, int first_lane, double discount) except -1 nogil
    cdef int do_all(self, i64 first_row, bint upper) except -1 nogil
