"""Which columns are the objectives, and what optimizers say about theirs."""

import numpy as np
import pytest

from knnprune_cli.detection.advice import advise
from knnprune_cli.errors import KnnpruneError, UsageError
from tests.samples import FRONT, cut, notes_on, parquet, rows, warnings_on


def table(header):
    return header + "\n" + (",".join(["1.5"] * len(header.split(","))) + "\n") * 2


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("x1,F1,cv,f2", "F1,f2"),
        ("obj_1,Objective 2 (kg),age", "obj_1,Objective 2 (kg)"),
        ("f1,latency,x1", "f1,latency"),
        ("number,values_loss,values_size,f1,f2", "values_loss,values_size"),
        (",ID,cost,index,mass,Unnamed: 0", "cost,mass"),
        ("x1,var_2,params_rate,cost,mass", "cost,mass"),
        ("x1,x2,cost", "x1,x2,cost"),
        ("x,y,z", "x,y,z"),
        ("in:width,out:cost,out:mass,img", "out:cost,out:mass"),
        ("in:width,out:cost,mass", "out:cost,mass"),
        ("input_power,cost,mass", "input_power,cost,mass"),
        ("cost,input_tokens,output_tokens", "cost,input_tokens,output_tokens"),
        ("dv1,dv2,tof,param_error", "dv1,dv2,tof,param_error"),
        ("input_width,cost,mass", "cost,mass"),
        ("input_power,input_width,cost,mass", "cost,mass"),
        ("input_width,Param depth,param_rate,config/lr,cost,param_count", "cost,param_count"),
        ("width,output_a,output_b", "output_a,output_b"),
        ("output_power,output_ripple,cost", "output_power,output_ripple,cost"),
        ("%eval_id,width,obj_fn_1,obj_fn_2,nln_ineq_con_1", "obj_fn_1,obj_fn_2"),
        ("%eval_id,cdv_1,cost,mass", "cost,mass"),
        ("Number,State,cost,mass,Param width,UserAttribute age", "cost,mass"),
        ("UserID,trial_id,trial_index,grid,FID,acc_id", "grid,FID,acc_id"),
        ("cost,mass,kept,front,nearest_kept", "cost,mass"),
        ("front,rear", "front,rear"),
        ("UserID,cost", "UserID,cost"),
    ],
)
def test_choice_by_name(read, header, chosen):
    assert ",".join(read(table(header)).objectives) == chosen


@pytest.mark.parametrize(
    ("name", "amount"), [("hour", "0{i}"), ("price", "110100"), ("flops", "123456789012345{i}")]
)
def test_digits_that_stand_for_an_amount(read, name, amount):
    assert read(f"{name},cost,mass\n" + rows(amount + ",{},{}\n")).objectives == (name, "cost", "mass")


@pytest.mark.parametrize("code", ["0110{i}", '"11001100110011001100"', "123456789012345678901{i}"])
def test_digit_codes_are_labels(read, code):
    assert read("genes,cost,mass\n" + rows(code + ",{},{}\n")).objectives == ("cost", "mass")


@pytest.mark.parametrize("tail", ["\t0.5\t0.5\t", ""])
def test_coco(read, tail):
    header = "% instance = 1, name = toy\n% function evaluation | 2 objectives | 2 variables\n"
    assert read(header + rows("{i}\t{}\t{}" + tail + "\n") + "% evaluations = 300\n").points.tolist() == FRONT


def test_both_lines_of_optunas_nested_header_are_kept(read):
    text = "number,values,values,params,state\n,0,1,x,\n" + rows("{i},{},{},0.5,COMPLETE\n")
    solutions = read(text)
    assert (solutions.objectives, solutions.points.tolist()) == (("values_0", "values_1"), FRONT)
    assert cut(solutions) == text.encode()


def test_a_name_behind_a_percent_sign(read):
    text = "% error,time\n" + rows()
    assert read(text, objectives="error").points.tolist() == read(text, objectives="% error").points.tolist()


def test_text_booleans_and_dates_are_no_objectives(read):
    text = "ok,when,method,cost,mass,empty\n" + rows("True,2026-01-0{i},{i}to2,{},{},\n")
    assert read(text).objectives == ("cost", "mass")


def test_a_counter_among_the_objectives_draws_a_warning(read):
    def warnings(solutions):
        return [advice.text for advice in advise(solutions, [], solutions.maximize, "keep")]

    assert "'run' was taken as an objective" in warnings(read(table("cost,mass,run")))[0]
    assert "column 1 only numbers the rows" in warnings(read(rows("{i} {} {}\n")))[0]
    assert warnings(read(table("cost,mass,run"), group_by="run")) == []


@pytest.mark.parametrize(
    ("objectives", "is_a_front", "advice"),
    [(2, False, "; use -c a,b"), (3, True, ", perhaps with -c a,b,c"), (3, False, ", perhaps with -c a,b,c")],
)
def test_the_columns_beside_a_counter_are_sure_only_as_a_pair(read, objectives, is_a_front, advice):
    values = np.random.default_rng(0).random((100, objectives))
    if is_a_front:
        values /= np.linalg.norm(values, axis=1, keepdims=True)
    lines = [["seed", *"abc"[:objectives]], *([at, *row] for at, row in enumerate(values.tolist()))]
    solutions = read("".join(",".join(map(str, line)) + "\n" for line in lines))
    assert advise(solutions, [], solutions.maximize, "keep")[0].text.endswith(advice)


@pytest.mark.parametrize(
    ("spec", "chosen"),
    [
        ("mass, COST", "mass,Cost"),
        ("f*", "f1,f2,F2"),
        ("F2", "F2"),
        ("2-3,6-", "mass,f1,a[0],2030"),
        ("-2,1", "Cost,mass"),
        ("a[0]", "a[0]"),
        ("2030", "2030"),
    ],
)
def test_objectives_flag(read, spec, chosen):
    assert ",".join(read(table("Cost,mass,f1,f2,F2,a[0],2030"), objectives=spec).objectives) == chosen


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("cots", "did you mean 'cost'"),
        ("q*", "the columns are 'cost', 'Mass', 'MASS'"),
        ("mass", "matches the columns 2 and 3"),
        ("0", "not within the columns 1-3"),
        ("3-2", "not within"),
        ("2-4", "not within"),
        ("cost,", "name is missing"),
    ],
)
def test_objectives_flag_misses(read, spec, message):
    with pytest.raises(UsageError, match=message):
        read(table("cost,Mass,MASS"), objectives=spec)


@pytest.mark.parametrize("content", ["cost,mass\n", parquet({"cost": np.empty(0), "mass": np.empty(0)})])
def test_a_file_with_no_rows_still_lacks_a_column(read, content):
    assert read(content, objectives="mass").objectives == ("mass",)
    with pytest.raises(UsageError, match="no column is named 'nosuch'"):
        read(content, objectives="nosuch")


def test_at_most_100_objectives(read):
    assert read("1 " * 100).points.shape == (1, 100)
    with pytest.raises(KnnpruneError, match=r"101 objectives.*--objectives"):
        read("1 " * 101)


def test_directions(read):
    def directions(spec):
        return read(table("id,cost,mass"), maximize=spec).maximize

    assert directions(None) == (False, False)
    assert directions("all") == (True, True)
    assert directions("3") == directions("MASS") == (False, True)
    with pytest.raises(UsageError, match=r"'id'.* is not an objective"):
        directions("id")


NSGA2 = (
    "# This file contains the data of all generations\n# of objectives = 2, # of constraints = 1, "
    "# of real_var = 1, # of bits of bin_var = 2, constr_violation, rank, crowding_distance\n"
)


@pytest.mark.parametrize("tail", ["0.0\t0.5\t1\t0\t0.0\t1\t1.0e+14", "0.0\t0.5"])
def test_nsga2(read, tail):
    body = rows("{:e}\t{:e}\t" + tail + "\n")
    solutions = read(f"{NSGA2}# gen = 1\n{body}# gen = 2\n{body}")
    assert (solutions.points.tolist(), solutions.objectives) == (FRONT * 2, ("f1", "f2"))
    assert solutions.set_numbers().tolist() == [0] * 4 + [1] * 4


MOEA = (
    "# Version=5\n# NumberOfVariables=2\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"
    "# Objective.1.Definition=Minimize\n# Objective.2.Definition=Maximize\n"
)


@pytest.mark.parametrize(
    "template", ["0.1 0.2 {} {} 0.0\n", "2,0,1,3 0110 {} {} 0.0\n", "{} {} 0.0\n", "0.1 - {} {}\n", "{} {}\n"]
)
def test_moea_framework(read, template):
    text = f"{MOEA}//NFE=100\n{rows(template)}#\n"
    solutions = read(text)
    assert (solutions.points.tolist(), solutions.maximize) == (FRONT, (False, True))
    assert read(text, maximize="f1").maximize == (True, False)
    assert cut(solutions) == text.encode()
    assert read(cut(solutions, to="csv")).points.tolist() == FRONT


def test_moea_framework_before_version_5(read):
    text = "# Problem = Beam\n# Variables = 1\n# Objectives = 2\n" + rows("{i} {} {}\n") + "#\n"
    assert read(text).points.tolist() == FRONT


def test_a_header_that_contradicts_the_rows(read):
    text = MOEA + rows("1 2 3 4 {} {}\n")
    with pytest.raises(KnnpruneError, match="MOEA Framework header does not fit rows of 6 cells"):
        read(text)
    assert read(text, objectives="5-").points.tolist() == FRONT


@pytest.mark.parametrize("objectives", [None, "values_*"])
def test_optuna(read, objectives):
    text = ",number,values_0,values_1,params_x,state\n0,0,,,0.5,FAIL\n1,1,9,9,0.5,PRUNED\n"
    solutions = read(text + rows("{i},{i},{},{},,COMPLETE\n"), objectives=objectives)
    assert (solutions.points.tolist(), solutions.input_rows.tolist()) == (FRONT, [2, 3, 4, 5])
    assert "2 trials left out" in notes_on(solutions)[0]
    assert warnings_on(solutions) == []


def test_other_states_are_not_those_of_optuna(read):
    assert read("state,values_a,values_b\n" + rows("Ohio,{},{}\n")).points.tolist() == FRONT


def test_beside_a_zero_all_numbers_are_names(read):
    text = "0,1,2\n0.1,0.9,0.5\n0.5,0.5,0.2\n"
    assert read(text, objectives="0,1").objectives == ("0", "1")
    assert read(text, objectives="2,3").objectives == ("1", "2")
    assert read(text, maximize="0,2").maximize == (True, False, True)


def test_only_complete_trials_count_whatever_else_the_state_says(read):
    solutions = read("number,values_0,values_1,state\n0,1,2,COMPLETE\n1,0,0,FAILED\n")
    assert solutions.points.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "top",
    [
        "level_0 index cost mass",
        "# id index cost mass\n# -- ----- ---- ----",
        "# Columns: x1 x2 cost mass",
    ],
)
def test_labels_and_variables_under_other_headers(read, top):
    assert read(f"{top}\n7 7 0.1 0.9\n9 9 0.9 0.1\n").objectives == ("cost", "mass")
