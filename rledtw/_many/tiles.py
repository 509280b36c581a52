"""Cutting a matrix of pairs into tiles of about equal predicted cost, and doing one."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine.batch import PACK_WIDTH, Batch, Matrix
from rledtw._engine.neighbours import Neighbours
from rledtw._engine.options import Options
from rledtw._series.arrays.inputs import Floats
from rledtw._tuning import work

Order = tuple[Any, tuple[Any, ...], list[Any]]  # for a pool; see pools.py


class PairTile(NamedTuple):
    rows: range
    columns: range
    upper: bool  # it is on the diagonal of a symmetric matrix

    @property
    def pairs(self) -> int:
        count = len(self.rows)
        return math.comb(count, 2) if self.upper else count * len(self.columns)


@dataclass(frozen=True)
class Task:
    """What to do with a tile. Small, since a copy goes along with each."""

    options: Options
    names: tuple[str, str]
    neighbours: int | None = None  # None for all distances
    others: bool = False  # the rows are the columns, and none is its own neighbour

    def __call__(
        self,
        tile: PairTile,
        rows: list[Encoded],
        columns: list[Encoded],
        stop: threading.Event | None = None,
        known: tuple[Any, ...] = (),  # for Batch.spare
    ) -> Any:
        kind = Matrix if self.neighbours is None else Neighbours
        batch = kind(rows, columns, self.options, stop)
        if known:
            batch.spare(*known)
        result: Any
        try:
            if isinstance(batch, Matrix):
                result = np.full((len(rows), len(columns)), np.inf)
                batch.fill(result, tile.upper)
            elif isinstance(batch, Neighbours):
                shape = (len(rows), min(self.neighbours or 1, len(columns)))
                result = np.full(shape, np.inf), np.zeros(shape, dtype=np.int64)
                own = tile.rows.start - tile.columns.start
                batch.search(result[0], result[1], own if self.others else None)
        except (ValueError, MemoryError) as error:
            row, column = batch.pair
            if tile.upper:
                row, column = sorted((row, column))
            raise (MemoryError if isinstance(error, MemoryError) else ValueError)(
                f"series {tile.rows[row]} of {self.names[0]} against series "
                f"{tile.columns[column]} of {self.names[1]}: {error}"
            ) from None
        return result


@dataclass
class TileWork:
    """A task for all pairs, and where its results go."""

    task: Task
    rows: list[Encoded]
    columns: list[Encoded]
    symmetric: bool
    store: Callable[[PairTile, Any], None]

    def __post_init__(self) -> None:
        self._row_weights = weigh(self.rows, self.task.options)
        self._column_weights = self._row_weights
        if self.columns is not self.rows:
            self._column_weights = weigh(self.columns, self.task.options)
        total = self._row_weights.sum() * self._column_weights.sum()
        self.nanoseconds = float(total / 2 if self.symmetric else total)
        self.pairs = PairTile(
            range(len(self.rows)), range(len(self.columns)), self.symmetric
        ).pairs

    def tiles(
        self, workers: int, longest: float, most_pairs: int
    ) -> Iterator[PairTile]:
        """Tiles of at most `longest` nanoseconds where possible, heavy ones first.

        Those of two collections' matrix have about `most_pairs` at most.
        """
        target = self.nanoseconds / (
            workers * work.TILES_A_WORKER if workers > 1 else 1
        )
        target = min(max(target, work.SHORTEST_TILE), longest)
        height, width = self._row_weights.sum(), self._column_weights.sum()
        if self.task.neighbours is None:
            tall = min(max(math.sqrt(target), target / width), height)
            rows = _cut(self._row_weights, tall, work.LONGEST_SIDE)
            columns = rows
            if not self.symmetric:
                widest = min(work.LONGEST_SIDE, most_pairs // max(map(len, rows)))
                columns = _cut(self._column_weights, target / tall, widest)
        else:
            # A search prunes best with all candidates in view, so they are divided
            # only to give each worker a share, or when one query would be too long.
            one = self._row_weights.mean()
            wanted = work.SHARES_A_WORKER * workers if workers > 1 else 1
            wide = width / math.ceil(wanted / len(self.rows))
            wide = min(wide, work.LONGEST_QUERY * longest / one)
            share = height / (work.QUERY_TILES_A_WORKER * workers)
            tall = max(target / wide, min(work.QUERIES_A_TILE * one, share))
            rows = _cut(self._row_weights, tall, work.LONGEST_SIDE)
            columns = _cut(self._column_weights, wide, work.MOST_CANDIDATES)
        for index, row in enumerate(rows):
            for column in columns[index:] if self.symmetric else columns:
                if self.symmetric and column.start < row.start:
                    yield PairTile(column, row, False)
                else:
                    yield PairTile(row, column, self.symmetric and row == column)


def as_slice(indices: range) -> slice:
    return slice(indices.start, indices.stop)


def weigh(series: list[Encoded], options: Options) -> Floats:
    """For each series, a weight. A pair takes about their product in nanoseconds."""
    weights = np.empty(len(series))
    batch = Batch(series, [], options)
    batch.weigh(weights)
    return weights


def _cut(weights: Floats, size: float, most: int) -> list[range]:
    """Ranges of about `size` in weight and `most` in length, heaviest first."""
    if len(weights) <= most and weights.sum() <= size:
        return [range(len(weights))]
    totals = np.concatenate([[0], np.cumsum(np.clip(weights / size, 1 / most, 1))])
    starts = np.flatnonzero(np.diff(np.floor(totals[:-1] * (1 - 1e-9)), prepend=-1))
    if len(weights) >= len(starts) * PACK_WIDTH / 2:  # whole packs leave no lane idle
        starts = np.unique(starts // PACK_WIDTH * PACK_WIDTH)
    ranges = [range(*ends) for ends in pairwise([*starts.tolist(), len(weights)])]
    order = np.argsort(-np.add.reduceat(weights, starts), kind="stable")
    return [ranges[index] for index in order]
