"""Draw the README's picture, from two made-up days of a kitchen's power.

python examples/picture.py docs/images/alignment.png
"""

import sys

from matplotlib.figure import Figure

from rledtw import Runs, plot

ABOUT = {"step": "1s", "names": "watts"}

# Watts, and the seconds for which each was held.
x = Runs(
    [80, 2000, 80, 900, 1400, 80, 2000, 80],
    [21600, 2400, 19200, 4800, 3600, 21600, 1800, 11400],
    start="2026-03-02",
    **ABOUT,
)
y = Runs(
    [80, 1950, 80, 950, 1350, 80, 2050, 80],
    [28800, 1800, 24000, 7200, 2400, 13200, 3000, 6000],
    start="2026-03-03",
    **ABOUT,
)

figure = Figure((11, 3.6), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[3, 2])
plot.matches(x, y, ax=left).set(title="Two made-up days, matched")
plot.blocks(x, y, ax=right).set(title="Their blocks, and the path")
figure.savefig(sys.argv[1], dpi=90)
