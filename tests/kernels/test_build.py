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
@pytest.mark.parametrize("platform", ["_WIN32", "__CYGWIN__"])
def test_gcc_on_windows_gets_only_the_portable_loops(platform):
    command = ["gcc", "-E", "-dM", f"-D{platform}", HEADER]
    macros = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "RLEDTW_SETS_H" in macros and "RLEDTW_X86" not in macros
