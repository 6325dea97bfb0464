"""A table of text stays one, although its first lines look like those of Octave or MATLAB."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "top",
    [
        "# name: my run\n# type: nsga2\ncost mass\n",
        "# name: my run\n# type: matrix\ncost mass\n",
        "objectives = [cost mass]\n",
        "ref = [4 4]\nref = [5 5]\n",
    ],
)
def test_the_rows_below_such_lines_are_read_as_text(knnprune, top):
    Path("run.txt").write_text(f"{top}1 3\n2 2\n3 1\n", newline="\n")
    assert knnprune("prune run.txt -n 2").out == f"{top}1 3\n3 1\n"
