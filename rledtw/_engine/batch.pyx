"""Many pairs in one call, without the GIL and with one workspace.

Columns of like length are gathered in packs (_strategies/pack.pyx). A pair is only
taken from a pack if `distance` is sure to give the same bits, and goes alone otherwise.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, sqrt
from libc.stdlib cimport free, qsort

from rledtw._core.encoded cimport Encoded
from rledtw._core.numbers cimport numbers_between
from rledtw._core.problem cimport (
    ALWAYS, NEVER, NO_WINDOW, Span, divisor_for, in_range, lesser, window_of,
)
from rledtw._core.scaling cimport costs_in_range, to_distance, to_limit
from rledtw._core.scratch cimport open_workspace, reserve, tick
from rledtw._engine.cell_test cimport cell_test, goes_by_cells, least_other_time
from rledtw._engine.choice cimport AUTO, Choice, choose
from rledtw._engine.dispatch cimport apply_settings, evaluate, set_up
from rledtw._engine.options cimport Options, radius_for
from rledtw._model.cost_model cimport Estimate, total_time
from rledtw._model.shape cimport Shape, dense_shape
from rledtw._strategies.pack cimport (
    add_member, estimate_pack, open_pack, pack_diagonals, pack_width, solve_pack,
)
from rledtw._tuning.engine cimport DENSITIES, SMALL_MEMORY

PACK_WIDTH = pack_width


# Columns that are alike in these share packs. Like starts let a cutoff end all lanes early.
cdef struct Ranked:
    i64 size
    i64 density  # runs a sample, roughly
    double start
    i64 column


cdef inline Ranked ranked(const Series* series, i64 column) noexcept nogil:
    cdef double start = series.values[0] + series.values[series.runs // 8 * series.channels]
    return Ranked(series.size, DENSITIES * (series.runs - 1) // series.size, start, column)


cdef int by_rank(const void* a, const void* b) noexcept nogil:
    cdef const Ranked* one = <const Ranked*>a
    cdef const Ranked* other = <const Ranked*>b
    cdef i64 gap = (
        one.size - other.size or other.density - one.density
        or (one.start > other.start) - (one.start < other.start) or one.column - other.column
    )
    return (gap > 0) - (gap < 0)


cdef class Batch:
    """The pairs of two lists of series, which have the same number of channels.

    A subclass says what becomes of the distances.
    """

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
            if encoded.series.runs == encoded.series.size:
                self.rows[at].layout = -encoded.series.size
            else:
                self.rows[at].layout = layouts.setdefault(encoded.ends, at + 1)
        self.workspace = open_workspace(stop)
        self.settings.costs.channels = self.rows.channels if self.held else 1
        self.s = self.workspace.scratch
        self.s.thread.workers = self.settings.workers
        apply_settings(&self.p, &self.settings, self.settings.costs.channels)
        self.of_pack = self.p

    def __dealloc__(self):
        free(self.series.data)
        free(self.order.data)
        free(self.pack.samples.data)

    @property
    def pair(self):
        """The pair that was last begun, and so the one that an error is about."""
        return self.row, self.column

    def spare(self, const double[::1] cutoffs, const double[::1] floors, marks):
        """Spare the pairs that are known to be too far.

        Each row gets its own cutoff, and a *floor*: a lower bound on the distances of its marked
        pairs. A row with a negative cutoff is skipped, and so is a marked pair with an infinite
        floor.
        """
        self.cutoffs, self.floors, self.marks, self.spares = cutoffs, floors, marks.view("u1"), True

    def weigh(self, double[::1] out):
        """For each row, a weight. A pair takes about their product in nanoseconds."""
        cdef const Series* x
        cdef i64 row
        cdef Choice choice
        cdef Problem p
        cdef Scratch s
        with nogil:
            for row in range(self.row_count):
                x = self.rows + row
                set_up(&p, x, x, &self.settings)
                s = self.s
                choose(&p, &s, AUTO, &choice)
                if self.settings.method == AUTO:
                    open_pack(&self.pack)
                    add_member(&self.pack, x)
                    choice.time = lesser(choice.time, self.time_of_pack(x) / pack_width)
                out[row] = sqrt(choice.time)
                tick(self.s.thread, 300)

    cdef double cutoff_for(self, i64 row) noexcept nogil:
        """The distance above which a row's pairs are not recorded."""
        return self.cutoffs[row] if self.spares else self.settings.cutoff

    cdef int record(self, i64 row, i64 column, double distance) except -1 nogil:
        return 0

    cdef int do_pair(self, i64 row, i64 column) except -1 nogil:
        """Record one pair's distance, as `distance` finds it."""
        self.row, self.column = row, column
        if self.spares and self.marks[row, column]:
            if self.floors[row] > lesser(self.cutoff_for(row), DBL_MAX):
                return 0
        cdef Problem p
        set_up(&p, self.rows + row, self.columns + column, &self.settings)
        p.is_long_shot = self.cutoff_for(row) < self.settings.cutoff
        tick(self.s.thread, 300)
        cdef double distance = evaluate(&p, self.s, self.settings.method, self.cutoff_for(row))
        return self.record(row, column, distance) if distance < INFINITY else 0

    cdef void clear_pack(self) noexcept nogil:
        open_pack(&self.pack)
        self.pack_in_range = costs_in_range(&self.settings.costs)

    cdef void add_to_pack(self, i64 column) noexcept nogil:
        cdef const Series* y = self.columns + column
        if self.pack.count == 0:
            self.least_fit = y[0]
        self.least_fit.runs = min(self.least_fit.runs, y.runs)
        self.least_fit.gcd = max(self.least_fit.gcd, y.gcd)
        self.least_fit.two_valued |= y.two_valued
        self.packed[self.pack.count] = column
        add_member(&self.pack, y)
        self.pack_in_range &= in_range(y, y)

    cdef double time_of_pack(self, const Series* x) noexcept nogil:
        """Predicted nanoseconds for x against the pack; infinite if it is huge, or cannot be."""
        if self.p.variant.symmetric2 or self.p.variant.apart:
            return INFINITY
        if self.p.variant.open_end and self.settings.window != NO_WINDOW:
            return INFINITY
        cdef Shape shape
        cdef Estimate estimate
        cdef i64 m = x.size, n = self.pack.longest, radius = radius_for(&self.settings, m, n)
        if radius != radius_for(&self.settings, m, self.pack.shortest):
            return INFINITY
        cdef int kind = numbers_between(&self.p.costs, x, &self.pack.joint, 0).narrowest
        if (
            m != self.timed[0] or n != self.timed[1] or self.pack.shortest != self.timed[2]
            or kind != self.timed[3]
        ):
            self.timed[0], self.timed[1], self.timed[2] = m, n, self.pack.shortest
            self.timed[3] = kind
            dense_shape(&shape, &self.settings.costs, m, n, pack_diagonals(&self.pack, m, radius))
            shape.numbers.narrowest = kind
            estimate_pack(&shape, &estimate)
            self.pack_time = total_time(&estimate)
            if estimate.memory + 8 * m * shape.channels > SMALL_MEMORY:
                self.pack_time = INFINITY
        return self.pack_time

    cdef const CellTest* test_for(self, const Series* x, const Series* y) noexcept nogil:
        cdef Span window
        if x.size != self.tested[0] or y.size != self.tested[1]:
            self.tested[0], self.tested[1] = x.size, y.size
            window = window_of(x.size, y.size, radius_for(&self.settings, x.size, y.size))
            self.test = cell_test(
                &self.settings.costs, x.size, y.size,
                window.last - window.first + 1,
            )
        return &self.test

    cdef Lanes allowed_lanes(self, const Series* x, Lanes wanted, double* alone) noexcept nogil:
        """The lanes whose pairs a pack gives the right bits, and their time without one."""
        cdef const CellTest* test
        cdef const Series* y = &self.least_fit
        cdef Lanes allowed = 0
        cdef int lane
        if self.pack.shortest == self.pack.longest and goes_by_cells(self.test_for(x, y), x, y):
            alone[0] = self.test.time * self.pack.count
            return wanted
        alone[0] = 0
        for lane in range(self.pack.count):
            y = self.pack.members[lane]
            if wanted >> lane & 1:
                test = self.test_for(x, y)
                if goes_by_cells(test, x, y) or numbers_between(&self.p.costs, x, y, 0).is_exact:
                    allowed |= <Lanes>1 << lane
                    alone[0] += lesser(test.time, least_other_time(test, x, y))
        return allowed

    cdef Lanes try_pack(self, i64 row, int first_lane, double discount) except -1 nogil:
        """Record a row's pairs with the pack, from a lane on, if that is the faster way.

        Gives the lanes that are still to do. A pair that goes alone is expected to take
        `discount` times as long as predicted.
        """
        cdef const Series* x = self.rows + row
        cdef Lanes wanted = (<Lanes>1 << self.pack.count) - (<Lanes>1 << first_lane)
        cdef int lane, packing = self.settings.overrides.packing
        cdef double alone
        if self.cutoff_for(row) < 0:
            return 0
        if (
            self.settings.method != AUTO or packing == NEVER or not self.pack_in_range
            or not in_range(x, x) or self.time_of_pack(x) == INFINITY
        ):
            return wanted
        cdef Lanes allowed = self.allowed_lanes(x, wanted, &alone)
        if self.pack_time >= discount * alone and packing != ALWAYS:
            return wanted

        cdef double totals[WIDEST_PACK]
        cdef bint normalized = self.p.variant.normalized
        cdef double distance, cutoff = self.cutoff_for(row)
        cdef Problem* p = &self.of_pack
        p.scaling.divisor = divisor_for(p, x.size, self.pack.longest)
        p.limit = to_limit(p, cutoff)
        self.row, self.column = row, self.packed[0]
        solve_pack(
            p, self.s, x, &self.pack, radius_for(&self.settings, x.size, self.pack.longest), totals
        )
        for lane in range(self.pack.count):
            if totals[lane] <= p.limit and allowed >> lane & 1:
                if normalized:
                    p.scaling.divisor = divisor_for(p, x.size, self.pack.members[lane].size)
                distance = to_distance(p, totals[lane])
                if normalized and distance == 0 < totals[lane]:  # alone, it gets its error
                    allowed -= <Lanes>1 << lane
                elif distance <= cutoff:
                    self.record(row, self.packed[lane], distance)
        return wanted - allowed

    cdef int do_all(self, i64 first_row, bint upper) except -1 nogil:
        """Record every pair from a row on.

        If `upper`, the rows are the columns, and each pair comes once.
        """
        cdef Ranked* order = <Ranked*>reserve(&self.order, self.column_count, sizeof(Ranked))
        cdef i64 at, row, start = 0
        cdef int lane, first_lane
        cdef Lanes left
        for at in range(self.column_count):
            order[at] = ranked(self.columns + at, at)
        qsort(order, self.column_count, sizeof(Ranked), by_rank)
        while start < self.column_count:
            self.clear_pack()
            for at in range(start, min(start + pack_width, self.column_count)):
                if order[at].size > 2 * order[start].size:  # most of its sweep would be idle
                    break
                self.add_to_pack(order[at].column)
            for at in range(first_row, start + self.pack.count - 1 if upper else self.row_count):
                row = order[at].column if upper else at
                first_lane = <int>max(0, at + 1 - start) if upper else 0
                left = self.try_pack(row, first_lane, 1)
                for lane in range(self.pack.count if left else 0):
                    if left >> lane & 1:
                        self.do_pair(row, self.packed[lane])
            start += self.pack.count
        return 0


cdef class Matrix(Batch):
    """A batch that writes all its distances."""

    cdef double[:, :] out
    cdef bint upper

    def fill(self, double[:, :] out, bint upper):
        """Write each distance within the cutoff, or only those above the diagonal."""
        self.out, self.upper = out, upper
        with nogil:
            self.do_all(0, upper)

    cdef int record(self, i64 row, i64 column, double distance) except -1 nogil:
        if self.upper and column < row:
            row, column = column, row
        self.out[row, column] = distance
        return 0
