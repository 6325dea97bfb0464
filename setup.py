"""Builds the Cython kernel. Everything else is in pyproject.toml."""

import gc
import os
import re
import threading
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = Path("knnprune/kernel")
SCANNERS = Path("knnprune_cli/scanners")
CHECKED = os.environ.get("KNNPRUNE_CHECKED") == "1"
# A wheel for others uses only Python's stable ABI, so that one file serves 3.11 and every later version.
ABI3 = os.environ.get("KNNPRUNE_ABI3") == "1"

# One copy of Cython's memoryview code for all modules: they build and load sooner.
SHARED_RUNTIME = "knnprune.kernel._runtime"

# The selection rules fix the arithmetic, so no compiler may fuse a multiplication with an addition.
GCC_AND_CLANG_FLAGS = ["-ffp-contract=off", "-fno-fast-math", "-fno-math-errno"]
# Debugging information and warnings take time, and only those who change the kernel need them.
GCC_AND_CLANG_FLAGS += ["-g1", "-Wno-unknown-attributes"] if CHECKED else ["-g0", "-w"]
MSVC_FLAGS = ["/O2", "/fp:strict"]

GENERATED_FUNCTION = re.compile(r"^static [^(;\n]*\b(__[Pp]yx_\w+)\([^;{#]*\{$.*?^\}", re.M | re.S)
# Importing a module, and reporting an error.
SELDOM_RUN = re.compile(r"__pyx_pymod|__Pyx_(modinit|Init|Create|Import|Export|AddTrace|PyCode|Raise)")


def mark_if_glue(function: re.Match[str]) -> str:
    """Hot loops are in `cdef` functions and `with nogil` blocks. All else only deals with Python objects."""
    code, name = function[0], function[1]
    is_cdef = name.startswith(("__pyx_f_", "__pyx_fuse_"))
    if is_cdef or "PyEval_SaveThread" in code or "Py_UNBLOCK_THREADS" in code:
        return code
    level = "O0" if SELDOM_RUN.match(name) else "Og"
    return f'__attribute__((optimize("{level}"))) {code}'  # Clang ignores it.


def spare_the_glue(source: Path) -> None:
    """Most of the C that Cython writes is glue, and optimizing it fully would double the build's time."""
    code = source.read_text(encoding="utf-8")
    marked = GENERATED_FUNCTION.sub(mark_if_glue, code)
    if marked != code:
        source.write_text(marked, encoding="utf-8")


def translate(extension: Extension) -> None:
    """Turn an extension's Cython into C, unless that is up to date."""
    (translated,) = cythonize(
        [extension],
        shared_utility_qualified_name=SHARED_RUNTIME,
        build_dir="build/checked" if CHECKED else "build/unchecked",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
            "emit_code_comments": CHECKED,
        },
    )
    extension.sources, extension.depends = translated.sources, translated.depends


class BuildKernel(build_ext):
    """Runs on a thread for each core. One module is translated while others compile."""

    cython_is_busy = threading.Lock()

    def build_extension(self, extension: Extension) -> None:
        with self.cython_is_busy:
            translate(extension)
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = MSVC_FLAGS
        else:
            level = "-Og" if extension.name == SHARED_RUNTIME else "-O3"  # The runtime is all glue.
            extension.extra_compile_args = [level, *GCC_AND_CLANG_FLAGS]
            spare_the_glue(Path(extension.sources[0]))
        super().build_extension(extension)


# Cython keeps most of what it makes, so looking for garbage only costs time.
gc.set_threshold(100_000)

# The largest go first, so that all cores finish together.
modules = sorted([*KERNEL.glob("*.pyx"), *SCANNERS.glob("*.pyx")], key=lambda path: -path.stat().st_size)

sources = {SHARED_RUNTIME: []} | {".".join(path.with_suffix("").parts): [path.as_posix()] for path in modules}

options = {"build_ext": {"parallel": os.cpu_count()}}
if ABI3:
    # It builds in a folder of its own, as Python would prefer any module that an ordinary build left behind.
    options |= {"bdist_wheel": {"py_limited_api": "cp311"}, "build": {"build_base": "build/abi3"}}

setup(
    cmdclass={"build_ext": BuildKernel},
    options=options,
    ext_modules=[
        Extension(
            name,
            files,
            include_dirs=[KERNEL.as_posix()],
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
            py_limited_api=ABI3,
        )
        for name, files in sources.items()
    ],
)
