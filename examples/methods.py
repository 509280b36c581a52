"""Draw how the six methods grow on an ordinary family and on a hostile one. It takes minutes.

python examples/methods.py docs/images/methods.png
"""

import sys

from matplotlib.figure import Figure

import rledtw

SIZES = (125, 250, 500, 1000, 2000)

figure = Figure((10, 4), layout="constrained")
for name, ax in zip(("walks", "ramps"), figure.subplots(1, 2), strict=True):
    family = getattr(rledtw.families, name)
    result = rledtw.study(family, SIZES, methods=rledtw.METHODS, budget=90, repeat=1)
    rledtw.plot.study(result, ax=ax).set(title=name, xlabel="runs in each series")
    print(f"{name}\n{result}\n")
figure.savefig(sys.argv[1], dpi=90)
