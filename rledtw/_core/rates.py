"""Nanoseconds for each term of each strategy's `estimate`, by instruction set.

Written by `python -m asv_bench.fit_rates`.
"""

RATES = {
    "avx2": {
        "full": (201.0, 1.76, 4.39, 3.25, 2.88, 164.0),
        "boundary": (414.0, 0.298, 5.01, 0.588, 0.377, 0.745),
        "kappa": (393.0, 2.9, 11.4, 1.11, 0.482, 0.52),
        "frontier": (349.0, 0.0, 15.8, 4.65, 1.1, 0.0),
        "binary": (284.0, 0.015, 18.6, 0.0, 0.0, 0.0),
        "bounds": (433.0, 2.43, 8.14, 3.43, 0.0, 0.0),
    },
}
