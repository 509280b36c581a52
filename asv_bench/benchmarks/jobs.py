"""What users run: pairs, alignments, collections, compression and files."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

import rledtw

from . import workloads
from .versions import need


class Overhead:
    def setup(self) -> None:
        self.x, self.y = rledtw.Runs([0, 1], [2, 4]), rledtw.Runs([1, 0], [4, 3])

    def time_small_pair(self) -> None:
        rledtw.distance(self.x, self.y)

    def timeraw_import(self) -> tuple[str, str]:
        return "import rledtw", "import numpy"


class Paper:
    params = [workloads.RATIOS]
    param_names = ["space-saving ratio"]

    def setup(self, ratio: float) -> None:
        self.sets = [workloads.paper(name, ratio) for name in workloads.PAPER_SETS]

    def time_distance(self, ratio: float) -> None:
        for series in self.sets:
            for x, y in pairwise(series):
                rledtw.distance(x, y)


class Compression:
    params = [workloads.RATIOS]
    param_names = ["space-saving ratio"]

    def setup(self, ratio: float) -> None:
        need("compress.apca")
        self.x = workloads.ucr("Haptics")[0]

    def time_apca(self, ratio: float) -> None:
        rledtw.compress.apca(self.x, round((1 - ratio) * len(self.x)))


class LongSeries:
    params = [["distance", "align"], list(workloads.LONG)]
    param_names = ["function", "workload"]

    def setup(self, function: str, workload: str) -> None:
        need(function)
        self.pair = workloads.LONG[workload]()[:2]

    def time_pair(self, function: str, workload: str) -> None:
        getattr(rledtw, function)(*self.pair)

    def peakmem_pair(self, function: str, workload: str) -> None:
        getattr(rledtw, function)(*self.pair)


class Collections:
    params = [[1, 2]]
    param_names = ["workers"]

    def setup(self, workers: int) -> None:
        need("pdist")
        self.series = workloads.ucr("LargeKitchenAppliances")[::3]

    def time_pdist(self, workers: int) -> None:
        rledtw.pdist(self.series, workers=workers)

    def time_nearest(self, workers: int) -> None:
        rledtw.nearest(self.series[::2], self.series[1::2], workers=workers)


class Reading:
    params = [workloads.FILE_KINDS, [100_000, 1_000_000]]
    param_names = ["kind", "rows"]
    timeout = 300

    def setup_cache(self) -> dict[tuple[str, int], Path]:
        return {
            (kind, rows): workloads.made_up_file(Path.cwd(), kind, rows)
            for kind in self.params[0]
            for rows in self.params[1]
        }

    def setup(self, *_: object) -> None:
        need("read")

    def time_read(
        self, paths: dict[tuple[str, int], Path], kind: str, rows: int
    ) -> None:
        rledtw.read(paths[kind, rows])

    def peakmem_read(
        self, paths: dict[tuple[str, int], Path], kind: str, rows: int
    ) -> None:
        rledtw.read(paths[kind, rows])
