"""Each vector operation against NumPy, for each type and instruction set."""

import ctypes
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from rledtw._kernels import cpu

HERE = Path(__file__).parent
PACKAGE = HERE.parents[1] / "rledtw"
TYPES = {"f64": np.float64, "f32": np.float32, "i32": np.int32, "i16": np.int16}
# Plain C is what the portable set becomes on a CPU with neither SSE2 nor NEON.
SETS = [*cpu.SUPPORTED, "plain C"]

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("cc"), reason="needs a C compiler"
)


def raised(a, by):
    return np.r_[a[:by], a[:-by]]


# What each operation of operations.h makes of its four vectors.
COMMON = {
    "load": lambda a, b, c, d: a,
    "store": lambda a, b, c, d: d,
    "all": lambda a, b, c, d: b[0],
    "add": lambda a, b, c, d: a + b,
    "sub": lambda a, b, c, d: a - b,
    "mul": lambda a, b, c, d: a * b,
    "min": lambda a, b, c, d: np.minimum(a, b),
    "max": lambda a, b, c, d: np.maximum(a, b),
    "abs": lambda a, b, c, d: abs(a - b),
    "if_less": lambda a, b, c, d: np.where(a < b, c, d),
    "up": lambda a, b, c, d: np.r_[b[-1], a[:-1]],
}
EXACT = {
    "product": lambda a, b, c, d: (a - b) * (c - d),
    "all_less": lambda a, b, c, d: all(a < b),
    "down": lambda a, b, c, d: np.r_[a[1:], b[0]],
}
LOOK_UP = {"look_up": lambda a, b, c, d: np.r_[b, c, d][a.astype(int)]}
OF_DOUBLES = {
    "first": lambda a, b, c, d: a[0],
    "set_first": lambda a, b, c, d: np.r_[b[0], a[1:]],
    "rotate": lambda a, b, c, d: np.roll(a, 1),
    "all_first": lambda a, b, c, d: a[0],
    "all_last": lambda a, b, c, d: a[-1],
    "less_bits": lambda a, b, c, d: sum((a < b) << np.arange(len(a))),
    "raise": lambda a, b, c, d: raised(a, int(b[0])),
    "lower": lambda a, b, c, d: raised(a[::-1], int(b[0]))[::-1],
}
OF_INTEGERS = {"unless_equal": lambda a, b, c, d: np.where(a == b, 0, c)}
OPERATIONS = {
    "f64": COMMON | EXACT | LOOK_UP | OF_DOUBLES,
    "f32": COMMON | LOOK_UP | {"square_onto": lambda a, b, c, d: a * a + b},
    **dict.fromkeys(["i32", "i16"], COMMON | EXACT | OF_INTEGERS),
}
CASES = [(name, kind) for kind in TYPES for name in OPERATIONS[kind]]


@pytest.fixture(scope="module")
def function(tmp_path_factory):
    """Gives one operation of one type and set, as a function from an array to another."""
    folder, libraries = tmp_path_factory.mktemp("vectors"), {}
    source = '#define LOOPS "operations.h"\n'
    source += '#include "each_set.h"\n#include "each_integer.h"\n'
    source += '#define TYPE f32\n#include "each_set.h"\n'
    includes = {f"-I{header.parent}" for header in PACKAGE.rglob("*.h")}
    for plain in False, True:
        flags = ["-O1", "-shared", "-fPIC", *["-DRLEDTW_PLAIN_C"] * plain]
        path = folder / f"{plain}.so"
        command = ["cc", *flags, *includes, f"-I{HERE}", "-o", path, "-xc", "-"]
        subprocess.run(command, input=source, text=True, check=True)
        libraries[plain] = ctypes.CDLL(str(path))

    def call(name, kind, simd, given, out):
        plain = simd == "plain C"
        found = libraries[plain][f"try_{name}_{kind}_{'portable' if plain else simd}"]
        found(*(ctypes.c_void_p(array.ctypes.data) for array in (given, out)))
        return out

    return call


def operands(rng, name, kind, lanes):
    """Four vectors from all of the range for which an operation is defined, with ties."""
    bits = 12 if kind == "f32" else int(kind[1:])  # whose products floats hold
    low, high = -(2 ** (min(bits, 32) - 1)), 2 ** (min(bits, 32) - 1)
    if kind[0] == "i" and name in ("sub", "abs", "unless_equal", "mul", "product"):
        low, high = 0, 182 if bits == 16 else 2**15
        high = high if name in ("mul", "product") else 2**15
    elif name == "add":
        low, high = (low, high) if bits == 16 else (low // 2, high // 2)
    vectors = rng.integers(low, high, (4, lanes))
    vectors[1] = np.where(rng.random(lanes) < 0.2, vectors[0], vectors[1])
    if name == "add":  # a total and a cost
        vectors[1] = abs(vectors[1] + 1)
    if name == "all_less":
        vectors[:2] = np.sort(rng.integers(low, high, (2, lanes)), axis=0)
        vectors[1, rng.integers(lanes)] = vectors[rng.integers(2), 0]
    if kind[0] == "i":
        return vectors
    vectors = vectors / (7 if kind == "f64" else 8)
    if name == "look_up":
        vectors[0] = rng.integers(3 * lanes, size=lanes)
    if name in ("raise", "lower"):
        vectors[1, 0] = rng.choice([by for by in (1, 2, 4) if by < lanes])
    if name in ("min", "max", "add", "if_less"):
        vectors[0, rng.integers(lanes)] = np.inf
    return vectors


@pytest.mark.parametrize("simd", SETS)
@pytest.mark.parametrize(("name", "kind"), CASES)
def test_operation(function, name, kind, simd):
    bits = int(kind[1:])
    lanes = {"avx2": 256, "avx512": 512}.get(simd, 128) // bits
    lanes = 1 if (kind, simd) == ("f32", "plain C") else lanes
    rng = np.random.default_rng(bits)
    for _ in range(40):
        vectors = operands(rng, name, kind, lanes)
        out = np.empty(lanes, TYPES[kind])
        function(name, kind, simd, vectors.astype(TYPES[kind]), out)
        expected = OPERATIONS[kind][name](*vectors)
        if name == "add" and bits == 16:  # which stops at the top
            expected = np.minimum(expected, 2**15 - 1)
        if name == "sub" and kind == "i32":  # which gives a gap of 16 bits
            out = out.astype(np.int16)
        assert (out == expected).all(), (vectors, out)


@pytest.mark.parametrize("simd", SETS)
@pytest.mark.parametrize("kind", ["i32", "i16"])
def test_conversions(function, kind, simd):
    numbers = np.random.default_rng(0).integers(-(2**15), 2**15, 21)
    doubles = np.where(numbers % 5, numbers + 1e6, np.inf)
    narrow = function("narrow", kind, simd, doubles, np.empty(21, TYPES[kind]))
    assert (narrow == np.minimum(doubles - 1e6, 30000)).all()
    wide = function("widen", kind, simd, numbers.astype(TYPES[kind]), np.empty(21))
    assert (wide == numbers + 1e6).all()


def test_no_operation_is_left_out():
    forgotten = (PACKAGE / "_kernels/vectors/lanes_end.h").read_text()
    assert set(re.findall(r"v_(\w+)", forgotten)) == {name for name, _ in CASES}
