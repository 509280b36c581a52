from rledtw._core.problem cimport Costs, Series, i64


# What the test knows of a table before it looks at the runs.
cdef struct CellTest:
    double time  # of the faster sweep of cells
    bint by_diagonals  # which that is
    double a_call  # the least that any other strategy takes: once,
    double a_run  # ... for each run of either series,
    double a_block  # ... and for each block


cdef CellTest cell_test(const Costs* costs, i64 m, i64 n, i64 diagonals) noexcept nogil


cdef inline double least_other_time(
    const CellTest* test, const Series* x, const Series* y
) noexcept nogil:
    """Nanoseconds that no strategy on runs is expected to beat."""
    cdef double others = test.a_call
    # A common divisor or two shared values may allow a far faster way.
    if (x.gcd == 1 or y.gcd == 1) and not (x.two_valued and y.two_valued):
        others += test.a_run * (x.runs + y.runs) + test.a_block * (<double>x.runs * y.runs)
    return others


cdef inline bint goes_by_cells(
    const CellTest* test, const Series* x, const Series* y
) noexcept nogil:
    """Whether "auto" sweeps this pair cell by cell, without weighing anything else."""
    return test.time <= least_other_time(test, x, y)
