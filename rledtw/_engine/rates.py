"""Nanoseconds for each term of the cost model, by instruction set.

`_core/rates.pxd` says what each counts. Written by `python -m asv_bench.fit_rates`.
"""

RATES = {
    "avx2": {
        "full": {
            "call": 151.0,
            "slot": 2.56,
            "step": 4.46,
            "masked_step": 2.66,
            "step_channel": 2.7,
            "strip": 204.0,
            "run": 11.6,
        },
        "boundary": {
            "call": 348.0,
            "diagonal": 0.375,
            "block": 4.91,
            "entry": 0.586,
            "scalar_entry": 0.355,
            "block_channel": 0.744,
            "run": 21.1,
        },
        "kappa": {
            "call": 408.0,
            "listed": 3.43,
            "block": 11.6,
            "intersection": 1.12,
            "early_intersection": 0.496,
            "block_channel": 0.57,
            "run": 0.0,
        },
        "frontier": {
            "call": 351.0,
            "prepared_run": 0.0,
            "block": 16.0,
            "piece": 4.67,
            "block_channel": 1.12,
            "run": 1.3,
        },
        "binary": {
            "call": 295.0,
            "prepared_run": 0.0247,
            "surplus_run": 19.4,
            "run": 0.0,
        },
        "bound": {
            "call": 430.0,
            "prepared_run": 2.41,
            "step": 8.42,
            "step_channel": 3.45,
            "run": 0.0,
        },
    },
    "portable": {
        "full": {
            "call": 379.0,
            "slot": 1.18,
            "step": 4.99,
            "masked_step": 5.66,
            "step_channel": 3.3,
            "strip": 55.5,
            "run": 5.63,
        },
        "boundary": {
            "call": 366.0,
            "diagonal": 0.43,
            "block": 4.5,
            "entry": 1.06,
            "scalar_entry": 0.216,
            "block_channel": 0.664,
            "run": 20.9,
        },
        "kappa": {
            "call": 411.0,
            "listed": 3.41,
            "block": 12.0,
            "intersection": 1.16,
            "early_intersection": 0.477,
            "block_channel": 0.646,
            "run": 0.0,
        },
        "frontier": {
            "call": 355.0,
            "prepared_run": 0.0,
            "block": 16.9,
            "piece": 4.88,
            "block_channel": 1.16,
            "run": 0.0,
        },
        "binary": {
            "call": 306.0,
            "prepared_run": 0.0113,
            "surplus_run": 19.5,
            "run": 0.0,
        },
        "bound": {
            "call": 438.0,
            "prepared_run": 2.04,
            "step": 8.76,
            "step_channel": 3.94,
            "run": 1.62,
        },
    },
}
