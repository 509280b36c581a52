"""How many times as fast as `full` in doubles `auto` is, on the household days in each form.

python -m asv_bench.real_values
"""

from __future__ import annotations

from functools import partial
from statistics import geometric_mean

import rledtw
from asv_bench import against
from asv_bench.benchmarks import timing, workloads

# Each form, and the one on which `full` sweeps as many cells in doubles.
FORMS = {
    "plain": "normalised",
    "window": "normalised window",
    "penalty": "normalised penalty",
    "float32 tenths": "normalised",
    **{own: own for own in ("normalised", "normalised window", "middling")},
}


def sweep_seconds(form: str) -> float:
    """For a device's four pairs. The values make no difference."""
    days = workloads.household("laptop")[:2]
    x, y = map(workloads.FORMS[form.split()[0]], days)
    options = workloads.HOUSEHOLD_OPTIONS.get(form.split()[-1], lambda _: {})(x)
    call = partial(rledtw.distance, x, y, "full", workers=1, **options)
    return 4 * timing.seconds(call, 0.6)


def main() -> None:
    print(f"{workloads.SOURCE}, one thread: geometric mean, least and most")
    devices = [own for own in workloads.HOUSEHOLD if own not in workloads.TWO_LEVELS]
    for form, dense in FORMS.items():
        sweep = sweep_seconds(dense)
        calls = (against.household(own, form, workers=1) for own in devices)
        gains = [sweep / timing.seconds(call, 0.1) for call in calls]
        print(
            f"{form:20}{geometric_mean(gains):7.1f}{min(gains):7.1f}{max(gains):7.1f}"
        )


if __name__ == "__main__":
    main()
