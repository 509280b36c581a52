"""Nanoseconds for each term of the estimates, on the portable, AVX2 and AVX-512 loops.

The module that loads a name says what its terms count. Written by
`python -m asv_bench.fit_rates`.
"""

RATES = {
    "full": {
        "call": [276.0, 397.0, 198.0],
        "slot": [0.599, 0.868, 1.84],
        "expanded_run": [1.7, 0.778, 0.434],
        "step": [4.16, 4.09, 5.61],
        "masked_step": [4.78, 4.04, 0.0],
        "step_channel": [3.29, 2.37, 1.55],
        "row": [6.8, 7.11, 11.2],
        "run": [5.44, 6.7, 1.24],
    },
    "diagonal": {
        "call": [238.0, 379.0, 218.0],
        "sample": [0.612, 0.0, 0.201],
        "expanded_run": [0.721, 1.12, 0.932],
        "step": [2.49, 7.51, 4.5],
        "vector": [2.01, 1.96, 2.55],
        "vector_channel": [0.834, 1.25, 1.12],
        "staged_step": [0.216, 0.0, 0.0],
    },
    "pack": {
        "call": [213.0, 285.0, 339.0],
        "row": [4.72, 8.12, 11.6],
        "cell": [2.46, 2.79, 4.5],
        "cell_channel": [2.5, 1.88, 1.87],
        "far_cell": [0.0, 0.0, 0.0],
    },
    "boundary": {
        "call": [224.0, 353.0, 216.0],
        "diagonal": [0.397, 0.452, 0.357],
        "block": [4.66, 5.33, 4.67],
        "entry": [0.898, 0.571, 0.452],
        "scalar_entry": [0.181, 0.401, 0.345],
        "block_channel": [0.526, 1.04, 0.5],
        "run": [19.6, 32.2, 18.1],
    },
    "kappa": {
        "call": [286.0, 411.0, 259.0],
        "listed": [2.06, 3.29, 1.85],
        "block": [9.32, 12.0, 8.57],
        "intersection": [1.11, 1.13, 1.0],
        "early_intersection": [0.695, 1.04, 0.634],
        "block_channel": [0.848, 0.909, 0.756],
        "run": [0.0, 2.01, 0.0],
    },
    "frontier": {
        "call": [213.0, 281.0, 198.0],
        "prepared_run": [0.0, 0.0, 0.0],
        "block": [10.8, 18.5, 11.5],
        "piece": [6.92, 5.28, 5.83],
        "block_channel": [1.58, 2.43, 1.49],
        "run": [11.7, 21.5, 7.98],
    },
    "binary": {
        "call": [232.0, 300.0, 209.0],
        "prepared_run": [0.0, 0.0147, 0.0171],
        "surplus_run": [17.8, 19.7, 16.0],
        "run": [0.0, 0.0, 0.0],
    },
    "bound": {
        "call": [253.0, 430.0, 240.0],
        "prepared_run": [1.37, 2.18, 1.68],
        "step": [8.45, 8.26, 11.1],
        "step_channel": [3.37, 2.84, 3.11],
        "run": [0.0, 1.88, 0.0],
    },
}
