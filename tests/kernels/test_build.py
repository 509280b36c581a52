"""What the C preprocessor makes of platforms that the tests do not run on."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HEADER = Path(__file__).parents[2] / "rledtw/_kernels/vectors/sets.h"


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("gcc"), reason="needs GCC"
)
@pytest.mark.parametrize("is_safe", [False, True])
def test_gcc_on_windows_gets_wide_vectors_only_with_unaligned_moves(is_safe):
    defined = ["-D_WIN32", "-D__x86_64__=1", *["-DRLEDTW_UNALIGNED"] * is_safe]
    macros = subprocess.check_output(["gcc", "-E", "-dM", *defined, HEADER], text=True)
    assert "RLEDTW_SETS_H" in macros and ("RLEDTW_X86" in macros) == is_safe
