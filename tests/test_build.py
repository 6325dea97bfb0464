"""What the build reports. `.ci/install` and `.ci/wheels` run whole builds."""

import re
from pathlib import Path

from knnprune.kernel import toolchain
from knnprune_cli import __version__
from tests.support import linux_only


def test_the_verbose_version_names_the_compiler_and_the_instructions(knnprune, refused):
    assert knnprune("--version").out.splitlines() == [f"knnprune {__version__}"]
    first, _, compiler, instructions = knnprune("--version --verbose").out.splitlines()
    assert first == f"knnprune {__version__}"
    assert re.fullmatch(r"compiler: (GCC|Clang|Zig) \d+\.\d+.*", compiler)
    assert instructions == f"vector instructions: {toolchain.VECTOR_INSTRUCTIONS}"
    assert "only with --version" in refused("--verbose")


@linux_only
def test_the_kernel_finds_the_widest_instructions_that_linux_lists():
    listed = Path("/proc/cpuinfo").read_text(encoding="utf-8").split()
    names = {"avx512bw": "AVX-512", "avx2": "AVX2", "avx": "AVX", "sse2": "SSE2", "asimd": "NEON"}
    widest = next((name for flag, name in names.items() if flag in listed), "none")
    assert widest == toolchain.VECTOR_INSTRUCTIONS
