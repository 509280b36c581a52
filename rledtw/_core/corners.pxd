# A warping path as its corners, and how blocks are added to it.

from libc.math cimport fabs

from rledtw._core.problem cimport i64


cdef struct Cell:
    i64 row
    i64 column


# The ends and the turning points of a path.
cdef struct Path:
    Cell* corners
    i64 count
    double total


# The cells in which a path enters and leaves a block.
cdef struct Passage:
    Cell first
    Cell last
    double c


cdef inline int pass_backwards(Path* path, const Passage* passages, i64 count) noexcept nogil:
    """Add some passages, which are listed from the last to the first. Give True."""
    while count:
        count -= 1
        pass_through(path, passages[count])
    return True


cdef inline void pass_through(Path* path, Passage passage) noexcept nogil:
    """Cross a block diagonally as far as possible, then straight."""
    cdef i64 rows = passage.last.row - passage.first.row
    cdef i64 columns = passage.last.column - passage.first.column
    cdef i64 both = min(rows, columns)
    go_to(path, passage.first)
    go_to(path, Cell(passage.first.row + both, passage.first.column + both))
    go_to(path, passage.last)
    path.total += passage.c * (max(rows, columns) + 1)


cdef inline double straight_steps(const Path* path) noexcept nogil:
    """How many steps of a path are not diagonal."""
    cdef const Cell* corner = path.corners
    cdef double steps = 0
    while corner + 1 < path.corners + path.count:
        steps += fabs((corner[1].row - corner.row) - (corner[1].column - corner.column))
        corner += 1
    return steps


cdef inline int heading(const Cell* here, const Cell* there) noexcept nogil:
    """A number for each direction, and 0 for none."""
    return 2 * (there.row > here.row) + (there.column > here.column)


cdef inline void go_to(Path* path, Cell cell) noexcept nogil:
    """Go straight on to a cell."""
    cdef Cell* after = path.corners + path.count
    if path.count and not heading(after - 1, &cell):
        return
    if path.count > 1 and heading(after - 2, after - 1) == heading(after - 1, &cell):
        path.count -= 1
    path.corners[path.count] = cell
    path.count += 1
