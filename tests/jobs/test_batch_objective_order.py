"""In a batch, flags that depend on the order of the objectives follow the first file."""

from pathlib import Path

import numpy as np
import pytest

from tests.support import write_csv


@pytest.fixture(autouse=True)
def _turned_files(_work_in_an_empty_folder):
    Path("runs").mkdir()
    Path("runs/0.csv").write_text("mass,cost\n")
    rows = np.array([[100, 3], [200, 2], [300, 1]])
    write_csv("runs/a.csv", rows, "cost,mass")
    write_csv("runs/b.csv", rows[:, ::-1], "mass,cost")


@pytest.mark.parametrize(
    ("flags", "costs"),
    [
        ("--epsilon 1000,1 --dominated drop", [300]),
        ("-n 1 -m hv --ref-point 400,350", [100]),
        ("-n 1 -m asf --weights 9,1 -j 2", [100]),
        ("-n 1 -m asf --target 300,1", [300]),
    ],
)
def test_flags_follow_the_first_file_with_rows(knnprune, flags, costs):
    knnprune(f"batch runs --out-dir out -j 1 {flags}")
    for name in ("a", "b"):
        kept = np.genfromtxt(f"out/{name}.csv", delimiter=",", names=True, ndmin=1)
        assert kept["cost"].tolist() == costs


def test_a_position_is_each_files_own(knnprune):
    knnprune("batch runs --out-dir out -j 1 -n 3 --maximize 2 --dominated drop")
    assert Path("out/a.csv").read_text() == "cost,mass\n100,3\n"
    assert Path("out/b.csv").read_text() == "mass,cost\n1,300\n"
