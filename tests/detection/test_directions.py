"""Directions are shown whenever they matter, and doubted where names or values speak against them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from knnprune.selection.options import MEASURES, Quota, SelectionOptions
from knnprune.selection.pruning import select_rows
from tests.detection.pasting import messages_in, offers_in
from tests.support import dominated_by_definition, read_report, sphere, write_csv

LOG = np.random.default_rng(2).random((40, 2)) + 1
PRUNE = "prune in.csv -n 10 --indices"
DOUBT = "'accuracy' is minimized, but its name suggests that more is better"


@pytest.fixture(autouse=True)
def _log(_work_in_an_empty_folder):
    write_csv("in.csv", LOG, "accuracy,latency")


@pytest.mark.parametrize(
    "flags",
    [
        *("--dominated drop", "--dominated rank -c 1,2", "--epsilon 0.1", "--extremes best"),
        *("-m fps --extremes none", "-m hv", "-m igd+", "-m asf", "--annotate", "--stats", "--stats-json x"),
    ],
)
def test_directions_that_matter_are_shown_and_doubted(knnprune, flags):
    err = knnprune(f"prune in.csv -n 10 {flags}").err
    assert "objectives: accuracy (min), latency (min)" in err
    assert f"warning: {DOUBT}; add --maximize accuracy if so, or --minimize accuracy if not\n" in err


def test_directions_that_do_not_matter_are_not_mentioned(knnprune):
    write_csv("in.csv", sphere(40, 2), "accuracy,latency")
    assert knnprune(PRUNE).err == "kept 10 of 40 rows by mnn; objectives: accuracy, latency\n"


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("extremes", [None, "both", "best", "none"])
def test_directions_are_said_to_matter_exactly_when_they_change_rows(measure, extremes):
    options = SelectionOptions(extremes=extremes, quota=Quota(8), threads=1).with_measure(measure)
    points = np.random.default_rng(0).random((40, 3))
    runs = [replace(options, maximize=(more, more, False)) for more in (False, True)]
    first, second = (select_rows(points, 8, each).tolist() for each in runs)
    assert options.uses_directions == (first != second)


def test_dropping_is_not_advised_while_a_direction_is_in_doubt(knnprune):
    (warning,) = messages_in(knnprune(PRUNE).err)
    assert offers_in(warning) == ["--maximize accuracy", "--minimize accuracy"]


@pytest.mark.parametrize(
    ("flags", "signs"),
    [("--maximize accuracy", [-1, 1]), ("--minimize accuracy", [1, 1]), ("--minimize all", [1, 1])],
)
def test_a_flag_settles_the_doubt(knnprune, flags, signs):
    outcome = knnprune(f"{PRUNE} --dominated drop {flags}")
    assert outcome.numbers == np.flatnonzero(~dominated_by_definition(LOG * signs)).tolist()
    assert messages_in(outcome.err) == []


def test_minimize_confirms_only_its_own_columns(knnprune):
    write_csv("in.csv", np.random.default_rng(0).random((40, 3)), "accuracy,recall,latency")
    (warning,) = messages_in(knnprune(f"{PRUNE} --dominated drop --minimize accuracy").err)
    assert offers_in(warning) == ["--maximize recall", "--minimize recall"]


def test_negated_values_draw_no_doubt(knnprune):
    write_csv("in.csv", LOG * [-1, 1], "accuracy,latency")
    assert messages_in(knnprune(f"{PRUNE} --dominated drop").err) == []


def test_the_directions_of_a_file_are_kept_unless_minimize_names_them(knnprune):
    definitions = "".join(f"# Objective.{at}.Definition=Maximize\n" for at in (1, 2))
    Path("in.set").write_text(
        f"# Problem=x\n# NumberOfVariables=1\n# NumberOfObjectives=2\n{definitions}"
        + "".join(f"{a * b} {a} {b}\n" for a, b in LOG)
        + "#\n"
    )
    command = "prune in.set -n 10 --indices --dominated drop"
    assert "f1 (max), f2 (max)" in knnprune(command).err
    assert "f1 (max), f2 (min)" in knnprune(f"{command} --minimize f2").err


@pytest.mark.parametrize("command", [PRUNE, "stats in.csv", "compare in.csv -n 5"])
def test_a_column_cannot_have_both_directions(refused, command):
    assert "both name 'latency'" in refused(f"{command} --maximize all --minimize 2")
    assert "no column is named 'speed'" in refused(f"{command} --minimize speed")


@pytest.mark.parametrize("command", ["stats in.csv", "compare in.csv -n 5 --dominated drop"])
def test_figures_depend_on_directions(knnprune, command):
    assert DOUBT in knnprune(command).err
    for flags, maximize in (("--minimize all", [False, False]), ("--minimize 2 --maximize 1", [True, False])):
        outcome = knnprune(f"{command} --json {flags}")
        document = json.loads(outcome.out)
        assert (document[0] if isinstance(document, list) else document)["maximize"] == maximize
        assert messages_in(outcome.err) == []


def test_compare_and_stats_json_give_the_directions(knnprune):
    assert "accuracy (max), latency (min)" in knnprune("compare in.csv -n 5 --maximize 1").out
    knnprune(f"{PRUNE} --maximize 1 --stats-json stats.json")
    assert json.loads(Path("stats.json").read_text())["maximize"] == [True, False]


def test_a_batch(knnprune):
    write_csv("runs/a.csv", LOG, "accuracy,latency")
    command = "batch runs -n 5 --dominated drop --report report.jsonl --jobs 1"
    err = knnprune(f"{command} --out-dir first").err
    assert "objectives in 1 file: accuracy (min), latency (min)" in err
    assert DOUBT in err
    assert DOUBT in read_report("report.jsonl")["a.csv"]["warnings"][0]
    err = knnprune(f"{command} --out-dir second --minimize accuracy").err
    assert messages_in(err) == []
    assert read_report("report.jsonl")["a.csv"]["maximize"] == [False, False]


def test_one_row_that_dominates_all(knnprune):
    write_csv("in.csv", np.vstack([LOG, [0.5, 0.5]]), "a,b")
    (warning,) = messages_in(knnprune(f"{PRUNE} --dominated drop").err)
    assert warning.startswith("one row dominates all others")
    assert offers_in(warning) == offers_in(*messages_in(knnprune(PRUNE).err)) == ["--minimize a,b"]
    assert messages_in(knnprune(f"{PRUNE} --dominated drop --minimize a,b").err) == []
    write_csv("in.csv", np.vstack([LOG[:4], [0.5, 0.5]]), "a,b")
    assert messages_in(knnprune(f"{PRUNE} --dominated drop").err) == []


def test_a_front_in_other_directions_respects_minimize(knnprune):
    write_csv("in.csv", sphere(40, 2) * [-1, 1], "a,b")
    (warning,) = messages_in(knnprune(f"{PRUNE} --dominated drop --minimize b").err)
    assert offers_in(warning) == ["--maximize a"]
    assert messages_in(knnprune(f"{PRUNE} --dominated drop --minimize all").err) == []
