"""The hand-set numbers by which Python code shares work out, with their reasons."""

TILES_A_WORKER = 32  # so that uneven tiles end at about the same time
SHORTEST_TILE = 5e5  # ns that repay handing a tile out
LONGEST_SIDE = 1024  # series, which keeps a tile's result within 8 MB
CACHED_PAIRS = 2**16  # of a tile on a thread, whose result then stays in the cache
QUERIES_A_TILE = 32  # over which the candidates' envelopes are spread
SHARES_A_WORKER = 2  # of the candidates, if there are too few queries
QUERY_TILES_A_WORKER = 4  # for which a tile takes fewer queries
LONGEST_QUERY = 16  # orders, as bounds make a query far shorter than predicted
MOST_CANDIDATES = 256 * LONGEST_SIDE  # in a tile, which bounds its envelopes
WORTH_A_THREAD = 5e5  # ns that repay starting one
THREAD_ORDER = 1e8  # ns at most, so that a bar moves
DASK_ORDER = 5e9  # ns at most, beside which the scheduler costs little
QUEUED_A_THREAD = 4  # tasks, so that no worker waits
FEWEST_THREADS = 4  # that tiles are cut for, as a cluster may yet grow
RECOUNT = 0.25  # seconds between two counts of a cluster's threads
PARCEL = 4_000_000  # bytes in one task; Dask warns of more than 10 MB
ALIGNING = 3  # times as long as a distance
WORTH_WATCHING = 2e8  # predicted ns; below this, tqdm is not even loaded
NANOSECONDS_A_BLOCK = 10  # of a search, for that prediction
NANOSECONDS_A_BYTE = 5  # ... and of a file
BLOCK = 1 << 21  # letters that pandas gets at once, beside which its call costs little
ROWS = 1 << 17  # in a batch of a frame, which bounds its copies
AT_ONCE = 1 << 16  # rows that are worked on together, within the cache
THIN_FROM = 100_000  # changes, from which dropping unseen ones saves memory
WRITTEN_AT_ONCE = 1 << 14  # numbers that become text together, which bounds its memory
CONVERTED_AT_ONCE = 1 << 20  # values, which bounds the copy of an array

# Live logs
PIECES_KEPT = 64  # of a log, before they are joined
ROUGH_QUERY = 150  # samples that a Matcher thins a query to, if it has more runs
GLANCE_AFTER = 0.25  # of that query's length, between two searches in the thinned log
IDLE_WAIT = 2  # lengths of it between real searches, while those find nothing,
LONGEST_WAIT = 6  # ... and at most
KEPT_QUERIES = 4  # lengths of it that are kept untested, unless a penalty allows fewer

# The states of a Tracker
OFF = 0.01  # without a threshold, a machine rests under this share of its peak
# A rest is no pause until it outlasts the template's by a slack. That is this share of the
# templates' median length, but at least so many samples.
SLACK, LEAST_SLACK = 0.01, 3
REACH = 2  # a template's rest counts if it is at most so many slacks ahead
NEAR_END = 3  # within so many slacks of its end, a rest of as many ends the cycle
