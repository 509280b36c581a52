"""What the scripts that print a table of figures share."""

from __future__ import annotations

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import rledtw
from asv_bench.benchmarks import workloads

Row = tuple[str, float, str]  # what, its figure, and a remark


def main(description: str, *groups: Callable[[], Iterable[Row]]) -> None:
    """Print the rows of the groups that the command line names, or of all."""
    named = {group.__name__: group for group in groups}
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("groups", nargs="*", default=named, help=", ".join(named))
    chosen = parser.parse_args().groups
    print(f"{workloads.SOURCE}, {rledtw.plan([0], [0]).simd}")
    for name in chosen:
        for what, figure, remark in named[name]():
            digits = 0 if figure >= 100 else 1 if figure >= 10 else 3
            print(
                f"{name + ', ' + what:72} {figure:10,.{digits}f}   {remark}", flush=True
            )


def own_megabytes() -> float:
    """The peak memory of this process so far; Linux only."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1000


def peak_megabytes(code: str) -> float:
    """The peak memory of a whole process that runs some code."""
    code = (
        "import rledtw\nfrom asv_bench import report\n"
        f"from asv_bench.benchmarks import workloads\n{code}\nprint(report.own_megabytes())"
    )
    return float(subprocess.check_output([sys.executable, "-c", code]))
