"""An optimal warping path, in memory that does not grow as the table.

A large table is cut into parts along a best path (splits.pyx), which threads share.
A small one is swept once and traced back: through the edges of its blocks if it has
long runs, or else through two bits a cell that say how each was entered.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport INFINITY

cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.diagonal as diagonal
cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.reduced as reduced
from rledtw._core.corners cimport Cell, Passage, go_to, pass_backwards, pass_through, straight_steps
from rledtw._core.edges cimport Edge, Piece, Visit, value_at, value_from
from rledtw._core.encoded cimport Encoded
from rledtw._core.numbers cimport DOUBLES
from rledtw._core.problem cimport Span, i64, is_open, lesser, local_cost
from rledtw._core.scaling cimport original_total, rescale, to_limit
from rledtw._core.scratch cimport Buffer, Workspace, allocate, next_buffer, tick
from rledtw._core.series cimport excerpt, run_at
from rledtw._core.team cimport share_out, wait_for, workers_for
from rledtw._engine.cell_test cimport CellTest, cell_test, goes_by_cells
from rledtw._engine.choice cimport AUTO, Choice, choose
from rledtw._engine.dispatch cimport checked_distance, open_problem, reach_corner
from rledtw._engine.ends cimport best_slice
from rledtw._engine.options cimport Options
from rledtw._engine.splits cimport Division, Subtable, cut_out, divide, open_division
from rledtw._kernels.cpu cimport lanes
from rledtw._model.cost_model cimport Estimate, estimate_cells, total_time
from rledtw._model.shape cimport Shape, measure
from rledtw._strategies.diagonal cimport ALONG_X, ALONG_Y, DIAGONALLY, Move, Moves
from rledtw._strategies.tasks cimport KeptEdges, keep_edges
from rledtw._tuning.engine cimport (
    FEWEST_PRUNED, MOST_MOVES, MOST_TRACED, PRUNED_SPLIT_SWEEPS, PRUNED_TRACE, RECORDED_MOVE,
    SPLIT_SETUP, SPLIT_SWEEPS, SURELY_FEW_MOVES, TRACED_RUN,
)


cdef enum:
    ALONG_ONE_RUN
    BY_MOVES
    BY_EDGES
    BY_PARTS


# The parts of a whole table, each of which gets a path of its own.
cdef struct Shares:
    Division division
    Cell* corners
    Path* paths


def trace(Encoded x, Encoded y, Options options):
    """The distance, the turning points as int64 pairs, and whether they are (y, x)."""
    cdef Problem p
    cdef Workspace workspace = open_problem(&p, x, y, options)
    cdef Path path
    cdef double distance
    with nogil:
        distance = find_path(&p, &workspace.scratch, INFINITY, &path)
    corners = PyBytes_FromStringAndSize(<char*>path.corners, path.count * sizeof(Cell))
    return distance, corners, p.x.ends != x.series.ends


cdef double find_path(const Problem* p, Scratch* s, double known, Path* path) except -1 nogil:
    """The distance of a problem that has just been set up, and a best path in scratch memory.

    That distance is `known` already, or this is infinite.
    """
    cdef Cell* corners = <Cell*>allocate(s, 3 * (p.x.runs + p.y.runs), sizeof(Cell))
    cdef Problem scaled = p[0]
    cdef Choice choice
    if is_open(p.variant):
        return find_open_path(p, s, path)
    rescale(&scaled, s)
    path[0] = Path(corners, 0, 0)
    if p.variant.symmetric2:
        return checked_distance(p, s[0], &scaled, reduced.trace(&scaled, s[0], path))
    choice.problem, scaled.limit = &scaled, to_limit(&scaled, known)
    if <double>p.x.runs * p.y.runs > MOST_TRACED:  # a large one is restated as "auto" would
        choose(&scaled, s, AUTO, &choice)
    cdef Subtable whole = Subtable(Cell(0, 0), Cell(p.x.size, p.y.size), choice.problem.limit)
    solve(choice.problem, s[0], whole, path)
    path.total += choice.problem.costs.penalty * straight_steps(path)
    return checked_distance(p, s[0], &scaled, original_total(choice.problem, path.total))


cdef double find_open_path(const Problem* p, Scratch* s, Path* path) except -1 nogil:
    """`find_path` in the best slice of y."""
    cdef Problem closed = p[0]
    reach_corner(&closed, s)
    cdef Span own
    best_slice(&closed, s[0], &own)
    excerpt(s, &closed.y, own.first, own.last + 1, False)
    closed.hi = min(closed.hi, closed.y.size)
    closed.variant.open_begin = closed.variant.open_end = False
    cdef double distance = find_path(&closed, s, INFINITY, path)
    cdef i64 at
    for at in range(path.count):
        path.corners[at].column += own.first
    return distance


cdef int cheapest_way(const Problem* p, Scratch s) except -1 nogil:
    """How to find the path through a table of several runs of x."""
    cdef Shape shape
    cdef Estimate pieces, entries, cells, diagonals
    cdef CellTest test = cell_test(&p.costs, p.x.size, p.y.size, p.hi - p.lo + 1)
    cdef bint free = p.overrides.schedule == 0  # or a test wants to see `hybrid` at work
    if free and goes_by_cells(&test, &p.x, &p.y) and test.time < SURELY_FEW_MOVES:
        return BY_MOVES
    measure(p, s, &shape)
    frontier.estimate(&shape, &pieces)
    boundary.estimate(&shape, &entries)
    estimate_cells(&shape, &cells)
    shape.numbers.narrowest = DOUBLES  # which alone record their moves
    diagonal.estimate(&shape, &diagonals)
    cdef double by_moves = total_time(&diagonals) + RECORDED_MOVE * shape.cells
    cdef double by_edges = total_time(&pieces)
    if not shape.windowed and shape.blocks > FEWEST_PRUNED:
        by_edges *= PRUNED_TRACE
    if not free or shape.cells + 64 * (shape.m + shape.n) > MOST_MOVES * lanes:
        by_moves = INFINITY
    if shape.blocks > MOST_TRACED:
        by_edges = INFINITY
    cdef double sweeps = SPLIT_SWEEPS if p.limit == INFINITY else PRUNED_SPLIT_SWEEPS
    if lesser(by_moves, by_edges) > (
        SPLIT_SETUP + sweeps * lesser(total_time(&entries), total_time(&cells))
    ):
        return BY_PARTS
    return BY_MOVES if by_moves < by_edges else BY_EDGES


cdef int solve(const Problem* parent, Scratch s, Subtable part, Path* path) except -1 nogil:
    """Add the path through one part of the table."""
    cdef i64 place
    cdef Problem p
    cdef Division division
    cdef Buffer* parts = next_buffer(&s)
    cdef Scratch unused = s
    cut_out(parent, &s, part, False, &p)
    tick(s.thread, 2000 + 10 * (p.x.runs + p.y.runs))
    cdef int way = cheapest_way(&p, s) if p.x.runs > 1 else ALONG_ONE_RUN
    if way == ALONG_ONE_RUN:
        follow_run(&p, part.start, path)
    elif way == BY_MOVES:
        trace_moves(&p, s, part.start, path)
    elif way == BY_PARTS or not trace_edges(&p, s, part.start, path):
        if part.total == INFINITY:
            return solve_whole(&p, s, path)
        open_division(&p, &s, parts, &division)
        divide(&division, s)
        for place in range(division.count):
            solve(parent, unused, placed(division.parts[place], part.start), path)
    return 0


cdef int take_share(void* shared, i64 index, Scratch s) except -1 nogil:
    """The first task finds the parts, and each other solves one as soon as it is known."""
    cdef Shares* shares = <Shares*>shared
    cdef const Problem* p = shares.division.p
    if index == 0:
        return divide(&shares.division, s)
    wait_for(s.thread, &shares.division.found, index)
    cdef i64 place = shares.division.count - index
    cdef Subtable part = shares.division.parts[place]
    cdef i64 before = run_at(&p.x, part.start.row) + run_at(&p.y, part.start.column) + 2 * place
    shares.paths[place] = Path(shares.corners + 3 * before, 0, 0)
    return solve(p, s, part, shares.paths + place)


cdef int solve_whole(const Problem* p, Scratch s, Path* path) except -1 nogil:
    """Add the path through a whole table by its parts."""
    cdef Shares shares
    cdef i64 place, at, runs = p.x.runs + p.y.runs
    cdef Buffer* parts = next_buffer(&s)
    open_division(p, &s, parts, &shares.division)
    shares.corners = <Cell*>allocate(&s, 3 * (runs + 2 * shares.division.count), sizeof(Cell))
    shares.paths = <Path*>allocate(&s, shares.division.count, sizeof(Path))
    share_out(
        s, take_share, &shares, shares.division.count + 1, workers_for(s.thread, TRACED_RUN * runs)
    )
    for place in range(shares.division.count):
        for at in range(shares.paths[place].count):
            go_to(path, shares.paths[place].corners[at])
        path.total += shares.paths[place].total
    return 0


cdef inline Subtable placed(Subtable part, Cell origin) noexcept nogil:
    return Subtable(
        Cell(origin.row + part.start.row, origin.column + part.start.column),
        Cell(origin.row + part.stop.row, origin.column + part.stop.column),
        part.total,
    )


cdef void follow_run(const Problem* p, Cell origin, Path* path) noexcept nogil:
    """x is one run: each sample of y meets it once, and the cheapest takes the rest."""
    cdef i64 j, width, cheapest = 0, row = 0, m = p.x.size
    cdef Cell first, last
    for j in range(p.y.runs):
        if local_cost(p, 0, j) < local_cost(p, 0, cheapest):
            cheapest = j
    for j in range(p.y.runs):
        width = p.y.ends[j + 1] - p.y.ends[j]
        first = Cell(origin.row + min(row, m - 1), origin.column + p.y.ends[j])
        row += width + (j == cheapest) * max(0, m - p.y.size)
        last = Cell(origin.row + min(row, m) - 1, first.column + width - 1)
        pass_through(path, Passage(first, last, local_cost(p, 0, j)))


cdef bint find_source(
    Edge edge, Edge other, double corner, double target, double walk, double* source
) noexcept nogil:
    """The best point of `edge` from which to walk to `target`.

    Gives False if it is better still to start from the other edge, at the corner.
    """
    cdef const Piece* piece = edge.head
    cdef double at, cost, best = INFINITY
    while piece < edge.stop and piece.at <= target:
        at = piece.at if piece.slope > walk else lesser(piece[1].at - 1, target)
        cost = value_at(piece, at) + walk * (target - at)
        if cost <= best:
            best = cost
            source[0] = at
        piece += 1
    if other.head.at == -corner and value_from(other, -corner, 0) + walk * (target - corner) < best:
        source[0] = corner
        return False
    return True


cdef int trace_edges(const Problem* p, Scratch s, Cell origin, Path* path) except -1 nogil:
    """Add the path through a small table, or give False if its edges are too many."""
    cdef KeptEdges kept = KeptEdges(next_buffer(&s), next_buffer(&s), 0)
    if not keep_edges(p, s, &kept):
        return False

    # Points lie between samples: (a, b) comes after a samples of x and b of y.
    cdef const i64* a = p.x.ends
    cdef const i64* b = p.y.ends
    cdef Passage* passages = <Passage*>allocate(&s, p.x.runs + p.y.runs, sizeof(Passage))
    cdef Piece* log = <Piece*>kept.log.data
    cdef const Visit* visit = <Visit*>kept.visits.data + kept.visited - 1
    cdef i64 i = p.x.runs - 1, j = p.y.runs - 1, count = 0
    cdef Cell entry, leaving = Cell(p.x.size, p.y.size)
    cdef Edge bottom, left
    cdef double c, walk, corner, target, source = 0
    cdef bint from_below
    while i >= 0:
        while visit.i != i or visit.j != j:
            visit -= 1
        bottom = Edge(log + visit.bottom, log + visit.left - 1)
        left = Edge(log + visit.left, log + visit.stop - 1)
        c = local_cost(p, i, j)
        walk = c + p.costs.penalty
        corner, target = b[j] - a[i], leaving.column - leaving.row
        if target >= corner:
            from_below = find_source(bottom, left, corner, target, walk, &source)
        else:
            from_below = not find_source(left, bottom, -corner, -target, walk, &source)
            source = -source
        if from_below:
            entry = Cell(a[i], a[i] + <i64>source)
        else:
            entry = Cell(b[j] - <i64>source, b[j])
        if entry.row != leaving.row or entry.column != leaving.column:
            passages[count] = Passage(
                Cell(origin.row + entry.row, origin.column + entry.column),
                Cell(
                    origin.row + max(leaving.row - 1, a[i]),
                    origin.column + max(leaving.column - 1, b[j]),
                ),
                c,
            )
            count += 1
        leaving = entry
        i -= from_below
        j -= not from_below
    return pass_backwards(path, passages, count)


cdef int trace_moves(const Problem* p, Scratch s, Cell origin, Path* path) except -1 nogil:
    """Add the path through a table whose moves all fit in memory."""
    cdef Moves moves
    diagonal.sweep(p, &s, &moves)
    cdef Passage* passages = <Passage*>allocate(&s, p.x.runs + p.y.runs, sizeof(Passage))
    cdef i64 count = 0, i = p.x.runs - 1, j = p.y.runs - 1
    cdef Cell first, last, cell = Cell(p.x.size - 1, p.y.size - 1)
    cdef Move move
    last = cell
    while True:
        first = cell
        move = DIAGONALLY
        if cell.row or cell.column:
            move = diagonal.move_into(&moves, cell.row, cell.column)
        cell = Cell(cell.row - (move != ALONG_Y), cell.column - (move != ALONG_X))
        if cell.row < p.x.ends[i] or cell.column < p.y.ends[j]:
            passages[count] = Passage(
                Cell(origin.row + first.row, origin.column + first.column),
                Cell(origin.row + last.row, origin.column + last.column),
                local_cost(p, i, j),
            )
            count += 1
            if cell.row < 0:
                return pass_backwards(path, passages, count)
            i -= cell.row < p.x.ends[i]
            j -= cell.column < p.y.ends[j]
            last = cell
