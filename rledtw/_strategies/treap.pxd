# The arcs of an edge, in a treap that passes changes down only when it is walked.

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from rledtw._core.numbers cimport RANGE_OF_DOUBLES
from rledtw._core.problem cimport greater, i64
from rledtw._core.scratch cimport Buffer, reserve
from rledtw._strategies.arcs cimport Arc, Change, Line, away, follow_by, no_change, shorten

cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address)
    #endif
    """
    void prefetch(const void* address) noexcept nogil

ctypedef uint32_t Link  # a node's place; 0 is none


cdef struct Node:
    Change change  # for this arc and all below it
    double steepest[2]  # the greatest chord among those, with that change
    Link child[2]
    double ends[2]
    Line outer[2]  # the lines that give the value at each end
    double chord[2]  # the rise over the length, away from each end
    Link inner  # a spare node, whose `outer` holds any further lines
    uint32_t priority


# A node, and the diagonals that it spans with all below it.
cdef struct Tree:
    Link root
    double ends[2]


# It runs down a tree ahead of a walk, so that the walk finds its nodes in the cache.
cdef struct Scout:
    Link at
    double diagonal


cdef struct Forest:
    Node* nodes
    Buffer* buffer
    i64 used
    Link free  # a list, through `inner`
    uint64_t seed
    double grain  # of which all costs are multiples, or 0
    i64 touched  # nodes
    double found  # the value at the last split


cdef inline int make_room(Forest* f) except -1 nogil:
    """See to it that the next step finds the few nodes that it may need."""
    if (f.used + 8) * sizeof(Node) > f.buffer.size:
        if f.used >> 31:
            with gil:
                raise MemoryError('method="tree" has more arcs than it can count')
        reserve(f.buffer, f.used + f.used // 4 + 64, sizeof(Node))
    f.nodes = <Node*>f.buffer.data
    return 0


cdef inline int open_forest(Forest* f, Buffer* buffer, double grain) except -1 nogil:
    """Start with no arcs."""
    f[0] = Forest(NULL, buffer, 1, 0, 0, grain, 0, 0)
    make_room(f)
    memset(f.nodes, 0, sizeof(Node))
    f.nodes.steepest[0] = f.nodes.steepest[1] = -INFINITY
    return 0


cdef inline Link new_node(Forest* f) noexcept nogil:
    """A node with nothing in it yet."""
    cdef Link link = f.free
    if link:
        f.free = f.nodes[link].inner
        return link
    link, f.used = f.used, f.used + 1
    f.nodes[link].child[0] = f.nodes[link].child[1] = 0  # for a scout that strays here
    return link


cdef inline void drop(Forest* f, Link link) noexcept nogil:
    """Give back a node that is in no tree."""
    cdef Link inner = f.nodes[link].inner
    f.nodes[inner if inner else link].inner = f.free
    f.free = link


cdef inline double chord_of(const Forest* f, double rise, double length) noexcept nogil:
    """With a grain it is rounded down to that, and then stays exact under all changes."""
    cdef double whole, chord = rise / length
    if not fabs(chord) < RANGE_OF_DOUBLES * f.grain:
        return chord
    whole = floor(chord / f.grain) * f.grain
    return whole - f.grain * (whole * length > rise)


cdef inline void gather(Forest* f, Node* node) noexcept nogil:
    """Find the steepest chords below a node that has no change left."""
    cdef int end
    for end in range(2):
        node.steepest[end] = greater(
            node.chord[end],
            greater(f.nodes[node.child[0]].steepest[end], f.nodes[node.child[1]].steepest[end]),
        )


cdef inline void load(const Forest* f, Link link, Arc* arc) noexcept nogil:
    """The arc of a node that has no change left."""
    cdef const Node* node = f.nodes + link
    cdef int end
    arc.count = 4 if node.inner else 2
    for end in range(2):
        arc.ends[end], arc.lines[end] = node.ends[end], node.outer[end]
        if node.inner:
            arc.lines[2 + end] = f.nodes[node.inner].outer[end]


cdef inline Link store(Forest* f, const Arc* arc) noexcept nogil:
    """A tree of one tidy arc."""
    cdef Link link = new_node(f)
    cdef Node* node = f.nodes + link
    cdef int end, last = arc.count - 1
    cdef double rise = arc.lines[last].at[1] - arc.lines[0].at[0]
    f.seed = f.seed * 6364136223846793005ULL + 1442695040888963407ULL
    node.change, node.priority = no_change(), f.seed >> 32 | 1
    node.inner = new_node(f) if last > 1 else 0
    for end in range(2):
        node.child[end], node.ends[end], node.outer[end] = 0, arc.ends[end], arc.lines[end * last]
        node.chord[end] = chord_of(f, away(end, rise), arc.ends[1] - arc.ends[0])
        node.steepest[end] = node.chord[end]
        if node.inner:
            f.nodes[node.inner].outer[end] = arc.lines[last - 1 if end else 1]
    return link


cdef inline void change_all(Node* node, const Change* change, double base) noexcept nogil:
    """Note a change to a whole tree, as `follow_by` takes it."""
    follow_by(&node.change, change, base)
    node.steepest[0] += change.rise[0] - change.rise[1]
    node.steepest[1] += change.rise[1] - change.rise[0]


cdef inline void raise_lines(
    Line* lines, const Change* change, double base, double length
) noexcept nogil:
    """Add a change's straight part to two lines."""
    cdef int at
    for at in range(2):
        lines[at].at[0] += base + change.rise[1] * length
        lines[at].at[1] += base + change.rise[0] * length
        lines[at].slope += change.rise[0] - change.rise[1]


cdef inline Node* settle(Forest* f, Tree tree) noexcept nogil:
    """Apply the root's change to its own arc, and pass it on. Give the root."""
    cdef Node* node = f.nodes + tree.root
    cdef Change change = node.change
    cdef double slope, base = change.base, length = node.ends[1] - node.ends[0]
    cdef double[2] ray_ends
    cdef int end
    f.touched += 1
    node.change = no_change()
    for end in range(2):
        change_all(
            f.nodes + node.child[end], &change,
            change.base + change.rise[1 - end] * away(end, tree.ends[1 - end] - node.ends[end]),
        )
        base += change.rise[end] * away(end, node.ends[end] - tree.ends[end])
    for end in range(2):
        ray_ends[end] = node.outer[end].at[end] + base + change.ray[end] * length
        node.chord[end] += change.rise[end] - change.rise[1 - end]
    raise_lines(node.outer, &change, base, length)
    if node.inner:
        raise_lines(f.nodes[node.inner].outer, &change, base, length)
    for end in range(2):
        slope = change.ray[end] - change.rise[1 - end]
        if slope < away(end, node.outer[end].slope):
            node.outer[end].at[1 - end], node.outer[end].slope = ray_ends[end], away(end, slope)
    return node


cdef inline Tree below(Tree tree, const Node* root, int end) noexcept nogil:
    """The part of a tree that lies between its root and one end."""
    tree.root, tree.ends[1 - end] = root.child[end], root.ends[end]
    return tree


cdef inline Link join(Forest* f, Tree lower, Tree upper) noexcept nogil:
    """One tree of two that meet."""
    cdef Node* node
    if not lower.root or not upper.root:
        return lower.root | upper.root
    if f.nodes[lower.root].priority > f.nodes[upper.root].priority:
        node = settle(f, lower)
        node.child[1] = join(f, below(lower, node, 1), upper)
    else:
        node = settle(f, upper)
        node.child[0] = join(f, lower, below(upper, node, 0))
    gather(f, node)
    return node - f.nodes


cdef inline Link hang(Forest* f, Link parent, int end, Link child) noexcept nogil:
    """Put a tree below a settled node, or above if it is new and has to be. Give the root."""
    cdef Node* node = f.nodes + parent
    cdef Node* other = f.nodes + child
    if other.priority <= node.priority:
        node.child[end] = child
        gather(f, node)
        return parent
    node.child[end], other.child[1 - end] = other.child[1 - end], parent
    gather(f, node)
    gather(f, other)
    return child


cdef inline void split(Forest* f, Tree tree, double diagonal, Link* parts) noexcept nogil:
    """Write the trees below and above a diagonal, and note the value there."""
    cdef Arc arc, part
    cdef Tree[2] halves
    cdef Node* node = settle(f, tree)
    cdef int end = diagonal >= node.ends[1]
    if end or diagonal <= node.ends[0]:
        if diagonal == node.ends[end]:
            f.found, parts[end], parts[1 - end] = node.outer[end].at[end], node.child[end], 0
        else:
            split(f, below(tree, node, end), diagonal, parts)
        parts[1 - end] = hang(f, tree.root, end, parts[1 - end])
        return
    load(f, tree.root, &arc)
    halves[0], halves[1] = below(tree, node, 0), below(tree, node, 1)
    drop(f, tree.root)
    for end in range(2):
        part = arc
        shorten(&part, 1 - end, diagonal)
        tree.root, tree.ends = store(f, &part), part.ends
        parts[end] = join(f, tree, halves[1]) if end else join(f, halves[0], tree)
    f.found = part.lines[0].at[0]


cdef inline Link take_arc(Forest* f, Tree tree, int end, Arc* arc) noexcept nogil:
    """Remove the arc at one end of a tree, and write it. Give what is left."""
    cdef Node* node = settle(f, tree)
    cdef Link rest = node.child[1 - end]
    if node.child[end]:
        return hang(f, tree.root, end, take_arc(f, below(tree, node, end), end, arc))
    load(f, tree.root, arc)
    drop(f, tree.root)
    return rest


cdef inline double first_steep(Forest* f, Tree tree, int end, double slope) noexcept nogil:
    """Going away from one end, where the first arc begins whose chord is so steep."""
    cdef Node* node
    while True:
        node = settle(f, tree)
        if f.nodes[node.child[end]].steepest[end] >= slope:
            tree = below(tree, node, end)
        elif node.chord[end] < slope and node.child[1 - end]:
            tree = below(tree, node, 1 - end)
        else:
            return node.ends[end]


cdef inline void step_down(const Forest* f, Scout* scout) noexcept nogil:
    """Ask for the next node. The tree may have changed meanwhile, which does no harm."""
    cdef const Node* node = f.nodes + scout.at
    cdef int end = scout.diagonal > node.ends[0]
    cdef const Node* other = f.nodes + node.child[1 - end]
    scout.at = node.child[end]
    node = f.nodes + scout.at
    prefetch(other)
    prefetch(&other.steepest[1])
    prefetch(node)
    prefetch(node.ends)
    prefetch(node.chord)
    prefetch(&node.priority)
