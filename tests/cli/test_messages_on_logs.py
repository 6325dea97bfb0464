"""What `inspect` and `prune` say about a raw log, with its crashed runs, copies and generations."""

import json
from pathlib import Path

import numpy as np
import pytest

GOOD = [(1, 9), (2, 7), (4, 4), (7, 2), (9, 1), (8, 8)]


def write_log(statuses, name="status"):
    """The first status is that of the good rows. Each other one gets a row of zeros."""
    rows = [f"{cost},{mass},{statuses[0]}" for cost, mass in GOOD] + [f"0,0,{each}" for each in statuses[1:]]
    Path("log.csv").write_text("\n".join([f"cost,mass,{name}", *rows, ""]))


def suggestions(knnprune, flags=""):
    return json.loads(knnprune(f"inspect log.csv --json {flags}").out)["suggestions"]


@pytest.mark.parametrize(
    ("name", "success"), [("status", "ok"), ("Run State", "Done"), ("outcome", "SUCCESS")]
)
def test_inspect_leaves_out_crashed_runs(knnprune, name, success):
    write_log([success, "OOM"], name)
    best = suggestions(knnprune)[0]
    assert f"{name}=={success}" in best["flags"]
    assert "marked 'OOM'" in best["reason"]
    kept = knnprune(best["command"].removeprefix("knnprune ")).out.splitlines()[1:]
    assert kept == [f"{cost},{mass},{success}" for cost, mass in GOOD[:5]]


@pytest.mark.parametrize(
    ("statuses", "name", "flags"),
    [
        (["ok"], "status", ""),
        (["ok", ""], "status", ""),
        (["ok", "done", "OOM"], "status", ""),
        (["solid", "liquid"], "state", ""),
        (["ok", "poor"], "comfort", ""),
        (["ok", "OOM", "slow"], "status", "--where status!=OOM"),
        (["ok", "OOM"], "status", "--group-by status"),
    ],
)
def test_inspect_leaves_other_statuses_alone(knnprune, statuses, name, flags):
    write_log(statuses, name)
    commands = [each["command"] for each in suggestions(knnprune, flags)]
    assert commands
    assert not any("==" in command for command in commands)


@pytest.mark.parametrize(("repeats", "is_suggested"), [(1, False), (3, True)])
def test_inspect_counts_many_copies(knnprune, repeats, is_suggested):
    Path("log.csv").write_text("cost,mass\n" + "".join(f"{cost},{mass}\n" for cost, mass in GOOD) * repeats)
    reason = suggestions(knnprune)[0]["reason"]
    assert ("--unique" in reason) == ("leave out 10 copies" in reason) == is_suggested


def test_inspect_gives_its_reasons_in_the_terms_of_the_file(knnprune):
    lines = [
        f"{at // 20},{x},{g - 0.8}," + (f"{accuracy},{cost}" if at % 13 != 5 else ",")
        for at, (x, g, accuracy, cost) in enumerate(np.random.default_rng(0).random((40, 4)))
    ]
    Path("log.csv").write_text("\n".join(["gen,p,g1,accuracy,cost", *lines, ""]))
    guessed = suggestions(knnprune)[0]["reason"]
    assert "empty in the same 3 rows, probably failed runs." in guessed
    assert "--maximize is a guess from the column names." in guessed
    assert "This assumes that g1<=0 means feasible." in guessed
    reasons = [each["reason"] for each in suggestions(knnprune, "-c accuracy,cost --where 'g1<=0'")]
    assert any("pruned separately for each gen." in reason for reason in reasons)


def test_the_summary_counts_the_non_dominated_rows(knnprune):
    write_log(["ok", "OOM", "OOM"])
    line = "prune log.csv -n 1 --dominated drop"
    assert "non-dominated only (5 rows)" in knnprune(f"{line} --where status==ok").err
    assert "non-dominated only (6 rows)" in knnprune(f"{line} --group-by status --unique").err


@pytest.mark.parametrize("extension", ["npz", "mat"])
def test_the_summary_names_the_columns_of_the_matrix(knnprune, extension):
    if extension == "mat":
        pytest.importorskip("scipy")
    write_log(["ok"])
    outcome = knnprune(f"prune log.csv -n 3 -o a.{extension}")
    assert "matrix-columns" in outcome.codes
    assert "F are cost, mass" in outcome.err
    assert "matrix-columns" not in knnprune(f"prune a.{extension} -n 2 -o b.{extension}").codes


def test_a_condition_that_no_row_passes_shows_the_values(knnprune):
    write_log(["ok", "OOM"])
    line = "prune log.csv -n 3 --where status==OK"
    assert "no row has status==OK; the column holds 'ok', 'OOM'" in knnprune(line).err
    write_log(list("abcdefg"))
    assert "'e' and 2 more (see knnprune inspect log.csv)" in knnprune(line).err


def test_a_folder_can_be_pruned_in_two_ways(refused):
    Path("runs").mkdir()
    Path("runs/a.csv").write_text("1,2\n")
    error = refused("prune runs -n 3", status=1)
    assert "'knnprune batch'" in error
    assert f"'knnprune prune {Path('runs', '*')}' merges them" in error
