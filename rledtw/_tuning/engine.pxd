# Every hand-set number that steers the speed or the memory of the compiled engine, with its
# reason. None can make a result wrong. The fitted ones are in rates.py, and those of the
# vector loops in loops.h. Each is written as its own C name, which makes it a literal.

cdef extern from "loops.h":
    enum:
        DEPTH
        MAX_ROWS
        PARTS
        LONGEST_TILE
        NARROW_TILE
        CHESS_DEPTH
        HELD_VECTORS
        PRICED_TOGETHER
        MOST_PRICED
        PACK_VECTORS
        WIDEST_PACK
        PRICED_ROWS
        STACKED_ROWS
        MOST_PROFILES

cdef extern from *:
    # The dispatcher
    double WEIGHING "250.0"  # ns to measure a table and price the strategies
    double WORTH_PRUNING "2e4"  # ns of a sweep without a window, from which pruning may pay
    double TOO_QUICK_FOR_BOUNDS "2000.0"  # ns of a call that passes of bounds cannot beat
    double WORTH_INTEGERS "8000.0"  # ns of a sweep, from which integer lanes may pay
    double RESTATING "100.0"  # ns of a sweep for each run, from which it pays to search for a unit
    int SAMPLED_STEPS "16"  # about so many tell how rough a series is
    int SAMPLED_BLOCKS "32"  # so many tell the share of flicker
    double FEWEST_SAMPLED "960.0"  # blocks in a table that repays that look
    double FEWEST_IN_BAND "100.0"  # ... and in a band

    # Times over those that the rates are fitted to
    double PENALISED_CELL "1.1"  # one more addition
    double PENALISED_PIECE "1.8"  # pieces may fall, and there are more
    double LOOKED_UP_CELL "6.0"  # a table of costs needs a gather
    double PROFILED_CELL "2.0"  # ... or, in a tall strip, its profiles to be transposed
    double SPARED_BY_FLICKER "0.87"  # the share of a block's time in `frontier`
    double NEAREST_CACHE "32768.0"  # bytes, beyond which the row of a pack is slower
    double RAGGED "1.3"  # `boundary` on the spans of a pruned band, and `full` near one path
    double RAGGED_WITH_PENALTY "1.7"  # ... beside a `frontier` that the steps owed prune further

    # The pieces that `frontier` is expected to have in a block
    double FEWEST_PIECES "2.2"  # if the values jump about
    double PIECES_BY_DRIFT "0.15"  # more, over the roughness, as a piece outlives more blocks
    double MOST_BY_DRIFT "2.3"  # ... up to so many; `hybrid` notices the rest as it goes
    double RUNS_TO_SWELL "16.0"  # that both series need for that

    # Live logs
    int KEPT_DENSE "128"  # samples a run, up to which a template's row is kept as cells
    int TALL_RUN "200"  # samples, from which rays cross a run sooner than cells do
    int FEW_ROWS "3"  # up to which one row at a time is quicker than setting a strip up

    # A frontier that swells
    int PROBED_RUNS "32"  # of each series in a small trial, and twice as many in a second
    int PROBED_FOR_MEMORY "128"  # ... in one on which a refusal may rest
    int MOST_PROBED "512"  # ... and at most in one on the first runs, which takes an eighth of them
    double SWELLING "1.2"  # times the pieces in the second, from which they are taken to go on
    double CROSSINGS_KEPT "0.6"  # the most of a block's intersections that are pieces
    double YIELDING_PIECES "100.0"  # a block, below which `tree` cannot win
    double SWOLLEN_PIECE "4.0"  # ns, as those of long edges leave no branch to guess
    double TREE_MARGIN "0.9"  # the share of the time left that `tree` must promise, starting anew

    # Integers
    double DEAREST_IN_32 "4e6"  # if a usual move costs more, 32 bits hold hardly any tile
    double DEAREST_IN_16 "200.0"  # if it costs less, 16 bits hold most
    double DEAREST_MIXED "3200.0"  # ... and still about half
    enum: SHORTEST_TILE "256"  # steps that repay a tile's copying
    int UNMASKED_STEPS "128"  # ... and a tile of their own, between masked ones
    double GENTLE_SHARE "0.25"  # of 16 bits' range, that a long tile's first row may take
    int SLOTS_AN_EXTENT "32"  # columns of each group that share a known range
    int TALL_STRIPS "4"  # bands of a bound, from which integers repay their set-up
    int FINEST_DIVISION "16"  # of a unit, as a finer one leaves the lanes less range

    # Bands of cells
    int WIDE_ROW "4096"  # columns, from which the strips of a band keep step within the cache
    int BAND_STEP "1024"  # ... by so many at a time, which make one tile
    int BAND_ROWS "768"  # beside which passing the row to another core costs little
    int BANDS_A_ROUND "512"  # that are planned at once, after which all threads meet
    int STEADY_LAG "16"  # bands that pass no limit on if sums round, and so the most threads then
    double STRIP_STEP "5.0"  # ns, to tell whether threads pay

    # Boards
    double BOARD_SIDE "16.0"  # times the root of the row's width, as only sides are written out
    int LONGEST_BOARD "16384"  # rows, whose strips take 2 MB
    int SHORTEST_BOARD "64"  # samples a lane that repay the strips' straight ends
    int WINDOW_EDGES "1500"  # columns that the ends of strips are worth, on both sides of a window
    int MOST_STRETCHES "1024"  # across a row, as all pairs of them are looked at
    double LEAST_BOARDS "0.1"  # the share of a band that repays its having no borders
    double FEWEST_FOR_BOARDS "1e5"  # blocks in a table that repays a search for them
    double LARGEST_FOR_BOARDS "2e4"  # ... and cells in a mean block, which else is quicker whole

    # Threads on one problem
    double WORTH_A_HELPER "3e5"  # ns of work for each thread that repay starting and ending one
    double WORTH_A_TASK "2e4"  # ... and waking one
    double HALVED_SHARE "0.25"  # of a sweep that is pruned by blocks, which a second thread spares
    int YIELDS "2000"  # of a thread that waits, about a millisecond, before it sleeps
    int NAP "50000"  # ... for so many ns at a time

    # Single strategies
    int SHORTEST_VECTOR_SCAN "12"  # `boundary`: shorter scans go entry by entry
    int STAGE_STEPS "16"  # `diagonal` narrows to the vectors that matter after so many
    int STAGES_UNWATCHED "4"  # ... or looks at a cutoff, if all fit the registers
    int BITS_A_BLOCK "128"  # `kappa`: a larger bitmap of diagonals gives way to sorting
    enum: RADIX_BITS "8"  # ... whose buckets then fit the nearest cache
    double SORTING "4.0"  # ... and which takes so many times a listed diagonal for each block
    double EARLY_INTERSECTIONS "8.0"  # ... of a block, whose branches are guessed wrong
    int WIDEST_HOLE "16"  # `frontier`: pieces of room that are not worth a move
    enum: SCOUTS "12"  # `tree`: blocks ahead whose nodes are fetched, a level in each block
    double SCOUTED_FROM "1e6"  # ... once they take so many bytes, and miss the second cache
    double FAR_NODE "2.5"  # ... times as long for a node, if they miss the last one too
    double FEWEST_NODES "3.5"  # ... that a block touches,
    double NODES_A_LEVEL "1.7"  # ... and more for each doubling of its pieces
    double SCALAR_CELL "1.5"  # ns, in the plain DP among the baselines
    int SHORT_SEGMENT "8"  # `corridor`: samples, for a table of means that costs little
    double CORRIDOR_SURVIVORS "0.5"  # ... the share within its limit; more channels leave more
    double CORRIDOR_PASSES "1.5"  # ... the passes of a bound that its coarse path is worth

    # Whether `hybrid` prunes
    double SURVIVORS "0.15"  # the share of the table that pruning leaves to `frontier`
    double LOOSE_SURVIVORS "0.5"  # ... and to dense sweeps, or if long runs loosen the bound
    double MOSTLY_BOARDS "0.5"  # the share of flicker from which long runs are no pauses
    double PASSES "2.2"  # of the bounds, for `frontier`
    double DENSE_PASSES "3.3"  # ... and for dense sweeps, which need their spans ahead
    double BURSTY_GAIN "0.88"  # the share of the plain time that pruning bursts must promise
    double WIDE_WINDOW "0.075"  # the share of a series, from which bounds of blocks are near
    double PRUNING_SETUP "600.0"  # ns for all that goes with a pass of a bound
    double AT_STAKE "0.105"  # the share of the plain time that a pass which saves nothing may take
    double AT_STAKE_ON_A_GUESS "0.04"  # ... if the guess is often too low, and the sweep repeated
    double AT_STAKE_ON_NOISE "0.01"  # ... and on noise, where the failed sweep is hardly pruned
    double RUNS_ACROSS "3.0"  # a guess is often too low if so many longest runs span the window
    double DRIFTING "0.12"  # series drift if their roughness is less
    double NOISY "0.2"  # ... and are like noise if it is more
    double MOST_PRUNED_RUNS "4194304.0"  # of y, as the bounds of a band take 400 bytes for each
    double OWN_SETUP "150.0"  # ns to set a sweep up
    double MEASURING "5.0"  # ns a run, to measure a table under a window

    # Which engine `hybrid` takes
    double WORTH_A_WAY_OUT "3e3"  # ns of work, below which a swelling frontier does no harm
    double NEAR_FRONTIER "1.5"  # times the best engine, within which `frontier` may be taken
    double VAST_RUN "0.25"  # ... or the share of a series in one run
    double WITH_A_WAY_OUT "0.99"  # `hybrid`'s time over that engine's then, so that it wins
    double WITHOUT_A_WAY_OUT "1.05"  # ... and otherwise, so that it loses
    double WITHOUT_BORDERS "2.0"  # times as wide a row, as only `full` makes all use of borders
    double BANDS_SERVED "8.0"  # over so many at most, one-off work is spread
    double PATIENCE "1.25"  # times the time of cells, after which `frontier` gives a band up
    double PRUNED_PATIENCE "2.0"  # ... while pruning, which it follows more closely than cells
    double FAIR_TRIAL "0.125"  # the share of a band's budget that it may use in any case
    double CALMING "0.05"  # the share of a swelling that each dense band forgets, to try again
    double CHANGING_FORM "3.0"  # ns a column, to change the row's form
    int CELLS_A_PIECE "4"  # in a mean run, up to which a kept row is not worth fitting lines to
    int STRIPS_UNWATCHED "4"  # at least, between two looks at a cutoff, each of which ends a strip

    # Bounds by blocks
    double GUESS_MARGIN "1.005"  # on the upper bound under a window, whose path may leave it
    double WORTH_A_GUESS "1.4"  # a sure limit within this factor is better than the risk
    double BURST "8.0"  # a series has bursts if its longest run is so many mean ones
    double LONG_RUN "200.0"  # samples a run, beside which bursts are too short for LOWER to see
    double LOOSE "0.6"  # if LOWER reaches less of the upper bound, PER_RUN is worth a pass
    double ALL_KEPT_BYTES "2097152.0"  # a table that fits the second cache needs no checkpoints
    double CHECKPOINT_BYTES "16777216.0"  # beyond which a further level saves more than it costs
    int SMALLEST_FAN "16"  # checkpoints in a level, however long the rows
    int SUFFIX_ROWS "24"  # of the upper bound; more lower the limit little sooner

    # The coarse pass
    int SHORTEST_SEGMENT "72"  # mean samples, for a pass that is a small share of the sweep
    int MOST_SEGMENTS "4000"  # ... and for one that fits the cache
    double LEAST_TO_PRUNE "0.1"  # the share of the cells that counts, however many boards there are
    double FEWEST_SEGMENTS "70.0"  # in a coarse series that is of any use
    double FIRST_TOLERANCE "3.0"  # usual steps that a segment's range may have, at the first try
    double TOLERANCE_POWER "2.5"  # the count of segments falls about as this root of that
    double MOST_EXCESS "1.3"  # the factor within which the count of segments is near enough
    int CUTTING_TRIES "6"  # after which too few segments will do
    int MOST_BORDERS "256"  # as each ends a strip, and is trimmed
    int BORDER_WIDTH "1400"  # the most bounds of a border, so that all fit 3 MB
    int NARROWEST_BOUND "5"  # 2 ** so many columns, as finer ones gain nothing
    double COARSE_SURVIVORS "0.35"  # the share of the table that a coarse table leaves
    double BETWEEN_BOARDS "0.3"  # ... and more of the cells between boards, which cost little
    double COARSE_PASSES "9.0"  # of a bound over the coarse series, for all of the pass
    double COARSENING "20.0"  # ns a run, to cut the series
    double CORRIDOR_SEGMENTS "12.0"  # the usual width of the exact sweep near the coarse path
    double COARSE_TABLE_BYTES "3e6"  # of all borders

    # The narrow pass
    double NARROW_CELL "0.42"  # times a cell in doubles
    double USUAL_BY_RUNS "0.6"  # the share of its estimate that a sweep on runs takes on meters
    double FIRST_MARGIN "4e-5"  # the share of the total that floats are first guessed to have lost
    double WIDER_MARGIN "8.0"  # ... and so many times as much at each further try

    # Alignments
    double MOST_TRACED "65536.0"  # blocks whose edges are kept, in a few MB
    double MOST_LOGGED "524288.0"  # ... and their pieces
    double MOST_MOVES "4194304.0"  # cells a lane whose moves are kept, at two bytes each
    double RECORDED_MOVE "0.26"  # ns a cell that `diagonal` takes to keep those
    double SURELY_FEW_MOVES "1e6"  # ns of a sweep that cannot have so many
    double PRUNED_TRACE "0.5"  # the share of a sweep that a trace through edges is pruned to,
    double FEWEST_PRUNED "2000.0"  # ... given so many blocks and no window
    double SPLIT_SWEEPS "3.2"  # that splitting a table is worth
    double PRUNED_SPLIT_SWEEPS "1.9"  # ... if its total is known, which prunes them
    double SPLIT_SETUP "8000.0"  # ns besides
    int USUAL_PARTS "64"  # of one split, as each costs a backward sweep
    int MOST_PARTS "4096"  # ... under a window, whose rows are short
    int FEWEST_PARTS "8"  # ... as each level of splits costs one more sweep
    double TRACED_RUN "400.0"  # ns for the parts, to tell whether threads pay
    int MOST_LINES "1048576"  # in all kept rows besides the middle one, which is 32 MB

    # Search
    int FIRST_CHUNK "32"  # runs of the log, after which the first matches limit the rest
    int LAST_CHUNK "2048"  # ... doubling up to so many, which repay any set-up
    int TIGHT_CHUNK "1024"  # ... and so many under a limit that needs no first matches
    enum: ROUND_CHUNKS "64"  # that are planned at once, after which all threads meet
    double SEARCHED_BLOCK "3.0"  # ns, to tell whether threads pay
    int THINNED_FROM "512"  # runs of a query, from which a thinned search is a small share
    int THINNED_QUERY "128"  # ... whose samples are about so many, to keep its shape
    double CLEAR_MATCH "0.25"  # the share of the last match's cost, under which one is taken first
    int CHUNK_OVERLAPS "4"  # a chunk's runs over those that it sweeps again,
    double FALLING_FAST "0.8"  # ... unless the last chunk took the limit under this share
    int MANY_RUNS "64"  # a query of fewer does not repay the set-up of further chunks
    int LOOKING_FURTHER "4"  # times as far for a start, or in so many times the gaps, at each try

    # Collections
    int DENSITIES "16"  # classes of runs a sample, within which series share packs
    double ENVELOPE_BYTES "134217728.0"  # for a whole batch, beyond which bins get wider
    double LONGEST_MEAN_RUN "24.0"  # for which a vector loop over samples beats one over runs
    double LONGEST_WITHOUT_WINDOW "6.0"  # ... where one bin is as tight
    double BINS_A_RUN "2.0"  # so that bins cost about as much as the runs
    double BINS_IN_REACH "8.0"  # finer ones gain next to nothing
    double BOUND_CALL "25.0"  # ns to bound a pair,
    double BOUND_VALUE "0.3"  # ... and for each value
    double SURVIVOR_BOUNDS "6.0"  # times as long, to queue and pack a pair that the bounds leave
    double BENEFIT_OF_DOUBT "3.0"  # rows in which bounds count as perfect, before any is tried
    double ALONE_DISCOUNT "0.5"  # a pair that goes alone is given up sooner than a pack
    double LEFT_BY_WARPING "0.03"  # of the unwarped cost, in a guess at the nearest column
    int FIRST_ALONE "3"  # after so many more than k pairs, a cutoff is near its last

    # Memory and interruption
    int CHUNK "65536"  # the longest stretch of a loop between two calls of `tick`
    double POLLING "1e7"  # ns between two looks for Ctrl-C, each of which takes the GIL
    int SMALL_MEMORY "33554432"  # bytes, below which nobody asks how much the machine has
    int KEPT_BYTES "16777216"  # of an idle thread, which spare short calls their page faults
    enum: KEPT_THREADS "4"  # ... for so many
    int FLAT_STRETCH "128"  # samples that are tested for being flat at once
