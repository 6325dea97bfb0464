"""Builds the Cython kernel, with the system's C compiler or else with Zig.

Everything else is in pyproject.toml. docs/development.md describes the environment variables.
"""

import gc
import os
import platform
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
import threading
from importlib.metadata import version
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError
from setuptools.modified import newer_group

KERNEL = Path("knnprune/kernel")
SCANNERS = Path("knnprune_cli/scanners")
CHECKED = os.environ.get("KNNPRUNE_CHECKED") == "1"
# The platform tag of a wheel for other computers, and the folder of a Python for that platform.
PLATFORM = os.environ.get("KNNPRUNE_PLATFORM")
TARGET_PYTHON = Path(os.environ.get("KNNPRUNE_TARGET_PYTHON", sys.base_prefix))
# A wheel for others uses only Python's stable ABI, so that one file serves 3.11 and every later version.
ABI3 = os.environ.get("KNNPRUNE_ABI3") == "1" or PLATFORM is not None
FOR_WINDOWS = (PLATFORM or sys.platform).startswith("win")

ZIG = "ziglang>=0.17,<0.18"  # Any minor release may change the names of targets and options.
ZIG_TARGETS = {
    "manylinux_2_17_x86_64": "x86_64-linux-gnu.2.17",
    "manylinux_2_17_aarch64": "aarch64-linux-gnu.2.17",
    "win_amd64": "x86_64-windows-gnu",
    "macosx_11_0_x86_64": "x86_64-macos.11.0",
    "macosx_11_0_arm64": "aarch64-macos.11.0",
}

# One copy of Cython's memoryview code for all modules: they build and load sooner.
SHARED_RUNTIME = "knnprune.kernel._runtime"

# The selection rules fix the arithmetic, so no compiler may fuse a multiplication with an addition.
FLAGS = ["-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"]
# Debugging information and warnings take time, and only those who change the kernel need them.
FLAGS += ["-g1", "-Wno-unknown-attributes"] if CHECKED else ["-g0", "-w"]

GENERATED_FUNCTION = re.compile(r"^static [^(;\n]*\b(__[Pp]yx_\w+)\([^;{#]*\{$.*?^\}", re.M | re.S)
# Importing a module, and reporting an error.
SELDOM_RUN = re.compile(r"__pyx_pymod|__Pyx_(modinit|Init|Create|Import|Export|AddTrace|PyCode|Raise)")


def can_compile(compiler: str) -> bool:
    """A compiler may be on the PATH and still lack its linker, or the headers of the C library."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <stdio.h>\nint main(void) { return 0; }\n", encoding="ascii")
        command = [*shlex.split(compiler), source, "-o", source.with_suffix("")]
        try:
            return subprocess.run(command, capture_output=True).returncode == 0
        except OSError:
            return False


def find_compiler() -> str | None:
    """Return the command of the system's compiler, or None if Zig is to be used."""
    # MSVC cannot compile one function for several instruction sets, so its kernel would be slow.
    if PLATFORM or FOR_WINDOWS:
        return None
    usual = [sysconfig.get_config_var("CC"), "cc", "gcc", "clang"]
    return next(filter(can_compile, [os.environ["CC"]] if os.environ.get("CC") else usual), None)


def own_zig_target() -> str:
    """Without a target, Zig would need the system's C headers, and would build for this very processor."""
    name = sysconfig.get_platform() if FOR_WINDOWS else platform.machine()
    processor = {"win-amd64": "x86_64", "win-arm64": "aarch64", "arm64": "aarch64"}.get(name, name)
    if sys.platform == "linux":
        return f"{processor}-linux-{'gnu.2.17' if platform.libc_ver()[0] == 'glibc' else 'musl'}"
    return f"{processor}-{'windows-gnu' if FOR_WINDOWS else 'macos.11.0'}"


def zig_options() -> tuple[list[str], list[str]]:
    """Return the options to compile and to link with, in place of those that Python was built with."""
    compiling = ["-c", "-fPIC", "-fwrapv", "-fno-sanitize=undefined", "-DNDEBUG"]
    compiling += [f"-DZIG_VERSION={version('ziglang')}"]
    # Zig builds a C runtime for each level that it links with. For Windows that takes minutes, so we use one.
    linking = ["-shared", "-O2"]
    if FOR_WINDOWS:
        library = "python3" if ABI3 else f"python{sysconfig.get_config_var('VERSION')}"
        return [*compiling, "-DMS_WIN64"], [*linking, str(TARGET_PYTHON / "libs" / f"{library}.lib")]
    if (PLATFORM or sys.platform).startswith(("macosx", "darwin")):
        return compiling, [*linking, "-s", "-undefined", "dynamic_lookup"]
    if not PLATFORM:
        compiling += ["-idirafter", "/usr/include"]  # Debian's pyconfig.h includes a file from there.
    return compiling, [*linking, "-s"]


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

    def run(self) -> None:
        if PLATFORM:
            self.include_dirs = [str(header.parent) for header in TARGET_PYTHON.glob("include/**/Python.h")]
        if not any(Path(folder, "Python.h").exists() for folder in self.include_dirs):
            python = f"python{sysconfig.get_python_version()}"
            raise PlatformError(
                f"Python's header files are missing. Install the package {python}-dev (Debian, Ubuntu) "
                f"or {python}-devel (Fedora, Red Hat), and try again."
            )
        super().run()

    def get_ext_filename(self, fullname: str) -> str:
        if PLATFORM:
            return os.path.join(*fullname.split(".")) + (".pyd" if FOR_WINDOWS else ".abi3.so")
        return super().get_ext_filename(fullname)

    def build_extension(self, extension: Extension) -> None:
        with self.cython_is_busy:
            translate(extension)
        spare_the_glue(Path(extension.sources[0]))
        level = "-Og" if extension.name == SHARED_RUNTIME else "-O3"  # The runtime is all glue.
        extension.extra_compile_args = [level, *FLAGS]
        if compiler:
            super().build_extension(extension)
        else:
            self.build_with_zig(extension)

    def build_with_zig(self, extension: Extension) -> None:
        output = Path(self.get_ext_fullpath(extension.name))
        if not (self.force or newer_group([*extension.sources, *extension.depends], output, "newer")):
            return
        includes = [f"-I{folder}" for folder in [*extension.include_dirs, *self.include_dirs]]
        macros = [f"-D{name}={value}" for name, value in extension.define_macros]
        # For Windows, Zig writes further files beside the module, which must stay out of the wheel.
        built = Path(self.build_temp, extension.name, output.name)
        for folder in (built.parent, output.parent):
            folder.mkdir(parents=True, exist_ok=True)
        target = ZIG_TARGETS[PLATFORM] if PLATFORM else own_zig_target()
        zig = [sys.executable, "-m", "ziglang", "cc", "-target", target]
        compiling, linking = zig_options()
        compiling += [*extension.extra_compile_args, *includes, *macros]
        self.spawn([*zig, *extension.sources, *compiling, "-o", f"{built}.o"])
        self.spawn([*zig, f"{built}.o", *linking, "-o", str(built)])
        self.copy_file(built, output)


compiler = find_compiler()
if compiler and compiler != sysconfig.get_config_var("CC"):
    os.environ["CC"] = compiler

# Cython keeps most of what it makes, so looking for garbage only costs time.
gc.set_threshold(100_000)

# The largest go first, so that all cores finish together.
modules = sorted([*KERNEL.glob("*.pyx"), *SCANNERS.glob("*.pyx")], key=lambda path: -path.stat().st_size)

sources = {SHARED_RUNTIME: []} | {".".join(path.with_suffix("").parts): [path.as_posix()] for path in modules}

options = {"build_ext": {"parallel": os.cpu_count()}}
if ABI3:
    # It builds in a folder of its own, as Python would prefer any module that an ordinary build left behind.
    options["build"] = {"build_base": f"build/{PLATFORM or 'abi3'}"}
    options["bdist_wheel"] = {"py_limited_api": "cp311", "plat_name": PLATFORM}

setup(
    setup_requires=[] if compiler else [ZIG],
    cmdclass={"build_ext": BuildKernel},
    options=options,
    ext_modules=[
        Extension(
            name,
            files,
            include_dirs=[KERNEL.as_posix()],
            depends=[(KERNEL / "processor.h").as_posix()],  # Cython does not see what a header includes.
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
            py_limited_api=ABI3,
        )
        for name, files in sources.items()
    ],
)
