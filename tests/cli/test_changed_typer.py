"""The command line on a copy of Typer whose private parts have other names."""

import os
import re
import shutil
from pathlib import Path

import pytest
import typer

from tests.support import sphere, start, write_csv


def copy_typer(folder, renamed):
    """Copy Typer into `folder`, with another name for the method `renamed` and for its copy of Click."""
    copy = shutil.copytree(Path(typer.__file__).parent, folder / "typer", ignore=lambda *_: ["__pycache__"])
    for name in (renamed, "_click"):
        count = 0
        for module in copy.rglob("*.py"):
            text, found = re.subn(rf"\b{name}\b", f"{name}_2", module.read_text(encoding="utf-8"))
            module.write_text(text, encoding="utf-8")
            count += found
        assert count, f"Typer has no {name} any more"
    (copy / "_click").rename(copy / "_click_2")


@pytest.mark.parametrize("renamed", ["get_runtime_param", "coerce"])
def test_the_program_runs_the_same_without_the_private_parts_of_typer(knnprune, tmp_path, renamed):
    write_csv("a.csv", sphere(20))
    copy_typer(tmp_path, renamed)  # `python -m` looks in the current folder first.

    def run(*arguments, **options):
        process = start(*arguments, **options)
        return *process.communicate(timeout=60), process.returncode

    line = "prune a.csv -n 5 -c f1 -c f2 --indices"
    out, imports, status = run(*line.split(), env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert (out, status) == (knnprune(line).data, 0)
    assert b"typer._click_2" in imports

    _, message, status = run("prune", "a.csv", "-n", "5", "-o", "")
    assert b"it is empty" in message
    assert status == 2
    assert b"--output PATH" in run("prune", "--help")[0]
