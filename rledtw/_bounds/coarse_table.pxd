from rledtw._core.edges cimport Front, Guide
from rledtw._core.problem cimport Buffer, Job, Span, i64
from rledtw._core.row cimport Row


# The cost of a real path on from a cell of a border, without that cell.
cdef struct Way:
    i64 column
    double cost


# What is left to pay after some evenly spaced rows of a table, its borders.
cdef struct Outlook:
    i64 first  # rows up to and with the first border
    i64 every
    i64 count
    int shift  # a lower bound holds for 2 ** shift columns
    i64 width  # bounds a border
    double* lowers
    double* ahead  # room for one border's
    Buffer* ways
    i64 way_count
    Span* own_ways  # of each border
    i64* way_runs  # for each border, the run of x from whose start its ways hold too, or -1
    double* by_runs  # room for a bound for each run of y
    double spare  # what a limit needs beyond the cost of a real path


cdef i64 border_spacing(const Job* job) noexcept nogil
cdef int open_outlook(Job* job, Outlook* outlook, i64 first) except -1 nogil
cdef int bound_by_ranges(Job* job, Outlook* outlook, const Job* sketch) except -1 nogil
cdef int note_ways(Job* job, Outlook* outlook, i64 border, const Row* row) except -1 nogil
cdef int ways_by_blocks(Job* job, Outlook* outlook, const Span* spans) except -1 nogil
cdef void note_lowers(
    const Job* job, Outlook* outlook, i64 border, const Row* row, double weight
) noexcept nogil
cdef void weigh_outlook(Outlook* outlook, double weight, double spare) noexcept nogil
cdef void look_ahead(Outlook* outlook, i64 border, Row* row) noexcept nogil
cdef int cross_border(Job* job, const Outlook* outlook, i64 border, Row* row) except -1 nogil
cdef Guide guide_by_outlook(
    const Job* job, Outlook* outlook, i64 stop, i64 first_live, double limit
) noexcept nogil
cdef double limit_at_run(
    const Job* job, const Outlook* outlook, i64 i, const Front* front
) noexcept nogil


cdef inline i64 rows_to(const Outlook* outlook, i64 border) noexcept nogil:
    """The rows up to and with a border."""
    return outlook.first + border * outlook.every


cdef inline i64 next_border(const Outlook* outlook, i64 done) noexcept nogil:
    """The first border below `done` rows, or `count` if there is none."""
    return min((done + outlook.every - outlook.first) // outlook.every, outlook.count)
