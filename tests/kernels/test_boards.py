"""Boards and bands of cells, on each instruction set."""

import boards
import child
import numpy as np
import pytest
import variants

from rledtw import Runs
from rledtw._kernels import cpu


@pytest.mark.parametrize("simd", cpu.SUPPORTED)
def test_flicker_between_bursts_on_each_instruction_set(simd):
    pairs = 3 if child.CHECKED else 27
    result = child.python(child.TESTS / "boards.py", pairs, 1, RLEDTW_SIMD=simd)
    assert result.stdout == f"{pairs} pairs agree on {simd}\n"


@pytest.mark.parametrize("step", [1, np.pi])
def test_boards_save_work_and_a_named_method_takes_none(step):
    rng = np.random.default_rng(0)
    x, y = (Runs(np.arange(k) % 2 * step, rng.integers(1, 9, k)) for k in (3000, 3400))
    value, work = variants.run((False, "full"), x, y)
    plain, cells = variants.run("full", x, y)
    assert variants.agrees(value, plain, x, y)
    assert cells == len(x) * len(y)
    assert work < 0.1 * len(x) * len(y)


@pytest.mark.parametrize("step", [1, 1000, 1400, 30_000, 10**6])
def test_a_board_beyond_32_bits(step):
    rng = np.random.default_rng(step)
    x, y = (
        Runs(step * (np.arange(k) % 2), rng.integers(1, 2400 // k, k))
        for k in (30, 400)
    )
    options = {"window": None, "cost": "squared"}
    assert boards.check_pair(x, y, (False, "full"), 2, **options) >= step
