"""`stats` on several files: the reference front, and flags that say something of each objective."""

import json
from pathlib import Path

import pytest

from tests.support import write_csv

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def figures(outcome, name):
    return [each[name] for each in json.loads(outcome.out)]


@pytest.fixture
def _turned_files():
    rows = write_csv("a.csv", [[100, 3], [200, 2], [300, 1]], "cost,mass")
    write_csv("b.csv", [row[::-1] for row in rows], "mass,cost")
    Path("bare.txt").write_text("100 3\n200 2\n300 1\n")


@pytest.mark.parametrize("full", ["all", "best.csv"])
def test_an_objective_that_is_constant_in_the_reference_counts(knnprune, full):
    write_csv("best.csv", [[0, 1, 0], [1, 0, 0]])
    write_csv("worse.csv", [[0, 1, 0.9], [1, 0, 0.9]])
    outcome = knnprune(f"stats best.csv worse.csv --against {full} --json")
    for name in ("igd", "igd_plus", "coverage"):
        assert figures(outcome, name) == [0, 0.9]
    assert outcome.err.count("f3 is constant in the reference front") == 1
    assert knnprune(f"stats best.csv --against {full}").err == ""


def test_naming_a_run_twice_changes_no_score(knnprune):
    write_csv("left.csv", [[x, 10 - x] for x in range(5)])
    write_csv("right.csv", [[x, 10 - x] for x in range(5, 11)])
    outcome = knnprune("stats left.csv right.csv left.csv --against all --json")
    assert figures(outcome, "igd") == pytest.approx([0.270, 0.193, 0.270], abs=5e-4)


@pytest.mark.usefixtures("_turned_files")
@pytest.mark.parametrize(
    "inputs",
    [
        "a.csv b.csv",
        "a.csv b.csv --per-set",
        "a.csv b.csv --against all",
        "bare.txt a.csv b.csv --against all",
        "b.csv a.csv bare.txt --against a.csv",
        "a.csv b.csv --against bare.txt",
    ],
)
def test_the_reference_point_follows_full_or_else_the_first_file(knnprune, inputs):
    outcome = knnprune(f"stats {inputs} --ref-point 400,350 --json")
    assert set(figures(outcome, "hypervolume")) == {104_400}
    assert not any(each.get("igd") for each in json.loads(outcome.out))


@pytest.mark.usefixtures("_turned_files")
@pytest.mark.parametrize("against", ["", "--against all", "--against a.csv"])
def test_positions_never_mean_different_objectives(knnprune, refused, against):
    line = f"stats a.csv b.csv {against} --json -q"
    assert knnprune(f"{line} --maximize 2").out == knnprune(f"{line} --maximize mass").out
    assert "give names" in refused(f"{line} --log 2")
    first, second = figures(knnprune(f"{line} --log mass"), "hypervolume")
    assert first == pytest.approx(second)


@pytest.mark.usefixtures("_turned_files")
def test_merged_inputs_follow_the_first_file(knnprune):
    assert knnprune("prune a.csv b.csv --epsilon 1000,1 --indices").numbers == [0, 1, 2]
    assert knnprune("prune b.csv a.csv --epsilon 1000,1000 --maximize 1 --indices").numbers == [0]


def test_dominated_rows_in_full_draw_one_warning_whose_remedy_works(knnprune):
    write_csv("log.csv", [[0, 2], [2, 0], [3, 3]])
    write_csv("run.csv", [[1, 2], [2, 1]])
    warned = knnprune("stats run.csv run.csv --against log.csv").err
    assert warned.count("log.csv has 1 dominated row among 3") == 1
    assert "prune -n 100% --dominated drop" in warned
    knnprune("prune log.csv -n 100% --dominated drop -o best.csv")
    assert knnprune("stats run.csv --against best.csv").err == ""


def test_full_is_checked_in_the_directions_of_the_run(knnprune):
    write_csv("a.csv", [[1, 1], [2, 2]])
    assert knnprune("stats a.csv --against a.csv --maximize f2").err == ""
