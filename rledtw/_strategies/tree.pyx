"""Block edges as balanced trees of arcs: O(kl log(kl)) time, whatever the values.

Each diagonal holds the table's last value on it, and an edge is a range of diagonals. A block
of cost c first lets a path walk along both edges, away from their corner. That cuts them with
rays of slope c, plus any penalty. It then adds c for each of its own cells on a diagonal.

    the left edge         the top edge              ╱‾‾‾‾‾‾‾╲    what is added
    ◀───────────── corner ─────────────────────▶   ╱         ╲
    └────── the bottom edge ──────┘└ the right ┘

`frontier` copies every piece for this. Here an edge is split once and joined once, and what is
added waits in its root. So does every ray that ends inside the arc where it began. Any other ray
removes an arc, and a block makes only one.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, log2
from libc.string cimport memset

from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport (
    CLASSIC, OPEN_ENDS, Span, greater, i64, lesser, local_cost, run_length, with_slack,
)
from rledtw._core.scratch cimport allocate, next_buffer, tick
from rledtw._core.series cimport window_spans
from rledtw._model.cost_model cimport load_rates
from rledtw._strategies.arcs cimport Arc, Change, MOST_LINES, halve, no_change, put_ray
from rledtw._strategies.strategy cimport declare
from rledtw._strategies.treap cimport (
    Forest, Link, Node, Scout, Tree, change_all, first_steep, join, make_room, open_forest, split,
    step_down, store, take_arc,
)
from rledtw._tuning.engine cimport (
    CHUNK, FAR_NODE, FEWEST_NODES, NODES_A_LEVEL, SCOUTED_FROM, SCOUTS, SMALL_MEMORY,
)


# The part of an edge that is inside the window. It has no arcs if that is a point, or none of
# it, or if no path reaches it.
cdef struct Side:
    Tree tree
    double at[2]  # the values at its ends


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost. One over the problem's limit may be given as infinity."""
    cdef Forest f
    cdef Side left
    cdef const Span* spans = window_spans(p, &s)
    cdef Side* tops = <Side*>allocate(&s, p.y.runs, sizeof(Side))
    cdef Scout[3 * SCOUTS] scouts
    cdef i64 i, j, reached = 0
    memset(scouts, 0, sizeof(scouts))
    open_forest(&f, next_buffer(&s), numbers_of(p).grain)
    cdef const i64* a = p.x.ends
    cdef const i64* b = p.y.ends
    for i in range(p.x.runs):
        left = unreached(p, b[spans[i].first] - a[i + 1], b[spans[i].first] - a[i])
        for j in range(spans[i].first, spans[i].last + 1):
            if j == reached:
                tops[j] = unreached(p, b[j] - a[i], b[j + 1] - a[i])
                reached += 1
                if p.variant.open_begin:
                    start_anywhere(&f, tops + j)
            if f.used * sizeof(Node) > SCOUTED_FROM:
                look_ahead(p, &f, i, j, min(reached - 1, spans[i].last), tops, &left, scouts)
            cross_block(p, s, &f, i, j, tops + j, &left)
            account(s, &f)
        if not within_limit(p, tops, spans[i]):
            return INFINITY
    cdef double total = tops[p.y.runs - 1].at[1]
    for j in range(spans[p.x.runs - 1].first, p.y.runs if p.variant.open_end else 0):
        total = lesser(total, use_up(s, &f, tops + j))
    return total


cdef bint within_limit(const Problem* p, const Side* tops, Span span) noexcept nogil:
    """Whether a row may have a point within the limit. No edge falls faster than the penalty."""
    cdef double fall
    cdef i64 j
    for j in range(span.first, span.last + 1):
        fall = p.costs.penalty * (tops[j].tree.ends[1] - tops[j].tree.ends[0])
        if not is_empty(tops + j) and tops[j].at[0] <= with_slack(p.limit + fall):
            return True
    return False


cdef int start_anywhere(Forest* f, Side* side) except -1 nogil:
    cdef Arc arc
    arc.ends[0], arc.ends[1], arc.count = side.tree.ends[0], side.tree.ends[1], 1
    arc.lines[0].at[0] = arc.lines[0].at[1] = arc.lines[0].slope = side.at[0] = side.at[1] = 0
    side.tree.root = store(f, &arc)
    return make_room(f)


cdef double use_up(Scratch s, Forest* f, Side* side) except -1 nogil:
    """Take an edge apart, and give its least value. As arcs are concave, that is at an end."""
    cdef Arc arc
    cdef double least = INFINITY if is_empty(side) else side.at[0]
    while side.tree.root:
        side.tree.root = take_arc(f, side.tree, 0, &arc)
        side.tree.ends[0] = arc.ends[1]
        least = lesser(least, lesser(arc.lines[0].at[0], arc.lines[arc.count - 1].at[1]))
        account(s, f)
    return least


cdef inline void look_ahead(
    const Problem* p, const Forest* f, i64 i, i64 j, i64 last, const Side* tops, const Side* left,
    Scout* scouts,
) noexcept nogil:
    """Send scouts to where a later block will split and join, and move all others on."""
    cdef i64 at, ahead = j + SCOUTS, diagonal
    if ahead <= last:
        diagonal = p.y.ends[ahead + 1] - p.x.ends[i + 1]
        at = ahead
        while at >= j and tops[at].tree.ends[0] > diagonal:
            at -= 1
        scouts[j % SCOUTS] = Scout((tops + at if at >= j else left).tree.root, diagonal)
        scouts[SCOUTS + j % SCOUTS] = Scout(tops[ahead].tree.root, -INFINITY)
        scouts[2 * SCOUTS + j % SCOUTS] = Scout(tops[ahead].tree.root, INFINITY)
    for at in range(3 * SCOUTS):
        step_down(f, scouts + at)


cdef inline int account(Scratch s, Forest* f) except -1 nogil:
    s.thread.work += f.touched
    tick(s.thread, 30 * f.touched + 50)
    f.touched = 0
    return make_room(f)


cdef inline Side unreached(const Problem* p, i64 lowest, i64 highest) noexcept nogil:
    cdef Side side
    side.tree.root = 0
    side.tree.ends[0], side.tree.ends[1] = max(lowest, p.lo), min(highest, p.hi)
    side.at[0] = side.at[1] = INFINITY
    return side


cdef inline bint is_empty(const Side* side) noexcept nogil:
    return side.tree.ends[0] > side.tree.ends[1]


cdef inline void append(Forest* f, Tree* tree, int end, Link root, double far) noexcept nogil:
    """Lengthen a tree away from one end, by another that reaches so far."""
    cdef Tree other
    other.root, other.ends[end], other.ends[1 - end] = root, tree.ends[1 - end], far
    tree.root = join(f, other, tree[0]) if end else join(f, tree[0], other)
    tree.ends[1 - end] = far


cdef void append_arc(Forest* f, Tree* tree, int end, Arc* arc) noexcept nogil:
    cdef Arc[2] halves
    cdef int at
    if arc.count <= MOST_LINES or not halve(arc, &halves[1]):
        append(f, tree, end, store(f, arc), arc.ends[1 - end])
        return
    halves[0] = arc[0]
    for at in range(2):
        append(f, tree, end, store(f, &halves[at ^ end]), halves[at ^ end].ends[1 - end])


cdef int walk_along(
    Scratch s, Forest* f, Side* side, int end, double entry, double walk
) except -1 nogil:
    """Lower an edge to what a path pays that walks along it, or that enters at `end`."""
    cdef Tree done = side.tree, rest = side.tree
    cdef Change rays = no_change()
    cdef Link[2] parts
    cdef Arc arc
    cdef int far = 1 - end
    cdef double start = rest.ends[end], near = 1 if f.grain else 1 - 2 * DBL_EPSILON
    cdef bint has_ray = entry < side.at[end]
    done.root, done.ends[far], rays.ray[end] = 0, start, walk
    side.at[end] = lesser(entry, side.at[end])
    while has_ray or f.nodes[rest.root].steepest[end] >= walk:
        if not has_ray:
            start = first_steep(f, rest, end, walk)
            split(f, rest, start, parts)
            entry, rest.root, rest.ends[end] = f.found, parts[far], start
            change_all(f.nodes + parts[end], &rays, 0)
            append(f, &done, end, parts[end], start)
        has_ray = True
        while has_ray and rest.root:
            rest.root = take_arc(f, rest, end, &arc)
            rest.ends[end] = arc.ends[far]
            has_ray = arc.lines[far].at[far] >= near * (entry + walk * fabs(arc.ends[far] - start))
            if f.touched > CHUNK:
                account(s, f)
        if has_ray:  # all the way
            has_ray, arc.count, arc.ends[far] = False, 0, rest.ends[far]
            rest.ends[end] = rest.ends[far]
            side.at[far] = entry + walk * fabs(rest.ends[far] - start)
        if arc.ends[far] != start:
            put_ray(&arc, end, start, entry, walk)
            make_room(f)
            append_arc(f, &done, end, &arc)
    change_all(f.nodes + rest.root, &rays, 0)
    append(f, &done, end, rest.root, rest.ends[far])
    side.tree.root = done.root
    return make_room(f)


cdef inline void add(Forest* f, Side* side, int end, double zero, double c) noexcept nogil:
    """Add c for each diagonal from one that lies at an end of the edge, or beyond that."""
    cdef Change change = no_change()
    if not is_empty(side):
        change.rise[end] = c
        change_all(f.nodes + side.tree.root, &change, c * fabs(side.tree.ends[end] - zero))
        side.at[0] += c * fabs(side.tree.ends[0] - zero)
        side.at[1] += c * fabs(side.tree.ends[1] - zero)


cdef inline void cut(Forest* f, const Side* side, double diagonal, Side* parts) noexcept nogil:
    """Write the parts of an edge below and above a diagonal, which both have."""
    cdef Link[2] roots
    cdef int end = diagonal >= side.tree.ends[1]
    if end or diagonal <= side.tree.ends[0]:
        roots[end], roots[1 - end], f.found = 0, side.tree.root, side.at[end]
    else:
        split(f, side.tree, diagonal, roots)
    for end in range(2):
        parts[end] = side[0]
        parts[end].tree.root, parts[end].at[1 - end] = roots[end], f.found
    parts[0].tree.ends[1] = lesser(side.tree.ends[1], diagonal)
    parts[1].tree.ends[0] = greater(side.tree.ends[0], diagonal)


cdef int cross_block(
    const Problem* p, Scratch s, Forest* f, i64 i, i64 j, Side* top, Side* left
) except -1 nogil:
    """Turn a block's top and left edges into its bottom and right ones."""
    cdef i64 corner = p.y.ends[j] - p.x.ends[i], h = run_length(&p.x, i), w = run_length(&p.y, j)
    cdef double c = local_cost(p, i, j), entry = INFINITY
    cdef Side* sides[2]
    cdef Side[2] parts
    cdef Change flat = no_change()
    cdef int end, longer = w >= h
    cdef double[2] far_ends = [corner - h, corner + w]
    sides[0], sides[1] = left, top
    if p.lo <= corner <= p.hi:
        entry = lesser(left.at[1], top.at[0]) if i or j else 0
    for end in range(2):
        if not is_empty(sides[end]):
            walk_along(s, f, sides[end], 1 - end, entry, c + p.costs.penalty)
    cut(f, sides[longer], corner + w - h, parts)
    cdef Side* middle = &parts[1 - longer]
    cdef Side shorter = sides[1 - longer][0]
    flat.base = c * min(h, w)
    change_all(f.nodes + middle.tree.root, &flat, flat.base)
    middle.at[0] += flat.base
    middle.at[1] += flat.base
    add(f, &parts[longer], longer, far_ends[longer], c)
    add(f, &shorter, 1 - longer, far_ends[1 - longer], c)
    if is_empty(middle):
        middle[0] = shorter
    elif not is_empty(&shorter):
        append(f, &middle.tree, longer, shorter.tree.root, shorter.tree.ends[1 - longer])
        middle.at[1 - longer] = shorter.at[1 - longer]
    top[0], left[0] = parts[0], parts[1]
    return 0


cdef struct Rates:
    double call
    double block
    double node
    double block_channel


cdef Rates rate = Rates(call=400, block=100, node=40, block_channel=1)
load_rates("tree", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `tree`, if its edges have as many arcs as those of `frontier` have pieces."""
    cdef double arcs = sizeof(Node) * shape.pieces * shape.blocks / shape.k
    cdef double nodes = FEWEST_NODES + NODES_A_LEVEL * log2(shape.pieces)
    nodes *= FAR_NODE if arcs > SMALL_MEMORY else 1
    out.setup, out.memory = rate.call, 16 * shape.k + sizeof(Side) * shape.ell + arcs
    out.sweep = shape.blocks * (
        rate.block + rate.node * nodes + rate.block_channel * (shape.channels - 1)
    )


STRATEGY = declare(solve, estimate, "nodes", supports=CLASSIC | OPEN_ENDS, needs=0, traits=0)
