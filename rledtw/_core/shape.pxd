from rledtw._core.job cimport Job, Span, i64


# The size of a table, or of a band of its rows, by each strategy's measure.
cdef struct Shape:
    double k
    double ell
    double m
    double n
    double channels
    double gcd  # of all run lengths and the window's edges
    double diagonals
    double blocks
    double cells
    double entries  # on block boundaries
    double offsets  # distinct block diagonals, estimated
    double kappa  # estimated
    double pieces  # a block, expected
    bint windowed
    bint two_valued  # both series take the same two values


cdef enum:
    TERMS = 7


# Time is the sum of `terms` times fitted rates. The first two terms are paid
# once a call, the others for each band of rows.
cdef struct Estimate:
    double terms[TERMS]
    double setup
    double sweep
    double memory


cdef Span* window_spans(Job* job) except NULL nogil
cdef void measure_band(
    const Job* job, const Span* spans, i64 first, i64 stop, Shape* shape
) noexcept nogil
cdef int measure(Job* job, Shape* shape) except -1 nogil
cdef i64 common_divisor(const Job* job) noexcept nogil
cdef int shrink_job(Job* job, i64 divisor) except -1 nogil
cdef void shrink_shape(Shape* shape) noexcept nogil
cdef int load_rates(str name, double* rates) except -1


cdef inline void price(
    Estimate* out, const double* rates, const Shape* shape, double size, double a,
    double b, double c, double d,
) noexcept nogil:
    """Set the time from the size of a strategy's set-up and four counts of its sweep."""
    out.terms[0] = 1
    out.terms[1] = size
    out.terms[2] = a
    out.terms[3] = b
    out.terms[4] = c
    out.terms[5] = d
    out.terms[6] = shape.k
    out.setup = rates[0] + rates[1] * size
    out.sweep = (
        (rates[2] * a + rates[3] * b) + (rates[4] * c + rates[5] * d) + rates[6] * shape.k
    )


cdef inline double total_time(const Estimate* estimate) noexcept nogil:
    return estimate.setup + estimate.sweep
