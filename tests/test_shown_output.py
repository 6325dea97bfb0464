"""The commands in the manual's `console` blocks print what it shows."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# A command goes on over lines that end in a backslash. What it prints ends at the next command or fence.
STEP = re.compile(r"^\$ (.*?[^\\])\n(.*?)(?=^\$ |^```)", re.DOTALL | re.MULTILINE)

ON_WINDOWS = os.name == "nt"

pytestmark = pytest.mark.skipif(not (ON_WINDOWS or shutil.which("bash")), reason="the examples need bash")


def shell_for(command):
    """On Windows, type the command as docs/installation.md says: on one line, and with double quotes."""
    if not ON_WINDOWS:
        return ["bash", "-o", "pipefail", "-c", command]
    line = command.replace("\\\n", "").replace("'", '"')
    return f'cmd.exe /d /s /c "{line}"'


def pattern_of(shown):
    """A line of three dots stands for lines that the page leaves out."""
    lines = shown.splitlines(keepends=True)
    return "".join(r"(?:.*\n)+" if line == "...\n" else re.escape(line) for line in lines)


def follow(page, folder):
    text = (ROOT / page).read_text(encoding="utf-8")
    shutil.copytree(ROOT / "sample_data", folder / "sample_data")
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    environment = {**os.environ, "PATH": path, "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}
    steps = STEP.findall(text)
    assert len(steps) == text.count("\n$ ") > 0
    for command, shown in steps:
        shell = shell_for(command)
        result = subprocess.run(
            shell,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        printed = re.sub(r" +\n", "\n", result.stdout)
        if ON_WINDOWS:  # Suggested commands have double quotes there.
            shown, printed = shown.replace("'", '"'), printed.replace("'", '"')
        assert re.fullmatch(pattern_of(shown), printed), f"$ {command}\n{printed}"
        assert result.returncode == 0, command
        assert "warning:" not in printed, command


def test_the_guide(tmp_path):
    follow("docs/guide.md", tmp_path)
    for name in ("ten.csv", "near.csv"):
        assert len((tmp_path / name).read_text(encoding="utf-8").splitlines()) == 11
    assert (tmp_path / "front.html").read_text(encoding="utf-8").startswith("<!doctype html>")
    assert (tmp_path / "history.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", ["README.md", "docs/inspect.md"])
def test_other_pages(page, tmp_path):
    follow(page, tmp_path)
