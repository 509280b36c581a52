"""Nanoseconds for each term of each strategy's `estimate`, by instruction set.

Written by `python -m asv_bench.fit_rates`.
"""

RATES = {
    "avx2": {
        "full": (209.0, 1.67, 4.43, 3.24, 2.89, 156.0),
        "boundary": (417.0, 0.314, 6.69, 0.578, 0.232, 0.871),
        "kappa": (391.0, 2.92, 10.6, 1.18, 0.46, 0.59),
        "frontier": (349.0, 0.0, 15.9, 4.54, 1.09, 0.0),
        "binary": (291.0, 0.0173, 18.4, 0.0, 0.0, 0.0),
        "bounds": (398.0, 3.58, 8.04, 3.49, 0.0, 0.0),
    },
}
