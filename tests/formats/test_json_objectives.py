"""Objectives that lie deep in JSON: in nested records, in lists within lists, and in optimizers' files."""

import json
import re

import numpy as np
import pytest

from knnprune_cli.detection.from_names import choose_objectives
from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.opening import open_table
from knnprune_cli.tables.options import ReadOptions
from tests.samples import notes_on

COSTS = [[round(1 / (at + 1), 3), 5.0 + 10 * at] for at in range(12)]
NOISE = np.random.default_rng(0).random((12, 2)).round(3).tolist()
SUCCESS, CRASHED, TIMEOUT, RUNNING = 1, 2, 3, 0


def test_the_leaves_of_nested_records_are_named_and_can_be_pasted(save, knnprune, refused):
    draws = np.random.default_rng(1).random((60, 3)).tolist()
    rows = [
        {"latency": {"total": total, "jitter": jitter}, "quality": {"error": 1 - total**0.5, "noise": noise}}
        for total, jitter, noise in draws
    ]
    save(json.dumps(rows), "a.json")
    message = refused("prune a.json -n 3", 1)
    leaves = re.findall(r"'(\w+\.\w+)'", message)
    assert leaves == ["latency.total", "latency.jitter", "quality.error", "quality.noise"]
    assert "knnprune inspect a.json" in message
    pasted = knnprune(f"prune a.json -n 3 -c {leaves[0]},{leaves[2]}")
    assert re.search(r"latency.total\b.*, quality.error", pasted.err)
    table = open_table("a.json", ReadOptions())
    assert choose_objectives(table.columns, None, [], table.origin, is_auto=True).columns == [0, 1, 2, 3]


def test_a_list_within_unnamed_rows_is_a_candidate(save, read, knnprune):
    text = json.dumps([[at, 7, COSTS[at], NOISE[at][0], 1000 + at] for at in range(12)])
    save(text, "a.json")
    assert "perhaps with -c column_3\n" in knnprune("prune a.json -n 3").err
    assert "warning" not in knnprune("prune a.json -n 3 -c column_3").err
    assert read(text, objectives="auto").points.tolist() == COSTS


def test_a_front_beside_a_list_of_variables_draws_no_warning(save, knnprune):
    save(json.dumps([[x, *f] for x, f in zip(NOISE, COSTS, strict=True)]), "a.json")
    assert "warning" not in knnprune("prune a.json -n 3").err


def as_list(at, cost, status):
    return [at + 1, None, 209, None, cost, 0.5, status, 1e9 + at, 1e9 + at + 1, {}]


def as_record(at, cost, status):
    names = [
        "config_id",
        "instance",
        "seed",
        "budget",
        "cost",
        "time",
        "status",
        "starttime",
        "endtime",
        "additional_info",
    ]
    return {**dict(zip(names, as_list(at, cost, status), strict=True)), "cpu_time": 0.4}


def run_history(trial):
    failures = [([np.inf, np.inf], CRASHED), ([0.0, 0.0], TIMEOUT), (2147483647.0, RUNNING)]
    trials = [*failures, *((cost, SUCCESS) for cost in COSTS)]
    return {
        "stats": {"submitted": 15, "finished": 14, "running": 1},
        "data": [trial(at, *each) for at, each in enumerate(trials)],
        "configs": {str(at + 1): {"depth": at, "rate": 1 / (at + 1)} for at in range(15)},
        "config_origins": {str(at + 1): "Random Search" for at in range(15)},
    }


@pytest.mark.parametrize(("trial", "cost"), [(as_list, "column_5"), (as_record, "cost")])
def test_smac_gives_the_costs_of_its_successful_trials(read, trial, cost):
    for objectives in (None, cost, "auto"):
        solutions = read(json.dumps(run_history(trial)), objectives=objectives)
        assert (solutions.points.tolist(), solutions.guessed) == (COSTS, False)
        assert notes_on(solutions)[-1].endswith("3 trials left out as not successful")


def test_like_rows_in_another_document_are_no_run_history(read):
    solutions = read(json.dumps({"data": run_history(as_record)["data"]}), objectives="cost", invalid="drop")
    assert solutions.points.tolist() == [[0, 0], *COSTS]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    ("members", "recipe"),
    [
        ({"_type": "AxClient", "_enforce_sequential_optimization": True}, "get_trials_data_frame()"),
        ({"_type": "Client"}, "summarize()"),
    ],
)
def test_a_snapshot_of_ax_is_refused_with_its_recipe(read, members, recipe, indent):
    text = json.dumps(
        {**members, "experiment": {"points": COSTS}, "generation_strategy": None}, indent=indent
    )
    with pytest.raises(KnnpruneError, match=rf"snapshot of Ax.*{re.escape(recipe)}\.to_csv"):
        read(text)
    assert read(text, table="experiment.points").points.tolist() == COSTS
