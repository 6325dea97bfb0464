"""Advice must not rest on an identity among columns, a serial number, or one word in a name."""

import json
from itertools import product

import numpy as np
import pytest

from tests.detection.pasting import messages_in
from tests.support import sphere, write_csv

STEPS = np.arange(1.0, 31)


def random(*shape):
    return np.random.default_rng(0).random(shape)


def mixture():
    shares = [each for each in product(range(0, 101, 25), repeat=4) if sum(each) == 100]
    return np.c_[shares, random(len(shares), 2) * [600, 20]]


def prices():
    quality, low, high = (random(60, 3) * [50, 4, 9] + 1).round(2).T
    return np.c_[quality, low, high, (0.75 * low + 0.25 * high).round(2)]


@pytest.fixture
def warning(knnprune):
    return lambda flags="": "\n".join(messages_in(knnprune(f"prune in.csv -n 4 {flags}").err))


@pytest.fixture
def first_suggestion(knnprune):
    return lambda: json.loads(knnprune("inspect in.csv --json").out)["suggestions"][0]


def test_shares_that_add_up_are_named_and_not_advised(warning, first_suggestion):
    write_csv("in.csv", mixture(), "Fe,Ni,Cu,Zn,Voltage,Drift")
    assert "'Fe', 'Ni', 'Cu' and 'Zn' add up to 100;" in warning()
    assert warning().endswith("perhaps with -c Voltage,Drift")
    best = first_suggestion()
    assert (best["objectives"], best["sure"]) == (["Voltage", "Drift"], False)
    assert "add up to 100" in best["reason"]


def test_auto_keeps_its_columns_but_doubts_them(knnprune):
    write_csv("in.csv", mixture(), "Fe,Ni,Cu,Zn,Voltage,Drift")
    err = knnprune("prune in.csv -n 4 -c auto").err
    assert "objectives: Fe, Ni, Cu, Zn; found by -c auto" in err
    assert "-c auto may be wrong, as 'Fe', 'Ni', 'Cu' and 'Zn' add up to 100" in err


def test_a_rounded_weighted_sum_is_not_advised_to_be_maximized(warning, first_suggestion):
    write_csv("in.csv", prices(), "iq,price_in,price_out,price_mix")
    assert "'price_mix' is a linear function of 'price_in' and 'price_out'" in warning()
    assert "--maximize price" not in warning() + warning("-c 1-4")
    assert not any(first_suggestion()["maximize"])


def test_of_two_proportional_columns_one_is_suggested(first_suggestion):
    latency = (100 + 900 * np.sort(random(9))).round(2)
    table = np.c_[
        latency, latency * 2e-6, 0.8 + np.sqrt(latency) / 300, 2 ** (6 + (random(9, 2) * 3).round())
    ]
    write_csv("in.csv", table, "latency_ms,energy_kwh,accuracy,width,batch_size")
    best = first_suggestion()
    assert best["objectives"] in (["latency_ms", "accuracy"], ["energy_kwh", "accuracy"])
    assert best["maximize"] == [False, True]


@pytest.mark.parametrize("names", ["a,b,c", "Fe,Ni,Cu"])
def test_a_linear_front_on_its_own_is_clean(warning, first_suggestion, names):
    write_csv("in.csv", sphere(60) ** 2, names)
    assert warning() == ""
    assert first_suggestion()["objectives"] == names.split(",")


@pytest.mark.parametrize("names", ["cost,mass,time", "y1,y2,y3", "f1_a,f2_b,f3_c"])
def test_a_linear_front_that_is_named_like_objectives_is_advised(warning, first_suggestion, names):
    write_csv("in.csv", np.c_[random(60, 3), sphere(60) ** 2], f"width,height,depth,{names}")
    assert warning().startswith("the rows form a front in")
    assert first_suggestion()["objectives"] == names.split(",")


def test_a_front_that_is_only_nearly_straight_is_no_identity(warning):
    write_csv("in.csv", np.c_[random(30, 3), STEPS, -(STEPS**1.02)], "a,b,c,p,q")
    assert warning().startswith("the rows form a front in p, q")


def test_values_alone_give_no_sure_advice(warning, first_suggestion):
    write_csv("in.csv", np.c_[random(30, 3), STEPS, 1 / STEPS], "width,height,depth,cost,mass")
    assert warning().endswith("(see knnprune inspect in.csv), perhaps with -c cost,mass")
    assert not first_suggestion()["sure"]


@pytest.mark.parametrize("header", ["accuracy,complexity_score", "complexity_score,accuracy"])
@pytest.mark.parametrize("rows", [3, 30])
def test_the_rows_outweigh_the_word_score(warning, first_suggestion, header, rows):
    write_csv("in.csv", np.c_[STEPS, STEPS**2][:rows], header)
    assert first_suggestion()["maximize"] == [name == "accuracy" for name in header.split(",")]
    assert "complexity_score" not in warning("--dominated drop")


def test_a_score_that_makes_a_front_when_maximized_is_suggested_so(first_suggestion):
    write_csv("in.csv", np.c_[STEPS, STEPS**2], "cost,design_score")
    assert first_suggestion()["maximize"] == [False, True]


def test_shuffled_trial_numbers_are_no_objective(knnprune, warning):
    numbers = np.random.default_rng(0).permutation(200)[:50]
    write_csv("in.csv", np.c_[numbers, sphere(50, 5)], "trial_number,a,b,c,d,e")
    assert "'trial_number' was taken as an objective" in warning()
    assert "trial_number" not in knnprune("inspect in.csv").out.partition("Commands to paste")[2]
    assert knnprune("prune in.csv -n 4").out == knnprune("prune in.csv -n 4 -c 1-6").out


def test_a_column_with_repeated_numbers_is_no_serial_number(warning):
    write_csv("in.csv", np.c_[STEPS // 2, sphere(30, 2)], "sample_number,cost,mass")
    assert "only because the values are numeric" not in warning()


def test_numbered_names_come_first(warning, first_suggestion):
    write_csv("in.csv", random(80, 6), "layout,flow,depth,f1_cost,f2_mass,f3_risk")
    assert "perhaps with -c f1_cost,f2_mass,f3_risk" in warning()
    assert first_suggestion()["objectives"] == ["f1_cost", "f2_mass", "f3_risk"]
    write_csv("in.csv", random(80, 5), "layout,flow,depth,f1_score,latency")
    assert "numbered" not in warning() + first_suggestion()["reason"]


ROWS = "".join(f"{step}, {30 / step:.2f}, {step % 7}, {step % 5}\n" for step in range(1, 21))


def test_prose_above_the_rows_names_the_lines_to_skip(knnprune, refused, save, first_suggestion):
    save("Started: today\nLargest batch seen: 500\nBatches seen: 9000\ngoals: power, gas\n" + ROWS, "in.csv")
    assert "use --skip-rows 4" in refused("prune in.csv -n 4", status=1)
    assert first_suggestion()["flags"][:2] == ["--skip-rows", "4"]
    assert "kept 4 of 20 rows" in knnprune("prune in.csv -n 4 --skip-rows 4").err


@pytest.mark.parametrize(
    ("line", "is_prose"),
    [("Largest batch seen: 500", True), ("Results of the run", True), ("cost mass age size", False)],
)
def test_a_line_with_a_word_for_each_column(warning, save, line, is_prose):
    save(f"{line}\n{ROWS}", "in.csv")
    assert ("looks like prose; if it is, use --skip-rows 1" in warning()) == is_prose


def test_a_git_lfs_pointer_is_named(refused, save):
    save(f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0f' * 32}\nsize 99\n", "in.parquet")
    assert "is a Git LFS pointer, and not the data; fetch that with 'git lfs pull'" in refused(
        "prune in.parquet -n 4", status=1
    )


@pytest.mark.parametrize(("inequality", "rows"), [([-1] * 5, "1 2 3"), ([-1, -1, 2, -1, -1], "1 3")])
def test_an_equality_constraint_gets_a_band_around_zero(knnprune, warning, inequality, rows):
    table = np.c_[STEPS[:5], -STEPS[:5], inequality, [-5, 0, 3e-8, -2e-7, 7]]
    write_csv("in.csv", table, "obj_fn_1,obj_fn_2,nln_ineq_con_1,nln_eq_con_1")
    flags = warning().partition("; add ")[2].partition(", ")[0].partition(" or ")[0]
    assert flags.endswith("--where 'nln_eq_con_1>=-1e-6' --where 'nln_eq_con_1<=1e-6'")
    assert knnprune(f"prune in.csv -n 100% --indices {flags}").out.split() == rows.split()
