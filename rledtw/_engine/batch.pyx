"""Many pairs in one call, without the GIL and with one workspace."""

from libc.math cimport INFINITY, sqrt
from libc.stdlib cimport free, qsort

from rledtw._core cimport scaling
from rledtw._core.job cimport (
    MISMATCH, Buffer, Job, Series, gap_cost, greater, i64, lesser, run_length,
)
from rledtw._core.series cimport Encoded
from rledtw._core.space cimport Workspace, borrow_workspace, reserve, return_workspace, tick
from rledtw._engine.choice cimport AUTO, choose
from rledtw._engine.dispatch cimport evaluate, set_up_job
from rledtw._engine.options cimport Options, Settings


cdef struct Candidate:
    double least
    i64 index


cdef class Batch:
    """The pairs of two lists of series, which have the same number of channels."""

    cdef list held
    cdef Series* rows
    cdef Series* columns
    cdef i64 row_count, column_count
    cdef i64 row, column  # the pair in hand
    cdef Settings settings
    cdef Workspace workspace
    cdef Job job
    cdef Buffer series, ranges, candidates

    def __cinit__(self, list rows, list columns, Options options, stop=None):
        cdef i64 at
        cdef Encoded encoded
        self.held = rows + columns
        self.row_count, self.column_count = len(rows), len(columns)
        self.settings = options.settings
        self.rows = <Series*>reserve(&self.series, len(self.held), sizeof(Series))
        self.columns = self.rows + self.row_count
        layouts = {}
        for at, encoded in enumerate(self.held):
            self.rows[at] = encoded.series
            self.rows[at].layout = layouts.setdefault(encoded.ends, at + 1)
        self.workspace = borrow_workspace(stop)
        self.job.space = &self.workspace.space

    def __dealloc__(self):
        free(self.series.data)
        free(self.ranges.data)
        free(self.candidates.data)

    def close(self):
        return_workspace(self.workspace)

    @property
    def pair(self):
        """The pair that was last begun, and so the one that an error is about."""
        return self.row, self.column

    cdef int begin_pair(self, const Series* x, const Series* y) except -1 nogil:
        set_up_job(&self.job, x, y, &self.settings, self.job.space)
        return tick(&self.job, 300)

    cdef double distance(self, i64 row, i64 column) except -1 nogil:
        self.row, self.column = row, column
        self.begin_pair(self.rows + row, self.columns + column)
        return evaluate(&self.job, &self.settings)

    def weigh(self, double[::1] out):
        """For each row, a weight. A pair takes about their product in nanoseconds."""
        cdef i64 row
        cdef double time
        with nogil:
            for row in range(self.row_count):
                self.begin_pair(self.rows + row, self.rows + row)
                choose(&self.job, AUTO, &time)
                out[row] = sqrt(time)

    def fill(self, double[:, ::1] out, bint upper):
        """Write every distance, or only those above the diagonal."""
        cdef i64 row, column
        with nogil:
            for row in range(self.row_count):
                for column in range(row + 1 if upper else 0, self.column_count):
                    out[row, column] = self.distance(row, column)

    def search(self, double[:, ::1] distances, i64[:, ::1] indices):
        """Insert each row's nearest columns into its list, which starts out infinite."""
        cdef i64 row, channels = self.rows.channels
        cdef i64 count = self.row_count + self.column_count
        cdef double cutoff = self.settings.cutoff
        reserve(&self.candidates, self.column_count, sizeof(Candidate))
        reserve(&self.ranges, 2 * channels * count, sizeof(double))
        with nogil:
            for row in range(count):
                find_range(self.rows + row, self.range_of(self.rows + row))
                tick(&self.job, self.rows[row].runs * channels)
            for row in range(self.row_count):
                self.settings.cutoff = cutoff
                self.search_row(row, &distances[row, 0], &indices[row, 0], indices.shape[1])

    cdef inline double* range_of(self, const Series* series) noexcept nogil:
        return <double*>self.ranges.data + 2 * series.channels * (series - self.rows)

    cdef int search_row(self, i64 row, double* best, i64* found, i64 k) except -1 nogil:
        cdef Candidate* candidates = <Candidate*>self.candidates.data
        cdef const Series* x = self.rows + row
        cdef const Series* y
        cdef i64 column, turn, at
        cdef double distance
        for column in range(self.column_count):
            y = self.columns + column
            candidates[column] = Candidate(
                least_total(x, y, self.range_of(x), self.range_of(y), self.settings.cost),
                column,
            )
            tick(&self.job, 100 + (x.runs + y.runs) * x.channels)
        qsort(candidates, self.column_count, sizeof(Candidate), by_least)

        for turn in range(self.column_count):
            if candidates[turn].least > scaling.to_limit(
                self.settings.cutoff, self.settings.cost, 0
            ):
                break
            column = candidates[turn].index
            distance = self.distance(row, column)
            if distance == INFINITY:
                continue
            at = k
            while at and (
                distance < best[at - 1] or distance == best[at - 1] and column < found[at - 1]
            ):
                at -= 1
                if at + 1 < k:
                    best[at + 1], found[at + 1] = best[at], found[at]
            if at < k:
                best[at], found[at] = distance, column
                self.settings.cutoff = lesser(self.settings.cutoff, best[k - 1])
                tick(&self.job, k - at)
        return 0


cdef int by_least(const void* a, const void* b) noexcept nogil:
    cdef double gap = (<const Candidate*>a).least - (<const Candidate*>b).least
    return (gap > 0) - (gap < 0)


cdef void find_range(const Series* series, double* ranges) noexcept nogil:
    """Write each channel's least and greatest value."""
    cdef i64 i, channel
    cdef double low, high
    for channel in range(series.channels):
        low, high = INFINITY, -INFINITY
        for i in range(series.runs):
            low = lesser(low, series.values[i * series.channels + channel])
            high = greater(high, series.values[i * series.channels + channel])
        ranges[2 * channel], ranges[2 * channel + 1] = low, high


cdef inline double outside(
    const Series* series, i64 channel, const double* own, const double* other, int cost
) noexcept nogil:
    """What it costs to bring one channel's samples into another series' range."""
    cdef i64 i
    cdef double value, total = 0
    if own[0] < other[0] or own[1] > other[1]:
        for i in range(series.runs):
            value = series.values[i * series.channels + channel]
            value -= lesser(greater(value, other[0]), other[1])
            total += gap_cost(value, cost) * run_length(series, i)
    return total


cdef double least_total(
    const Series* x, const Series* y, const double* xs, const double* ys, int cost
) noexcept nogil:
    """A lower bound in O(k + l): every sample is matched with a value of the other."""
    cdef i64 channel
    cdef double of_x, of_y, total = 0
    if not scaling.in_range(x, y):
        return 0
    for channel in range(x.channels):
        of_x, of_y = outside(x, channel, xs, ys, cost), outside(y, channel, ys, xs, cost)
        if cost == MISMATCH:
            total = greater(total, greater(of_x, of_y))
        elif xs[0] <= ys[1] and ys[0] <= xs[1]:
            total += of_x + of_y  # a cell that serves both costs at least both
        else:
            total += greater(of_x, of_y)
        xs += 2
        ys += 2
    return total
