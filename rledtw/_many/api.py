"""`pdist`, `cdist` and `nearest`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options
from rledtw._many.pools import Place
from rledtw._many.tiles import PairTile, Task, TileWork, as_slice
from rledtw._series import penalties
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.costs import Collections, Cost, Weights, Window
from rledtw._system import checks, memory


def pdist(
    X: Any,
    method: str = "auto",
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float | str = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    cutoff: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    out: Floats | None = None,
    client: Any = None,
) -> Floats:
    """The distance of each pair in a collection, in SciPy's condensed order.

    Parameters
    ----------
    X
        A sequence of series, which may differ in length; a 2-D array or frame with
        one a row; or a 3-D array of (series, time, channels).
    method, window, cost, penalty, steps, normalized, channels, channel_weights, cutoff
        As for `distance`. penalty="auto" is that of `rledtw.sklearn.KMedoids`, for the
        last collection of the call.
    open_begin, open_end
        Only for `cdist` and `nearest`, as the distance is then not symmetric.
    workers
        The number of threads; by default, the cores that this process may use, or
        OMP_NUM_THREADS. With fewer pairs than that, each pair gets several.
        It never changes the result.
    progress
        Whether to show a bar; by default, for long work on a terminal or in a
        notebook.
    out
        A float64 array or memory map to fill and return.
    client
        A dask.distributed client whose workers do the job, instead of threads.

    >>> pdist([[0, 1], [0, 0, 1], [3]], cost="absolute").tolist()
    [0.0, 5.0, 8.0]
    """
    options = penalties.options_before(locals())
    options.require_symmetry("pdist")
    place = Place(workers, progress, client)
    given = Collections(options, X=X)
    (count,) = given.counts
    result = _output(out, (math.comb(count, 2),))
    options, (series,) = _encoded(given, penalty)

    def store(tile: PairTile, values: Floats) -> None:
        for i, row in zip(tile.rows, values, strict=True):
            first, stop = max(tile.columns.start, i + 1), tile.columns.stop
            base = i * count - (i + 1) * (i + 2) // 2
            result[base + first : base + stop] = row[first - tile.columns.start :]

    place.run(TileWork(Task(options, ("X", "X")), series, series, True, store))
    return result


def cdist(
    X: Any,
    Y: Any,
    method: str = "auto",
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float | str = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    cutoff: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    out: Floats | None = None,
    client: Any = None,
) -> Floats:
    """The distance of each series in X to each in Y, of shape (len(X), len(Y)).

    The collections and options are as for `pdist`.

    >>> cdist([[0, 1], [0, 0, 1]], [[3]], cost="absolute").tolist()
    [[5.0], [8.0]]
    """
    options = penalties.options_before(locals())
    place = Place(workers, progress, client)
    given = Collections(options, X=X, Y=Y)
    result = _output(out, given.counts)
    options, (rows, columns) = _encoded(given, penalty)

    def store(tile: PairTile, values: Floats) -> None:
        result[as_slice(tile.rows), as_slice(tile.columns)] = values

    place.run(TileWork(Task(options, ("X", "Y")), rows, columns, False, store))
    return result


def nearest(
    queries: Any,
    X: Any,
    k: int = 1,
    method: str = "auto",
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float | str = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    cutoff: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    client: Any = None,
) -> tuple[Floats, Ints]:
    """The k series in X that are nearest to each query, exactly.

    Gives (distances, indices), each of shape (len(queries), k), nearest first.
    Ties go to the lower index. Places that `cutoff` leaves empty have the
    distance `inf` and the index `len(X)`, as in SciPy's trees. The collections
    and options are as for `pdist`.

    >>> nearest([[0, 0, 2]], [[5], [0, 2, 2], [0, 2]], k=2)[1].tolist()
    [[1, 2]]
    """
    k = checks.as_count(k, "k", 1)
    options = penalties.options_before(locals())
    place = Place(workers, progress, client)
    given = Collections(options, queries=queries, X=X)
    if k > given.counts[1]:
        raise ValueError(f"k is {k}, but X holds only {given.counts[1]} series")
    options, (rows, columns) = _encoded(given, penalty)
    return find_nearest(Task(options, ("queries", "X"), k), rows, columns, place)


def find_nearest(
    task: Task, rows: list[Encoded], columns: list[Encoded], place: Place
) -> tuple[Floats, Ints]:
    k, count = task.neighbours or 1, len(columns)
    shape = len(rows), k
    memory.require(
        16 * math.prod(shape), f"a result of shape {shape}", "ask for fewer neighbours"
    )
    distances, indices = np.full(shape, np.inf), np.full(shape, count, dtype=np.int64)

    def store(tile: PairTile, found: tuple[Floats, Ints]) -> None:
        own = as_slice(tile.rows)
        places = np.where(found[0] < np.inf, found[1] + tile.columns.start, count)
        values = np.hstack([distances[own], found[0]])
        places = np.hstack([indices[own], places])
        best = np.lexsort((places, values))[:, :k]
        distances[own] = np.take_along_axis(values, best, axis=1)
        indices[own] = np.take_along_axis(places, best, axis=1)

    place.run(TileWork(task, rows, columns, False, store))
    return distances, indices


def _encoded(given: Collections, penalty: Any) -> tuple[Options, list[list[Encoded]]]:
    """penalty="auto" is taken from the last collection, so that queries do not sway it."""
    options, groups = given.encode()
    if penalties.is_auto(penalty) and all(groups):
        known = given.series[-given.counts[-1] :]
        own = penalties.for_groups(known, given.options, "the collection")
        options = options.but(penalty=own)
    return options, groups


def _output(out: Floats | None, shape: tuple[int, ...]) -> Floats:
    if out is None:
        count = math.prod(shape)
        memory.require(
            8 * count,
            f"a result of {count:,} distances",
            "use rledtw.nearest, or pass a memory map as out=",
        )
        return np.empty(shape)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not a {type(out).__name__}")
    if out.shape != shape or out.dtype != np.float64:
        raise ValueError(
            f"out must be float64 of shape {shape}, not {out.dtype} of shape {out.shape}"
        )
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    return out
