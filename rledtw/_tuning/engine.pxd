cdef extern from *:
    # How many times as long these take with a penalty.
    const double PENALISED_CELL "1.1"
    const double PENALISED_PIECE "1.8"
    # ... and on top of that in `rounded`, whose costs have a weight.
    const double WEIGHTED_CELL "1.15"
    # ... and with a table of costs.
    const double LOOKED_UP_CELL "6.0"
    # A step in integers, with its share of the copying, over one in doubles; and the steps
    # that it is worth to begin a tile.
    const double TALL_STEP "1.1"
    const double TILE_STEPS "40.0"
    # The share of its time that `frontier` is spared in a block of flicker.
    const double SPARED "0.87"
    const double NEAREST_CACHE "32768.0"  # bytes
    # The share of the table that is expected to be within the limit that `corridor` finds.
    # That is for one channel. With more, all cells cost more alike, and fewer are dropped.
    const double CORRIDOR_SURVIVORS "0.5"
    # ... and to be left by a coarse table.
    const double COARSE_SURVIVORS "0.35"
    # The passes of a bound that a coarse pass's coarse series is worth.
    const double COARSE_PASSES "9.0"
    const double COARSENING "50.0"  # nanoseconds a run
    const double CORRIDOR_SEGMENTS "12.0"  # its usual width
    const double FEWEST_SEGMENTS "70.0"  # in a coarse series that is of any use
    const double COARSE_TABLE_BYTES "3000000.0"
    # A series has bursts if its longest run is this many times the mean one.
    const double BURST "8.0"
    # If a usual move costs more, 32 bits hold hardly any tile; and if less, 16 hold most.
    const double DEAREST_IN_32 "4e6"
    const double DEAREST_IN_16 "200.0"
