# Nanoseconds for one of each thing that a strategy does. `_tuning/rates.py` has the
# fitted numbers, and `cost_model.pyx` counts the things.
#
# `call` is paid once, and `run` for each run of x. Names that end in `channel` are
# paid only by series of several channels.


cdef struct FullRates:
    double call
    double slot  # a sample of y or a diagonal, written before the sweep
    double expanded_run  # of y
    double step  # of the wavefront
    double masked_step  # on top, where it may leave the window
    double step_channel
    double row
    double run


cdef struct DiagonalRates:
    double call
    double sample  # of either series, written before the sweep
    double expanded_run  # of either series, unless all its runs are single samples
    double step
    double vector  # in a step
    double vector_channel
    double staged_step  # on top, if the vectors are too many for the registers


cdef struct PackRates:
    double call  # for a whole pack, as are the others
    double row
    double cell
    double cell_channel
    double far_cell  # on top, in a row too long for the nearest cache


cdef struct BoundaryRates:
    double call
    double diagonal
    double block
    double entry
    double scalar_entry  # on top, in a scan too short for vectors
    double block_channel
    double run


cdef struct KappaRates:
    double call
    double listed  # a word, a key or a diagonal, while the diagonals are listed
    double block
    double intersection
    double early_intersection  # on top, for the first few of each block
    double block_channel
    double run


cdef struct FrontierRates:
    double call
    double prepared_run  # of either series
    double block
    double piece
    double block_channel
    double run


cdef struct BinaryRates:
    double call
    double prepared_run  # of the series that has more
    double surplus_run  # that it has over the other
    double run


cdef struct BoundRates:
    double call
    double prepared_run  # of either series
    double step
    double step_channel
    double run


cdef struct Rates:
    FullRates full
    DiagonalRates diagonal
    PackRates pack
    BoundaryRates boundary
    KappaRates kappa
    FrontierRates frontier
    BinaryRates binary
    BoundRates bound
