"""The guide's commands print what it shows."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
# A command goes on over lines that end in a backslash. The rest of its block is what it prints.
STEPS = re.findall(r"```console\n\$ (.*?[^\\])\n(.*?)```", GUIDE, re.DOTALL)


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="the guide needs a POSIX shell")
def test_each_command_prints_what_the_guide_shows(tmp_path):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    environment = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    assert len(STEPS) == GUIDE.count("\n$ ") > 0
    for command, shown in STEPS:
        shell = ["bash", "-c", f"exec 2>&1; {command}"]
        result = subprocess.run(shell, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert re.sub(r" +\n", "\n", result.stdout) == shown, command
        assert result.returncode == shown.startswith("error: "), command
    assert len((tmp_path / "ten.csv").read_text().splitlines()) == 11
    assert (tmp_path / "front.html").read_text(encoding="utf-8").startswith("<!doctype html>")
