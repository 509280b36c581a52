"""The hand-set numbers of `motifs`, with their reasons.

A match's "share" is its distance over that of the query to its best constant, squared unless
the values are labels. A flat stretch has a share of 1 or more.
"""

# Slices to try
BAND = 4  # the most by which the lengths in one sketch differ, as a factor
SAMPLES = 64  # that a sketch keeps of its shortest length,
FEW_SAMPLES = 16  # ... and one that averages more noise out, if those show no motif
BLOCK = 3  # longest lengths with one idle value, taken from three such blocks
MOST_BLOCKS = 1000  # which bounds the time for those
RANKS = (0, 0.25, 0.5, 0.75, 0.9, 0.99)  # quantiles of the activity, as thresholds,
LEVELS = (1e-3, 1e-2, 0.1, 0.3)  # ... and shares of the last of those
FLICKER = 0.005  # of that last level's height, up to which a change is the meter's own
PAUSES = (0, 0.05, 0.15, 0.45, 1, 2)  # of the shortest length, that episodes bridge
GRAIN = 8  # parts of that length, within which two episodes count as the same
MOST_TRIED, FEWEST_TRIED = 200, 40  # slices in play in a sketch
SWEPT = 4e9  # pairs of runs for all of those, unless they are the fewest
SQUARE = 0.25  # of a burst's activity; if its own variation is less,
MARGIN = 0.05  # ... it gets this much of its length on both sides, and not just a sample or two

# What the occurrences agree on
VOTERS = 15  # of the best matches
AGREEING = 0.5  # the most that they differ, as a share of the query's activity
BASE = 0.8  # the quantile of the activity around them that is taken for a base load,
FAINT = 0.1  # ... but at most this share of the query's peak, as all may be pattern
CORE = 0.02  # of the agreed activity, on both sides, that is kept only if it joins on
PAUSE = 0.5  # the agreement that pays for bridging a sample without any
FILLED = 0.7  # of the shortest length, which the agreed stretch must have
CROWDED = (
    0.4  # of a slice's activity, within its length on both sides, for a periodic log
)

# Where the matches end
FARTHEST = 0.8  # the share up to which a sketch is searched
BEYOND = 0.9  # ... and that which stands for the next match past it
NEAR = 0.35  # the greatest share of an occurrence in a sketch
BLUR = 0.02  # added to shares, as smaller ones differ by the sketch's rounding
JUMP = 0.3  # the least logarithm of a factor between two shares that ends a motif
WIDE = 0.6  # ... and that which ends it at once, so that like machines stay apart
SURPRISE = 2  # the least jump times the matches before it, as random walks have less
NOISE = 10_000  # runs that are made up to see how often chance matches
WALK = 100_000  # ... and samples of a random walk, which meets the query's level less often
WANDERING = 1.4  # times as far in four times the time, where a random walk has 2
ODDS = 3  # times as often as that, a motif must occur
FREE = 0.75  # of a match in a sketch, which no other motif or series may have
LOOK = 1.5  # times the share of the sketch's worst occurrence, up to which the log is searched
STRAY = 2  # of a jump, for each factor e by which its count is not the sketch's
NOT_FLAT = 0.95  # the greatest share of an occurrence in the log, which noise raises
