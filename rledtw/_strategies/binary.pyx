"""Two-valued series without a window, in O((k + l) log(k + l)).

After Kuszmaul, "Binary Dynamic Time Warping in Linear Time". Once the first and
the last values agree, the series with more runs gives up half of its surplus:
the inner runs of least total length, no two of them adjacent.
"""

from rledtw._core.problem cimport (
    COST_TABLE, MULTICHANNEL, TWO_VALUES, Problem, Series, greater, i64, local_cost, run_length,
)
from rledtw._core.scratch cimport Scratch, allocate, tick
from rledtw._model.cost_model cimport Estimate, load_rates
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport declare

# Heavier than any choice of runs, and safe to add to itself.
cdef i64 NEVER = <i64>1 << 61


# Runs first .. stop - 1 of a series, whose run i has level (i + parity) % 2.
cdef struct RunRange:
    const Series* series
    i64 first
    i64 stop
    i64 parity


cdef struct Link:
    i64 weight  # -1 once merged into a neighbour
    i64 before
    i64 after


# The heap of _core/heap.pxd is nearly twice as slow here: its entries are wider, and
# it orders the many runs of equal length.
cdef struct HeapItem:
    i64 weight
    i64 item


cdef inline void sift_down(HeapItem* heap, i64 size, i64 at, HeapItem entry) noexcept nogil:
    cdef i64 child = 2 * at + 1
    while child < size:
        child += child + 1 < size and heap[child + 1].weight < heap[child].weight
        if heap[child].weight >= entry.weight:
            break
        heap[at] = heap[child]
        at = child
        child = 2 * at + 1
    heap[at] = entry


cdef i64 lightest_apart(Scratch s, RunRange part, i64 wanted) except -1 nogil:
    """The least total length of `wanted` inner runs, no two adjacent."""
    if wanted == 0:
        return 0
    cdef i64 item, side, count = part.stop - part.first, size = count - 2, total = 0
    cdef Link* links = <Link*>allocate(&s, count, sizeof(Link))
    cdef HeapItem* heap = <HeapItem*>allocate(&s, size, sizeof(HeapItem))
    cdef Link* link
    for item in range(count):
        links[item] = Link(run_length(part.series, part.first + item), item - 1, item + 1)
        tick(s.thread, 10)
    links[0].weight = links[count - 1].weight = NEVER
    for item in range(size, 0, -1):
        sift_down(heap, size, item - 1, HeapItem(links[item].weight, item))
        tick(s.thread, 20)
    while wanted:
        item = heap[0].item
        link = &links[item]
        tick(s.thread, 200)
        if link.weight < 0:
            size -= 1
            sift_down(heap, size, 0, heap[size])
            continue
        total += link.weight
        wanted -= 1
        # Choosing the merged item later swaps this run for its two neighbours.
        link.weight = links[link.before].weight + links[link.after].weight - link.weight
        if link.weight > NEVER // 2:
            link.weight = NEVER
        side = link.before
        if side > 0:
            links[side].weight = -1
            link.before = links[side].before
            links[link.before].after = item
        side = link.after
        if side < count - 1:
            links[side].weight = -1
            link.after = links[side].after
            links[link.after].before = item
        sift_down(heap, size, 0, HeapItem(link.weight, item))
    return total


cdef i64 mismatches(Scratch s, RunRange x, RunRange y) except -1 nogil:
    if x.stop - x.first < y.stop - y.first:
        x, y = y, x
    cdef i64 i, total = 0
    cdef i64 starts_differ = (x.first + x.parity + y.first + y.parity) % 2
    if y.stop - y.first == 1:
        for i in range(x.first + 1 - starts_differ, x.stop, 2):
            total += run_length(x.series, i)
        if starts_differ and x.stop - x.first == 1:
            return max(total, run_length(y.series, y.first))
        return total

    cdef RunRange x_cut = x, y_cut = y
    cdef i64 x_run, y_run
    if starts_differ:
        x_run, y_run = x.first, y.first
        x_cut.first += 1
        y_cut.first += 1
    elif (x.stop + x.parity + y.stop + y.parity) % 2:
        x_cut.stop -= 1
        y_cut.stop -= 1
        x_run, y_run = x_cut.stop, y_cut.stop
    else:
        return lightest_apart(s, x, (x.stop - x.first - y.stop + y.first) // 2)
    return min(
        run_length(x.series, x_run) + mismatches(s, x_cut, y),
        run_length(y.series, y_run) + mismatches(s, x, y_cut),
    )


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost, for a problem that has no window and whose series share two values."""
    # If a table makes the two values alike, c ends up 0, and so does the total.
    cdef double c = local_cost(p, 0, 0)
    cdef bint starts_differ = c != 0
    if not starts_differ:
        c = local_cost(p, min(1, p.x.runs - 1), p.x.runs == 1 and p.y.runs > 1)
    s.thread.work += p.x.runs + p.y.runs
    return c * mismatches(
        s, RunRange(&p.x, 0, p.x.runs, 0), RunRange(&p.y, 0, p.y.runs, starts_differ)
    )


cdef struct Rates:
    double call
    double prepared_run  # of the series that has more
    double surplus_run  # that it has over the other
    double run


cdef Rates rate
load_rates("binary", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `binary`."""
    cdef double longer = greater(shape.k, shape.ell)
    out.setup = rate.call + rate.prepared_run * longer
    out.sweep = rate.surplus_run * (2 * longer - shape.k - shape.ell) + rate.run * shape.k
    out.memory = 40 * longer


STRATEGY = declare(
    solve, estimate, "runs", supports=COST_TABLE | MULTICHANNEL, needs=TWO_VALUES, traits=0
)
