"""Compile the Cython modules; everything else is declared in pyproject.toml.

RLEDTW_CHECKED=1 turns on bounds checks and makes scratch buffers exactly as
large as requested, so that a sanitizer sees every overrun. It also refuses code that
writes through a const pointer.
"""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("RLEDTW_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/plain"
CORES = os.cpu_count() or 1
# Cython's other processes would run this file again, unless they are forked.
FORKS = multiprocessing.get_all_start_methods()[0] == "fork"
# Cython's own code for memoryviews, which is slow to compile, is built once as this module.
SHARED = "rledtw._system.cython_shared"
HEADERS = sorted(path.as_posix() for path in Path("rledtw").rglob("*.h"))


class BuildExt(build_ext):
    """Strict floating point, and a checkout that stays importable."""

    def build_extensions(self) -> None:
        """Forbid fused multiply-add, which changes last bits between CPUs."""
        msvc = self.compiler.compiler_type == "msvc"
        flags = (
            ["/O2", "/fp:precise"]
            if msvc
            else ["-O3", "-ffp-contract=off", "-fno-math-errno"]
        )
        if not msvc:
            flags += ["-O1", "-Werror=discarded-qualifiers"] if CHECKED else ["-g0"]
        for extension in self.extensions:
            extension.extra_compile_args = flags
        super().build_extensions()

    def run(self) -> None:
        """Leave a copy of each module beside its source.

        Python started in the checkout finds that folder before the installed
        package, so the folder has to work too.
        """
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


def module(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        sources,
        include_dirs=sorted({os.path.dirname(header) for header in HEADERS}),
        depends=HEADERS if sources else [],
        define_macros=[("RLEDTW_CHECKED", str(int(CHECKED)))],
    )


setup(
    cmdclass={"build_ext": BuildExt},
    options={
        "build": {"build_base": BUILD},
        "build_ext": {"parallel": CORES},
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
        },
    ),
)
