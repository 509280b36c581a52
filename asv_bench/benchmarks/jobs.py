"""What users run: pairs, alignments, collections, searches, averages and files."""

from __future__ import annotations

import os
from itertools import pairwise
from pathlib import Path

import rledtw

from . import programs, workloads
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


class Household:
    params = [list(workloads.HOUSEHOLD), list(workloads.HOUSEHOLD_OPTIONS)]
    param_names = ["device", "options"]

    def setup(self, device: str, options: str) -> None:
        self.pair = workloads.household(device)[:2]
        self.options = workloads.HOUSEHOLD_OPTIONS[options](self.pair[0])
        need("distance", *self.options)

    def time_pair(self, device: str, options: str) -> None:
        rledtw.distance(*self.pair, **self.options)

    def peakmem_pair(self, device: str, options: str) -> None:
        rledtw.distance(*self.pair, **self.options)


class Threads:
    params = [[*workloads.HOUSEHOLD_OPTIONS, "align", "search"], [1, 2, 8]]
    param_names = ["job", "workers"]

    def setup(self, job: str, workers: int) -> None:
        need("distance", "workers")
        if workers > (os.cpu_count() or 1):
            raise NotImplementedError  # which is how asv skips a case
        self.calls = workloads.shared_job(job, "laptop")

    def time_job(self, job: str, workers: int) -> None:
        for call in self.calls:
            call(workers=workers)


class Tables:
    params = [[5, 16]]
    param_names = ["states"]

    def setup(self, states: int) -> None:
        need("search")  # which came with tables of costs
        *self.pair, self.table = workloads.whole_costs(states)

    def time_distance(self, states: int) -> None:
        rledtw.distance(*self.pair, cost=self.table)


class Symmetric2:
    params = [list(workloads.CYCLES), [None, 3600]]
    param_names = ["appliance", "window"]

    def setup(self, appliance: str, window: int | None) -> None:
        need("distance", "steps")
        self.pair = workloads.days(appliance)[:2]

    def time_distance(self, appliance: str, window: int | None) -> None:
        rledtw.distance(*self.pair, window=window, steps="symmetric2")


class Channels:
    params = [[100, 1000], workloads.CHANNELS]
    param_names = ["samples", "channels"]

    def setup(self, samples: int, channels: int) -> None:
        self.pair = [
            rledtw.Runs(x, [1] * samples) for x in workloads.walks(samples, channels)
        ]

    def time_distance(self, samples: int, channels: int) -> None:
        rledtw.distance(*self.pair)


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


class ShortSeries:
    params = [
        ["cdist", "nearest"],
        list(workloads.COLLECTIONS),
        ["none", "wide", "narrow"],
    ]
    param_names = ["function", "set", "window"]

    def setup(self, function: str, name: str, window: str) -> None:
        need(function)
        self.sides = workloads.collection(name)
        self.window = workloads.radii(name)[self.params[2].index(window)]

    def time_matrix(self, function: str, name: str, window: str) -> None:
        getattr(rledtw, function)(*self.sides, window=self.window, workers=1)


class NarrowWindows:
    params = [workloads.DENSE_RADII]
    param_names = ["radius"]

    def setup(self, radius: int) -> None:
        self.pair = workloads.dense(1000)

    def time_distance(self, radius: int) -> None:
        rledtw.distance(*self.pair, window=radius)


class ShortAlignments:
    params = [["ItalyPowerDemand", "GunPoint", "Haptics"]]
    param_names = ["set"]

    def setup(self, name: str) -> None:
        need("align")
        self.series = list(map(rledtw.encode, workloads.ucr(name)[:12]))

    def time_align(self, name: str) -> None:
        for x, y in pairwise(self.series):
            rledtw.align(x, y)


class Days:
    params = [list(workloads.CYCLES)]
    param_names = ["appliance"]

    def setup(self, appliance: str) -> None:
        self.pair = workloads.days(appliance)[:2]
        self.samples = self.pair[0].decode()

    def time_window_of_four_hours(self, appliance: str) -> None:
        rledtw.distance(*self.pair, window=14_400)

    def time_encode(self, appliance: str) -> None:
        rledtw.encode(self.samples)


class Penalty:
    params = [list(workloads.CYCLES)]
    param_names = ["appliance"]

    def setup(self, appliance: str) -> None:
        need("distance", "penalty")
        self.pair = workloads.days(appliance)[:2]
        self.penalty = self.pair[0].decode().var() / 10

    def time_distance(self, appliance: str) -> None:
        rledtw.distance(*self.pair, penalty=self.penalty)


class Search:
    params = [list(workloads.CYCLES), [1, 9, 10]]  # the washer has nine cycles
    param_names = ["appliance", "k"]

    def setup(self, appliance: str, k: int) -> None:
        need("search")
        self.query, self.log, _ = workloads.cycles(appliance)

    def time_search(self, appliance: str, k: int) -> None:
        rledtw.search(self.query, self.log, k)

    def peakmem_search(self, appliance: str, k: int) -> None:
        rledtw.search(self.query, self.log, k)


class Tracking:
    params = [[1, 60, 86400]]
    param_names = ["seconds held"]

    def setup(self, held: int) -> None:
        need("live.Tracker")
        templates, others = programs.templates_and_others()
        self.tracker = rledtw.live.Tracker(templates)
        self.tracker.feed(next(iter(others.values()))[:1000])

    def time_reading(self, held: int) -> None:
        programs.one_reading(self.tracker, 999 + held, 100)


class Matching:
    params = [[600, 86400]]
    param_names = ["samples a call"]

    def setup(self, size: int) -> None:
        need("live.Matcher")
        self.query, log, self.cutoff = programs.live_search()
        self.pieces = programs.in_pieces(log, size)

    def time_follow(self, size: int) -> None:
        programs.follow(self.query, self.pieces, self.cutoff)

    def peakmem_follow(self, size: int) -> None:
        programs.follow(self.query, self.pieces, self.cutoff)


class Motifs:
    params = [[1, 10], [False, True]]
    param_names = ["weeks", "busy"]
    timeout = 300

    def setup(self, count: int, is_busy: bool) -> None:
        need("motifs")
        self.log = programs.weeks(count, is_busy)

    def time_three(self, *_: object) -> None:
        rledtw.motifs(self.log, programs.CYCLE_LENGTHS, 3, workers=1)

    def peakmem_three(self, *_: object) -> None:
        self.time_three()


class Averages:
    params = [["GunPoint", "SmallKitchenAppliances"]]
    param_names = ["set"]

    def setup(self, name: str) -> None:
        need("barycenter")
        self.series = workloads.ucr(name)[:40]

    def time_barycenter(self, name: str) -> None:
        rledtw.barycenter(self.series, workers=1)


class Groups:
    params = [["KMeans", "KMedoids"]]
    param_names = ["estimator"]

    def setup(self, estimator: str) -> None:
        need(f"sklearn.{estimator}")
        self.series = workloads.ucr("SmallKitchenAppliances")[::3]

    def time_fit(self, estimator: str) -> None:
        getattr(rledtw.sklearn, estimator)(3, random_state=0).fit(self.series)


class Reading:
    params = [workloads.FILE_KINDS, [100_000, 3_000_000]]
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
