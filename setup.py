"""Build the Cython extensions; all other metadata is in pyproject.toml.

SKLEARN_GLOBOPT_SANITIZE=1 builds with bounds checks, AddressSanitizer and UBSan.
.ci/sanitize makes such a build and runs the tests on it.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SANITIZE = os.environ.get("SKLEARN_GLOBOPT_SANITIZE") == "1"

# Neither Cython nor setuptools rebuilds a file because an option has changed.
BUILD_DIRECTORY = "build/sanitized" if SANITIZE else "build"

DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "embedsignature": True,
    "boundscheck": SANITIZE,
    "wraparound": False,
    "initializedcheck": SANITIZE,
    "auto_pickle": False,
    "autotestdict": False,
}

# GCC's "undefined" leaves out the casts of NaN, or of a huge float, to an integer.
SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow"


def compiler_flags(compiler_type: str) -> list[str]:
    if compiler_type == "msvc":
        return ["/std:c++17"]
    # Fused multiply-adds would make the trials depend on the processor.
    flags = ["-std=c++17", "-ffp-contract=off"]
    if not SANITIZE:
        return [*flags, "-g0"]
    # Python's own flags define the overflow of signed integers, which hides it.
    return [*flags, "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS", SANITIZERS]


class BuildExtensions(build_ext):
    """Translate and compile on every core. An sdist needs neither step."""

    def build_extensions(self) -> None:
        self.parallel = self.parallel or os.cpu_count() or 1
        translated = cythonize(
            self.extensions,
            compiler_directives=DIRECTIVES,
            build_dir=BUILD_DIRECTORY,
            nthreads=self.parallel if self.parallel > 1 else 0,
            force=self.force,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            extension.extra_compile_args = compiler_flags(self.compiler.compiler_type)
            extension.extra_link_args = [SANITIZERS] if SANITIZE else []
        super().build_extensions()


# Cython's workers import this file where processes are spawned, not forked.
if __name__ == "__main__":
    setup(
        cmdclass={"build_ext": BuildExtensions},
        ext_modules=[
            Extension(
                ".".join(path.with_suffix("").parts), [path.as_posix()], language="c++"
            )
            for path in sorted(Path("sklearn_globopt").rglob("*.pyx"))
        ],
        options={"build": {"build_base": BUILD_DIRECTORY}},
    )
