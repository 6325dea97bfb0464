"""The README's examples run, and it lists every page."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="the examples need a POSIX shell")
def test_examples_run(tmp_path):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    lines = "".join(re.findall(r"```sh\n(.*?)```", README, re.DOTALL)).splitlines()
    examples = [line.rpartition(".venv/bin/")[2] for line in lines if "knnprune " in line]
    environment = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    for example in examples:
        command = ["bash", "-o", "pipefail", "-c", example]
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert "warning" not in result.stderr, example
    assert len((tmp_path / "small.csv").read_text().splitlines()) == 51
    assert len(list((tmp_path / "small").iterdir())) == 3
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")


def test_every_page_is_listed():
    assert set(re.findall(r"\(docs/(\w+\.md)\)", README)) == {page.name for page in ROOT.glob("docs/*.md")}
