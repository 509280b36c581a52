"""Nanoseconds for each term of each strategy's `estimate`, by instruction set.

Written by `python -m asv_bench.fit_rates`.
"""

RATES = {
    "avx2": {
        "full": (150, 1, 3, 2, 2, 60),
        "boundary": (100, 0.3, 6, 0.35, 0.8, 1),
        "kappa": (100, 3, 10, 1.3, 1, 1),
        "frontier": (100, 5, 12, 4, 1, 0),
        "binary": (100, 10, 30, 0, 0, 0),
        "bounds": (300, 5, 12, 4, 0, 0),
    },
}
