"""Tables whose values look like a front, or like nothing at all, for a reason other than their objectives."""

import json

import numpy as np

from knnprune_cli.detection.advice import columns
from knnprune_cli.remarks import Remark
from tests.support import sphere, write_csv

RANDOM = np.random.default_rng(0)


def suggestions(knnprune):
    return json.loads(knnprune("inspect in.csv --json").out)["suggestions"]


def test_the_weights_of_a_weighted_sum_are_not_offered_as_objectives(knnprune):
    weights = RANDOM.dirichlet(np.ones(3), 60).round(3)
    write_csv("in.csv", np.c_[weights, RANDOM.random((60, 2))], "w_time,w_cost,w_co2,time,cost")
    assert "use -c time,cost" in knnprune("prune in.csv -n 5").err
    assert suggestions(knnprune)[0]["objectives"] == ["time", "cost"]


def test_weights_that_do_not_add_up_stay_objectives(knnprune):
    write_csv("in.csv", np.c_[RANDOM.random((60, 2)), 9 * sphere(60, 2)], "p,q,weight_wing,weight_tail")
    assert suggestions(knnprune)[0]["objectives"] == ["weight_wing", "weight_tail"]


def test_a_file_of_nothing_but_weights_draws_no_warning(knnprune):
    write_csv("in.csv", RANDOM.dirichlet(np.ones(3), 60), "w1,w2,w3")
    assert "warning" not in knnprune("prune in.csv -n 5").err


def test_constant_objectives_are_pointed_out(knnprune):
    write_csv("in.csv", np.c_[np.ones(20), sphere(20, 2)], "rpm,cost,mass")
    assert "column 1: only one value" in knnprune("inspect in.csv").out
    assert "only one value" not in knnprune("inspect in.csv -c cost,mass").out


def test_a_report_whose_lines_all_start_like_comments_is_not_silently_empty(knnprune, save):
    save("--- The front ---\n#1: cost = 3.5, mass = 7.5\n#2: cost = 4.5, mass = 6.5\n", "in.csv")
    assert "line 2: looks like a row, but is read as a comment; no rows" in knnprune("prune in.csv -n 5").err


def test_no_directions_are_advised_for_columns_that_are_in_doubt(monkeypatch, knnprune):
    doubt = columns.Finding(Remark.advice("guessed-objectives", "these may be the wrong columns"))
    write_csv("in.csv", sphere(60, 3) * [1, 1, -1], "a,b,c")
    assert "--maximize c" in knnprune("prune in.csv -n 5").err
    monkeypatch.setattr(columns, "advise_on_columns", lambda *_: doubt)
    err = knnprune("prune in.csv -n 5").err
    assert "name the objectives first" in err
    assert "--maximize" not in err


def test_advice_to_leave_out_a_run_number_gives_the_directions_of_the_rest(knnprune):
    write_csv("in.csv", np.c_[np.arange(60), sphere(60, 3) * [-1, 1, 1] + 2], "trial,throughput,cost,mass")
    assert "with -c throughput,cost,mass --maximize throughput" in knnprune("prune in.csv -n 5").err
