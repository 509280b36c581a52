"""Each row's nearest columns, exactly.

The likeliest column goes first. The others follow in the order of a lower bound
(_bounds/envelopes.pyx), until that is over the k-th best distance, which is also the cutoff of
every pair. Where a pair in a pack costs little more than its bound would, none is bounded.

The bound is a sum over the channels, so it holds when they are warped apart too. A path
of symmetric2 steps costs no less than the same classic one. It does not hold for open ends
or the one-sided cost, which only the cutoff prunes.
"""

from libc.math cimport INFINITY, fabs
from libc.stdlib cimport free
from libc.string cimport memset

from rledtw._bounds.envelopes cimport (
    Bins, PLANES, QUERY_PLANES, candidate_share, choose_bins, keep_envelope, keep_samples,
    with_query_share,
)
from rledtw._core.heap cimport Entry, make_heap, pop, sift_down
from rledtw._core.problem cimport (
    ALWAYS, BY_ESTIMATE, Costs, Series, TABLE, divisor_for, gap_cost, i64, in_range, is_symmetric,
    lesser,
)
from rledtw._core.scaling cimport costs_in_range, to_limit
from rledtw._core.scratch cimport Buffer, aligned, reserve, tick
from rledtw._engine.batch cimport Batch, Lanes
from rledtw._engine.choice cimport AUTO
from rledtw._engine.options cimport radius_for
from rledtw._strategies.pack cimport pack_width
from rledtw._tuning.engine cimport (
    ALONE_DISCOUNT, BENEFIT_OF_DOUBT, BOUND_CALL, BOUND_VALUE, FIRST_ALONE, LEFT_BY_WARPING,
    SAMPLED_BLOCKS, SURVIVOR_BOUNDS, WIDEST_PACK,
)


# A column's bound has two parts, or shares (see envelopes.pyx). This says which are known.
cdef enum:
    ONE_SHARE
    BOTH_SHARES


cdef double rough_total(const Costs* costs, const Series* x, const Series* y) noexcept nogil:
    """A guess at a total, from a few runs of the first channel as they lie unwarped."""
    cdef double total = 0
    cdef i64 at
    for at in range(SAMPLED_BLOCKS):
        total += gap_cost(
            y.values[y.runs * at // SAMPLED_BLOCKS * y.channels]
            - x.values[x.runs * at // SAMPLED_BLOCKS * x.channels], costs,
        )
    return LEFT_BY_WARPING * total * x.size / SAMPLED_BLOCKS


cdef class Neighbours(Batch):
    cdef double[:, ::1] distances
    cdef i64[:, ::1] indices
    cdef i64 k
    cdef i64 longest
    cdef i64 own

    cdef Bins bins
    cdef i64 planes  # doubles kept for a column
    cdef Buffer kept, enveloped, queue, shares
    cdef double* query  # what is kept of the row in hand; the columns follow

    def __dealloc__(self):
        free(self.kept.data)
        free(self.enveloped.data)
        free(self.queue.data)
        free(self.shares.data)

    def search(self, double[:, ::1] distances, i64[:, ::1] indices, own):
        """Insert each row's nearest columns into its list, which starts out infinite.

        Unless `own` is None, column `row + own` is the row's own series, and is left out.
        """
        cdef i64 row = 0
        cdef double pack_time, tried = 0
        self.distances, self.indices, self.k = distances, indices, indices.shape[1]
        self.own = self.column_count if own is None else own
        with nogil:
            pack_time = self.time_in_packs()
            while row < self.row_count and self.worth_bounding(row, tried, pack_time):
                if row == 0:
                    self.keep_columns()
                tried += self.search_row(row)
                row += 1
            if row < self.row_count:
                self.do_all(row, False)

    cdef double cutoff_for(self, i64 row) noexcept nogil:
        return lesser(Batch.cutoff_for(self, row), self.distances[row, self.k - 1])

    cdef int record(self, i64 row, i64 column, double distance) except -1 nogil:
        cdef double* best = &self.distances[row, 0]
        cdef i64* found = &self.indices[row, 0]
        cdef i64 at = self.k
        while at and column != row + self.own and (
            distance < best[at - 1] or distance == best[at - 1] and column < found[at - 1]
        ):
            at -= 1
            if at + 1 < self.k:
                best[at + 1], found[at + 1] = best[at], found[at]
        if at < self.k:
            best[at], found[at] = distance, column
        return tick(self.s.thread, self.k - at)

    cdef double time_in_packs(self) noexcept nogil:
        """Predicted nanoseconds for a pair of the longest series, if all go in packs."""
        cdef i64 at, longest = 0
        for at in range(self.row_count + self.column_count):
            if self.rows[at].size > self.longest:
                self.longest, longest = self.rows[at].size, at
        if self.settings.method != AUTO:
            return INFINITY
        self.clear_pack()
        for at in range(min(self.column_count, <i64>pack_width)):
            self.add_to_pack(at)
        return self.time_of_pack(self.rows + longest) / self.pack.count

    cdef bint worth_bounding(self, i64 rows, double tried, double in_packs) noexcept nogil:
        """Whether bounds pay, given how many pairs they left in the rows so far."""
        if not is_symmetric(&self.settings.costs, self.settings.variant):
            return False
        if self.settings.overrides.pruning != BY_ESTIMATE:
            return self.settings.overrides.pruning == ALWAYS
        if self.k == self.column_count and self.settings.cutoff == INFINITY:
            return False
        if in_packs == INFINITY:
            return True
        cdef double left = tried / (rows + BENEFIT_OF_DOUBT) / self.column_count
        cdef double bound = BOUND_CALL + BOUND_VALUE * self.longest * self.rows.channels
        return bound * (1 + SURVIVOR_BOUNDS * left) < in_packs * (1 - left)

    cdef inline double* kept_of(self, i64 column) noexcept nogil:
        return self.query + self.planes // PLANES * QUERY_PLANES + column * self.planes

    cdef int keep_columns(self) except -1 nogil:
        cdef i64 column, count = self.column_count
        self.bins = choose_bins(
            self.rows, self.row_count + count, radius_for(&self.settings, self.longest, 0)
        )
        self.planes = PLANES * self.rows.channels * self.bins.plane
        self.query = aligned(reserve(&self.kept, (count + 2) * self.planes + 7, sizeof(double)))
        memset(reserve(&self.enveloped, count, 1), 0, count)
        reserve(&self.queue, count, sizeof(Entry))
        reserve(&self.shares, count, sizeof(double))
        for column in range(count):
            keep_samples(self.s, &self.bins, self.columns + column, self.kept_of(column))
        return 0

    cdef double limit_for(self, i64 row) noexcept nogil:
        return to_limit(&self.p, self.cutoff_for(row))

    cdef double key_for(self, i64 row, i64 column, double share) noexcept nogil:
        """The bound that goes with the envelopes' share, in the unit of `limit_for`."""
        cdef i64 m = self.rows[row].size, n = self.columns[column].size
        share += self.settings.costs.penalty * fabs(m - n)
        return share / divisor_for(&self.p, m, n) if self.p.variant.normalized else share

    cdef i64 next_column(self, i64 row, i64* waiting, double* least) except -2 nogil:
        """The waiting column with the least bound, or -1 if none is within the cutoff."""
        cdef Entry* queue = <Entry*>self.queue.data
        cdef char* enveloped = <char*>self.enveloped.data
        cdef const Series* x = self.rows + row
        cdef double tighter, limit = self.limit_for(row)
        cdef i64 column
        while waiting[0] and queue[0].key <= limit:
            column = queue[0].item
            if queue[0].tag == BOTH_SHARES:
                least[0] = pop(queue, waiting).key
                return column
            if not enveloped[column]:
                enveloped[column] = True
                keep_envelope(
                    self.s, &self.bins, self.columns + column, self.kept_of(column), False
                )
            tighter = with_query_share(
                &self.p, &self.bins, x, self.query, self.kept_of(column),
                (<double*>self.shares.data)[column],
            )
            tighter = self.key_for(row, column, tighter)
            sift_down(queue, waiting[0], 0, Entry(tighter, column, BOTH_SHARES))
            tick(self.s.thread, 50 + (x.runs + self.bins.count) * x.channels)
        return -1

    cdef i64 search_row(self, i64 row) except -1 nogil:
        """Find one row's neighbours. Give how many pairs the bounds left."""
        cdef Entry* queue = <Entry*>self.queue.data
        cdef const Series* x = self.rows + row
        cdef const Series* y
        cdef i64 column, tried = 0, waiting = self.column_count
        cdef i64 likeliest = 0
        cdef double guess, best_guess = INFINITY
        cdef int lane
        cdef double least[WIDEST_PACK]
        cdef Lanes left
        cdef double* shares = <double*>self.shares.data
        cdef bint bounded = (  # envelopes mean nothing for codes
            self.settings.costs.kind != TABLE and costs_in_range(&self.settings.costs)
        )
        # Without a window the bounds are too loose to tell which column is likeliest.
        cdef bint is_loose = not 0 <= radius_for(&self.settings, x.size, 0) < x.size
        keep_samples(self.s, &self.bins, x, self.query)
        keep_envelope(self.s, &self.bins, x, self.query, True)
        for column in range(self.column_count):
            y = self.columns + column
            queue[column] = Entry(0, column, BOTH_SHARES)
            if column == row + self.own:
                queue[column].key = INFINITY
            elif bounded and in_range(x, y):
                shares[column] = candidate_share(
                    &self.p, &self.bins, y, self.kept_of(column), self.query
                )
                queue[column].key = self.key_for(row, column, shares[column])
                queue[column].tag = ONE_SHARE
            tick(self.s.thread, 50 + (y.runs + self.bins.count) * x.channels)
            guess = queue[column].key
            if guess < best_guess and is_loose:
                guess += rough_total(&self.p.costs, x, y)
            if guess < best_guess:
                best_guess, likeliest = guess, column
        queue[likeliest] = Entry(-1, likeliest, BOTH_SHARES)  # which gives a low cutoff early
        make_heap(queue, waiting)

        while True:
            self.clear_pack()
            while self.pack.count < (1 if tried < self.k + FIRST_ALONE else pack_width):
                column = self.next_column(row, &waiting, &least[self.pack.count])
                if column < 0:
                    break
                self.add_to_pack(column)
            if self.pack.count == 0:
                return tried
            tried += self.pack.count
            left = self.try_pack(row, 0, ALONE_DISCOUNT)
            for lane in range(self.pack.count):
                if left >> lane & 1 and least[lane] <= self.limit_for(row):
                    self.do_pair(row, self.packed[lane])
