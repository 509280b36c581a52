"""Bounds on the total cost from one entry a block, in O(kl).

    D[i, j] = min(D[i-1, j] + h c, D[i, j-1] + w c, D[i-1, j-1] + f(h, w) c)

With f = max this is the cost of a real path, and with f = min no path is cheaper.
A band is the runs of x that fill one strip. Rows are indexed by column, from 1.
"""

from libc.math cimport INFINITY

from rledtw._core.job cimport Job, i64, run_length
from rledtw._core.space cimport allocate, fill, tick
from rledtw._core.wave cimport (
    DEPTH, MAX_ROWS, column_slot, open_strip, row_slot, run_strip, set_column, set_row,
    start_strip, strip_rows,
)


cdef int open_grid(Job* job, Grid* grid, bint backwards) except -1 nogil:
    """Lay the runs of y out for the wavefront, reversed if `backwards`."""
    cdef i64 j, slot, runs = job.y.runs
    open_strip(job, &grid.strip, runs, job.y.channels + 1)
    cdef double* widths = grid.strip.y + job.y.channels * DEPTH * grid.strip.pitch
    grid.backwards = backwards
    grid.row_size = runs + 2 * MAX_ROWS + 1
    for j in range(runs):
        slot = column_slot(runs - j if backwards else j + 1, grid.strip.pitch)
        set_column(&grid.strip, slot, job.y.values + j * job.y.channels)
        widths[slot] = run_length(&job.y, j)
    tick(job, 5 * runs * job.y.channels)
    return 0


cdef double* first_row(Job* job, const Grid* grid, double* room) except NULL nogil:
    """The row before the first, in `room` of `row_size` doubles."""
    fill(job, room, grid.row_size, INFINITY)
    room[MAX_ROWS] = 0
    return room + MAX_ROWS


cdef void enter_band(
    const Job* job, Grid* grid, double* row, i64 first, i64 stop, i64 column
) noexcept nogil:
    """Load runs first .. stop - 1 into the strip, to update `row` from `column` on."""
    cdef i64 i
    cdef int slot
    grid.strip.rows = <int>(stop - first)
    for i in range(first, stop):
        slot = row_slot[stop - 1 - i if grid.backwards else i - first]
        set_row(&grid.strip, slot, job.x.values + i * job.x.channels)
        grid.strip.heights[slot] = run_length(&job.x, i)
    grid.strip.table = row
    grid.strip.above = grid.strip.below = 0
    start_strip(&grid.strip, column)


cdef int cross_band(
    Job* job, Grid* grid, int mode, double* row, i64 first, i64 stop, i64 columns
) except -1 nogil:
    """Carry the first `columns` entries of `row` across a band."""
    enter_band(job, grid, row, first, stop, 1)
    run_strip(job, &grid.strip, mode, 1, columns + stop - first)
    row[0] = INFINITY
    return 0


cdef bint row_over_limit(const Job* job, const double* row) noexcept nogil:
    """Whether a whole row is over the job's limit."""
    cdef i64 column
    if job.limit == INFINITY:
        return False
    for column in range(1, job.y.runs + 1):
        if row[column] <= job.limit:
            return False
    return True


cdef double bound(Job* job, Grid* grid, int mode) except -1 nogil:
    """The LOWER or the UPPER bound, ignoring any window."""
    cdef int used = job.space.used
    cdef double* row = first_row(
        job, grid, <double*>allocate(job, grid.row_size, sizeof(double))
    )
    cdef i64 first, stop, done = 0, runs = job.x.runs
    while done < runs:
        first = max(0, runs - done - strip_rows) if grid.backwards else done
        stop = runs - done if grid.backwards else min(runs, done + strip_rows)
        cross_band(job, grid, mode, row, first, stop, job.y.runs)
        done += stop - first
    job.space.used = used
    return row[job.y.runs]
