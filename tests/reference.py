"""The plain DP that every fast path is held to, and seeded series to feed it."""

import math

import numpy as np

import rledtw

COSTS = ("squared", "absolute", "mismatch")
SIDED = "one_sided"  # the only cost that is not symmetric


def samples(x):
    array = x.decode() if isinstance(x, rledtw.Runs) else np.asarray(x, dtype=float)
    return array.reshape(len(array), -1)


def local_costs(a, b, cost, channel_weights=None):
    """The cost of each pair of values; channels are the last axis."""
    if callable(cost):
        return cost(a, b)
    if not isinstance(cost, str):
        return np.asarray(cost)[a.astype(int), b.astype(int)].sum(axis=-1)
    if cost == "mismatch":
        return (a != b).any(axis=-1).astype(float)
    terms = (a - b) ** 2 if cost == "squared" else np.abs(a - b)
    if cost == SIDED:
        terms = np.where(b < a, 4 * terms, terms)
    return (terms if channel_weights is None else terms * channel_weights).sum(axis=-1)


def capped(a, b):
    """A cost of the user's own, and 0 between some values that differ."""
    return np.minimum(np.abs(np.round(a) - np.round(b)).max(axis=-1), 3)


def band(m, n, window):
    radius = m + n if window is None else window
    return min(0, n - m) - radius, max(0, n - m) + radius


def table(
    x,
    y,
    window=None,
    cost="squared",
    penalty=0,
    steps="symmetric1",
    channel_weights=None,
    open_begin=False,
    open_end=False,
):
    """The least total up to each cell, worked out an antidiagonal at a time."""
    x, y = samples(x), samples(y)
    m, n = len(x), len(y)
    lo, hi = band(m, m if open_end and window is not None else n, window)
    cells = np.full((m + 1, n + 1), math.inf)
    cells[0, : n + 1 if open_begin else 1] = 0
    for i in range(m):
        own = slice(max(0, i + lo), i + hi + 1)
        cells[i + 1, 1:][own] = local_costs(x[i], y[own], cost, channel_weights)
    # Laid end to end, the cells of an antidiagonal are n apart.
    flat = cells.ravel()
    for both in range(m + n - 1):
        start = max(0, both - n + 1) * n + both
        stop = min(m - 1, both) * n + both + 1
        diagonal, up, left, own = (
            flat[start + at : stop + at : n] for at in (0, 1, n + 1, n + 2)
        )
        if steps == "symmetric2" and both:
            diagonal = diagonal + own
        own += np.minimum(diagonal, np.minimum(up, left) + penalty)
    return cells[1:, 1:]


def total(x, y, normalized=False, channels="together", **options):
    x, y, found = samples(x), samples(y), 0
    weights = options.pop("channel_weights", None)
    for own in [slice(None)] if channels == "together" else np.c_[: x.shape[1]]:
        options["channel_weights"] = weights and np.array(weights)[own]
        last = table(x[:, own], y[:, own], **options)[-1]
        found += float(last.min() if options.get("open_end") else last[-1])
    return found / (len(x) + len(y)) if normalized else found


def is_symmetric(cost="squared", open_begin=False, open_end=False, **options):
    return not (open_begin or open_end or (isinstance(cost, str) and cost == SIDED))


def finish(value, cost):
    return math.sqrt(value) if isinstance(cost, str) and cost == "squared" else value


def distance(x, y, **options):
    return finish(total(x, y, **options), options.get("cost", "squared"))


VALUES = {
    "binary": lambda rng, shape: np.indices(shape)[0] % 2 ^ rng.integers(2),
    "levels": lambda rng, shape: rng.integers(-1, 3, shape),
    "spikes": lambda rng, shape: (
        rng.integers(0, 3, shape) ** rng.integers(1, 11, shape)
    ),
    "tenths": lambda rng, shape: rng.integers(0, 4, shape) / 10,
    "noise": lambda rng, shape: rng.normal(size=shape),
    "drift": lambda rng, shape: rng.normal(size=shape).cumsum(axis=0),
    "wide": lambda rng, shape: (
        rng.normal(size=shape) * 10.0 ** rng.integers(-8, 8, shape)
    ),
}
LENGTHS = {
    "ones": lambda rng, k: np.ones(k, dtype=int),
    "equal": lambda rng, k: np.full(k, rng.integers(2, 7)),
    "even": lambda rng, k: 2 * rng.integers(1, 4, k),
    "short": lambda rng, k: rng.integers(1, 5, k),
    "mixed": lambda rng, k: np.where(rng.random(k) < 0.12, rng.integers(1, 45, k), 1),
    "long": lambda rng, k: rng.integers(1, 2 + 250 // k, k),
}


def vary(rng, series, options):
    """Perhaps add a penalty, and perhaps take a function or a table as the cost."""
    penalties = [0, 0, 0, 0, 1, 3, 50, 10**6, 0.1, 1e-3, 10 ** rng.uniform(-8, 8)]
    options = options | {"penalty": penalties[rng.integers(len(penalties))]}
    if rng.random() < 0.1 and sum(x.n_runs for x in series) < 300:
        options["cost"] = capped
    elif rng.random() < 0.15:
        options["cost"] = SIDED
    elif rng.random() < 0.15:
        states = rng.integers(2, 7)
        upper = np.triu(
            rng.integers(0, 30, (states, states)) / rng.choice([1, 1, 10]), 1
        )
        options["cost"] = upper + upper.T
        series = [
            rledtw.Runs(np.round(3 * x.values) % states, x.lengths) for x in series
        ]
    return series, options


def vary_kind(rng, channels, options):
    """Perhaps take other steps, normalise, warp the channels apart, or weigh them."""
    options = options | {
        "steps": str(rng.choice(["symmetric1", "symmetric2"])),
        "normalized": bool(rng.random() < 0.3),
        "channels": str(rng.choice(["together", "together", "apart"])),
    }
    if options["steps"] == "symmetric2":
        options["penalty"] = 0
    if isinstance(options["cost"], str) and options["cost"] != "mismatch":
        weights = rng.choice([0, 1, 2, 3, 0.5, 0.1, 1e-9, 1e7], channels).tolist()
        options["channel_weights"] = weights if any(weights) else None
    return options


def random_case(rng, most_runs=60, varied=False):
    """A made-up pair and options for it."""
    values = VALUES[rng.choice(list(VALUES))]
    channels = rng.choice([1, 1, 1, 2, 3])
    kinds = rng.choice(list(LENGTHS), 2)
    if rng.random() < 0.6:
        kinds[1] = kinds[0]
    most = rng.choice([3, 8, most_runs // 2, most_runs])
    pair = []
    for kind in kinds:
        k = rng.integers(1, most + 1)
        pair.append(rledtw.Runs(values(rng, (k, channels)), LENGTHS[kind](rng, k)))
    window = None
    if rng.random() < 0.4:
        window = int(rng.choice([0, 1, 2, 6, rng.integers(100)]))
    options = {"window": window, "cost": str(rng.choice(COSTS))}
    if varied:
        pair, options = vary(rng, pair, options)
    return *pair, options


def random_cases(seed, count, most_runs=60, varied=False):
    rng = np.random.default_rng(seed)
    return (random_case(rng, most_runs, varied) for _ in range(count))


def random_collection(rng):
    """Made-up series of equal or of like lengths, and options for them."""
    values = VALUES[rng.choice(list(VALUES))]
    channels, size = rng.choice([1, 1, 1, 2]), rng.choice([1, 3, 12, 40, 90])
    spread, longest = rng.choice([0, 0, 2, size]), rng.choice([1, 1, 3, 30, 600])
    size *= 1 + longest // 50
    series = []
    for _ in range(rng.choice([2, 9, 45]) if size < 100 else 4):
        k = 2 * size // (1 + longest) + 9
        x = rledtw.Runs(values(rng, (k, channels)), rng.integers(1, longest + 1, k))
        series.append(x[: size + rng.integers(spread + 1)])
    window = [None, 0, 1, 4, int(rng.integers(size + 1))][rng.integers(5)]
    options = {"window": window, "cost": str(rng.choice(COSTS))}
    return vary(rng, [*series, series[0]], options)


def best_slice(x, y, open_begin=False, open_end=False, **options):
    """The start and the stop in y of the best path that ends first, and then starts last."""
    x, y = samples(x), samples(y)
    last = table(x, y, open_begin=open_begin, open_end=open_end, **options)[-1]
    stop = last.argmin() + 1 if open_end else len(y)
    if not open_begin:
        return 0, stop
    return stop - 1 - table(x[::-1], y[:stop][::-1], **options)[-1].argmin(), stop


def search(query, series, k=None, cutoff=math.inf, **options):
    """The matches of a search, by trying every slice."""
    series = samples(series)
    slices = sorted(
        (total(query, series[start:stop], **options), stop, -start)
        for stop in range(1, len(series) + 1)
        for start in range(stop)
    )
    found, free = [], np.ones(len(series), dtype=bool)
    for value, stop, start in slices:
        value = finish(value, options.get("cost", "squared"))
        if free[-start:stop].all() and value <= cutoff:
            free[-start:stop] = False
            found.append((-start, stop, value))
    return found[:k]
