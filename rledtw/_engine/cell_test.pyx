"""The quick test that sends short series and narrow windows straight to a sweep of cells.

Measuring a table and pricing every strategy takes longer than such a pair does. The
test needs only the sizes, the window and the numbers of runs. Collections share it:
a pair that passes has the bits of the plain DP, so it may share a vector with others.
"""

cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.diagonal as diagonal
cimport rledtw._strategies.frontier as frontier
from rledtw._core.problem cimport lesser
from rledtw._model.cost_model cimport Estimate, estimate_cells, total_time
from rledtw._model.shape cimport Shape, dense_shape
from rledtw._tuning.engine cimport WEIGHING, WORTH_PRUNING


cdef CellTest cell_test(const Costs* costs, i64 m, i64 n, i64 diagonals) noexcept nogil:
    """The test for series of m and n samples, in either order, and a window so wide."""
    cdef Shape shape
    cdef Estimate by_rows, by_diagonals
    cdef CellTest test
    dense_shape(&shape, costs, min(m, n), max(m, n), diagonals)
    estimate_cells(&shape, &by_rows)
    diagonal.estimate(&shape, &by_diagonals)
    test.time = lesser(total_time(&by_rows), total_time(&by_diagonals))
    test.by_diagonals = total_time(&by_diagonals) < total_time(&by_rows)
    test.a_call = WEIGHING + frontier.rate.call
    # A path crosses about a block for each run, and without a window all blocks count.
    test.a_run = frontier.rate.block + 2 * frontier.rate.piece
    test.a_block = 0
    if not shape.windowed:
        test.a_block = boundary.rate.block
        if test.time > WORTH_PRUNING:
            test.a_run = test.a_block = 0
    return test
