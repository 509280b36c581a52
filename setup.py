"""Compile the Cython modules; everything else is declared in pyproject.toml.

They keep to Python's stable ABI, so one build serves 3.11 and later. Free-threaded Python has
none yet, and gets a build of its own.

RLEDTW_CHECKED=1 turns on bounds checks and makes scratch buffers exactly as
large as requested, so that a sanitizer sees every overrun. It also refuses code that
writes through a const pointer.
"""

import multiprocessing
import os
import re
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("RLEDTW_CHECKED") == "1"
STABLE = not sysconfig.get_config_var("Py_GIL_DISABLED")
BUILD = f"build/{'abi3' if STABLE else 'free'}{'-checked' * CHECKED}"
CORES = os.cpu_count() or 1
# Cython's other processes would run this file again, unless they are forked.
FORKS = sys.platform == "linux"
# Cython's own code for memoryviews, which is slow to compile, is built once as this module.
SHARED = "rledtw._system.cython_shared"
HEADERS = sorted(path.as_posix() for path in Path("rledtw").rglob("*.h"))


class BuildExt(build_ext):
    """Strict floating point, and a checkout that stays importable."""

    def build_extensions(self) -> None:
        """Forbid fused multiply-add, which changes last bits between CPUs."""
        flags, linking = ["-O3", "-ffp-contract=off", "-fno-math-errno"], []
        flags += ["-O1", "-Werror=discarded-qualifiers"] if CHECKED else ["-g0"]
        if self.compiler.compiler_type == "msvc":
            flags = ["/O2", "/fp:precise"]
        elif self.plat_name == "win-amd64":
            # This is MinGW. sets.h says why it needs the last two.
            flags += [
                "-DMS_WIN64=",
                "-Wa,-muse-unaligned-vector-move",
                "-DRLEDTW_UNALIGNED",
            ]
            linking = ["-static", "-s"]
        for extension in self.extensions:
            extension.extra_compile_args, extension.extra_link_args = flags, linking
        super().build_extensions()

    def get_ext_filename(self, fullname: str) -> str:
        """Python 3.15 would add the platform to the name, which earlier versions do not find."""
        name = super().get_ext_filename(fullname)
        return re.sub(r"\.abi3-[\w-]+\.so$", ".abi3.so", name)

    def run(self) -> None:
        """Leave a copy of each module beside its source.

        Python started in the checkout finds that folder before the installed
        package, so the folder has to work too.
        """
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()
        for module in Path("rledtw").rglob("*.cpython-3??-*.so"):
            module.unlink()  # built for one version of Python, which would load it first


def module(name: str, sources: list[str]) -> Extension:
    macros = [("RLEDTW_CHECKED", str(int(CHECKED)))]
    return Extension(
        name,
        sources,
        include_dirs=sorted({os.path.dirname(header) for header in HEADERS}),
        depends=HEADERS if sources else [],
        define_macros=macros + [("Py_LIMITED_API", "0x030B0000")] * STABLE,
        py_limited_api=STABLE,
    )


if FORKS:
    multiprocessing.set_start_method("fork", force=True)
setup(
    cmdclass={"build_ext": BuildExt},
    options={
        "build": {"build_base": BUILD},
        "build_ext": {"parallel": CORES},
        "bdist_wheel": {"py_limited_api": "cp311"} if STABLE else {},
    },
    ext_modules=cythonize(
        [
            module(".".join(path.with_suffix("").parts), [path.as_posix()])
            for path in sorted(Path("rledtw").rglob("*.pyx"))
        ]
        + [module(SHARED, [])],
        shared_utility_qualified_name=SHARED,
        build_dir=f"{BUILD}/cython",
        nthreads=CORES if FORKS else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,  # plain built-in functions are quicker to call
            "freethreading_compatible": True,
        },
    ),
)
