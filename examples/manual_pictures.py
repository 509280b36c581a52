"""Run the examples of the manual, and draw the pictures that it shows.

python examples/manual_pictures.py
"""

import doctest
import os
import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import rledtw

ROOT = Path(__file__).resolve().parent.parent


def draw_penalty(names: dict) -> None:
    figure = Figure((10, 3), layout="constrained")
    left, right = figure.subplots(1, 2)
    boil, penalties = names["boil"], np.logspace(1, 8)
    for label, other in ("another boil", names["later"]), ("a blip", names["blip"]):
        rledtw.plot.series(other, ax=left, label=label)
        distances = [rledtw.distance(boil, other, penalty=p) for p in penalties]
        right.semilogx(penalties, distances)
    rledtw.plot.series(boil, ax=left, label="the boil", color="k", ls=":").legend()
    left.set(ylabel="watts")
    right.set(xlabel="penalty", ylabel="distance to the boil")
    figure.savefig("penalty.png", dpi=90)


def draw_live(names: dict) -> None:
    so_far, tracker = names["running"][:3600], rledtw.live.Tracker(names["past"])
    best = names["past"][tracker.feed(so_far).key]
    ax = rledtw.plot.matches(so_far, best, open_end=True, penalty=tracker.penalty_)
    ax.figure.savefig("live.png", dpi=90)


# These pages show a picture without the code for it.
EXTRA = {"guide.md": draw_penalty, "live.md": draw_live}

with tempfile.TemporaryDirectory() as scratch:
    shutil.copytree(ROOT / "examples", Path(scratch, "examples"))
    os.chdir(scratch)
    for page in ROOT.glob("docs/*.md"):
        text, names = page.read_text("utf-8"), {}
        shown = re.findall(r"images/([\w-]+\.png)\)", text)
        code = "\n".join(re.findall(r"^```pycon\n(.*?)^```", text, re.M | re.S))
        if shown:
            exec(doctest.script_from_examples(code), names)
        if page.name in EXTRA:
            EXTRA[page.name](names)
        for name in filter(os.path.exists, shown):
            shutil.copy(name, ROOT / "docs/images")
    os.chdir(ROOT)
