"""Add this version's folder to released/, from made-up data.

python tests/release.py
"""

import os
import pickle
from pathlib import Path

import interface

import rledtw
from rledtw import Runs, live, sklearn


def stored():
    x, y = Runs([0, 1, 2], [2, 4, 10]), Runs([1, 0, 2, 1], [4, 3, 5, 5])
    clock = {"start": "2026-03-02", "step": "1min", "zone": "Europe/Berlin"}
    times = ["2026-03-02 00:00", "2026-03-02 01:00", "2026-03-02 01:30"]
    times += ["2026-03-03 00:50", "2026-03-03 01:20"]
    timed = Runs.from_events(times, [0, 5, 0, 5, 0], end="2026-03-03 23:59", **clock)
    timed = rledtw.stack({"watts": timed})
    days = [list(day) for day in ("HHWWH", "HWWWH", "HHWHH", "OOTOO", "OTTOO")]
    tracker = live.Tracker({"short": [9, 9, 1, 1], "long": [9, 9, 5, 5, 5, 1]})
    matcher = live.Matcher([0, 7, 7, 0], 1)
    matcher.feed([0, 0, 7])
    follower = live.Tracker({"wash": [9] * 4 + [5] * 20}, above=1, gap=30)
    follower.feed([0, 9, 9] + [0] * 8)
    at_home = live.Matcher([0, 7, 7, 0], 1, background=True)
    at_home.feed([3, 3, 3, 10])
    classifier = sklearn.KNeighborsClassifier
    return {
        "runs": x,
        "channels": Runs([[0.1, -3], [1e-300, 7]], [10**12, 2]),
        "alignment": rledtw.align(x, y),
        "plan": rledtw.plan(x, y),
        "comparison": rledtw.compare(x, y),
        "classifier": classifier(1, window=2).fit([x, y], ["a", "b"]),
        "transformer": sklearn.KNeighborsTransformer(1).fit([x, y]),
        "matches": rledtw.search([2, 2, 1], y, 2, penalty=1),
        "kmeans": sklearn.KMeans(2, init=[x, y], penalty=1).fit([x, y]),
        "labelled": classifier(1, cost="mismatch").fit(
            [["W", "N1"], ["REM"] * 2], ["a", "b"]
        ),
        "timed": timed,
        "states": rledtw.encode(["W", "W", "N2"], states=["W", "N1", "N2"]),
        "collection": rledtw.episodes(timed, above=1),
        "timed_matches": rledtw.search(timed[50:100], {"plug": timed}, 2),
        "timed_alignment": rledtw.align(timed, timed[::-1]),
        "kmedoids": sklearn.KMedoids(range(2, 5), cost="mismatch", random_state=0).fit(
            days
        ),
        "inspection": rledtw.inspect("examples/monday.csv"),
        "motif": rledtw.motifs(timed, ("30min", "1h"))[0],
        "study": rledtw.study(rledtw.families.noise, [4, 8], methods=["full"]),
        "guess": tracker.feed([9, 9, 5]),
        "tracker": tracker,
        "matcher": matcher,
        "auto": classifier(1, penalty="auto").fit([[0, 2], [2, 0]], ["a", "b"]),
        "outliers": rledtw.outliers(
            {"a": [0, 5], "b": [0, 6], "c": [0, 20]}, n_neighbors=1
        ),
        "paused_tracker": follower,
        "background_matcher": at_home,
    }


if __name__ == "__main__":
    os.chdir(Path(__file__).parent.parent)
    folder, things = Path("tests/released", rledtw.__version__), stored()
    folder.mkdir()
    (folder / "interface.txt").write_text("\n".join([*interface.lines(), ""]))
    for name, thing in things.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing, 4))
    for name in "runs", "channels", "timed", "states":
        rledtw.write(folder / f"{name}.csv", things[name])
