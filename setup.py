"""Build the Cython extensions; all other metadata is in pyproject.toml."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "embedsignature": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "auto_pickle": False,
    "autotestdict": False,
}


class BuildExtensions(build_ext):
    def build_extensions(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                # Fused multiply-adds would make the trials depend on the processor.
                extension.extra_compile_args = ["-ffp-contract=off", "-g0"]
        super().build_extensions()


setup(
    cmdclass={"build_ext": BuildExtensions},
    ext_modules=cythonize(
        [Extension("*", ["sklearn_globopt/**/*.pyx"], language="c++")],
        compiler_directives=DIRECTIVES,
        build_dir="build",
    ),
)
