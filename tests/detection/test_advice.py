"""Every warning on columns and rows is tested by pasting its flags: the right rows come out, in silence."""

import shlex
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.detection.pasting import offers_in
from tests.support import sphere, write_csv

STEPS = np.arange(1.0, 13)
CURVE = np.c_[STEPS, 12 / STEPS]
NOISE = np.random.default_rng(1).random((12, 3))


@pytest.fixture
def warnings(knnprune):
    def call(flags="", command="prune in.csv -n 5"):
        lines = knnprune(f"{command} --threads 1 {flags}").err.splitlines()
        return [line.removeprefix("warning: ") for line in lines if line.startswith("warning: ")]

    return call


def flags_in(warning):
    return " ".join(offer for offer in offers_in(warning) if not offer.startswith("--dominated"))


@pytest.mark.parametrize(
    ("header", "table", "flags"),
    [
        ("width,height,depth,cost,mass", np.c_[NOISE, CURVE], "-c cost,mass"),
        ("total cost,dry mass,a,b,c", np.c_[CURVE, NOISE], "-c 'total cost,dry mass'"),
        (
            "a,cost,profit,b,c",
            np.c_[NOISE[:, 0], STEPS, STEPS**2, NOISE[:, 1:]],
            "-c cost,profit --maximize profit",
        ),
        ("a,a,a,b,b", np.c_[NOISE, CURVE], "-c 4-5"),
        ("cost,mass,seed", np.c_[CURVE, NOISE[:, 0]], "-c cost,mass"),
    ],
)
def test_a_smaller_front_is_named_and_changes_no_row(knnprune, warnings, header, table, flags):
    write_csv("in.csv", table, header)
    (warning,) = warnings("--extremes none")
    assert flags_in(warning) == flags
    assert warnings(flags) == []
    assert knnprune("prune in.csv -n 5").out == knnprune("prune in.csv -n 5 -c 1-").out


@pytest.mark.parametrize(
    "command", ["prune in.csv -n 5 --extremes none", "compare in.csv -n 5", "stats in.csv"]
)
def test_every_command_warns_and_takes_auto(warnings, command):
    np.savetxt("in.csv", np.c_[NOISE, CURVE])
    assert warnings(command=command)[0].endswith("(see knnprune inspect in.csv), perhaps with -c 4-5")
    assert warnings("-c auto", command) == []


def test_auto_names_what_it_takes(knnprune, refused):
    gaps = np.where(NOISE[:, 0] < 0.5, np.nan, 1)
    write_csv("in.csv", np.c_[NOISE, gaps, CURVE], "a,b,c,d,cost,mass")
    assert "perhaps with -c cost,mass" in refused("prune in.csv -n 5", status=1)
    outcome = knnprune("prune in.csv -n 5 -c auto")
    assert "objectives: cost, mass; found by -c auto" in outcome.err
    assert outcome.out == knnprune("prune in.csv -n 5 -c cost,mass").out


def test_auto_looks_past_the_limit_on_objectives_and_within_sets(knnprune):
    variables = np.random.default_rng(0).random((12, 120))
    with open("in.txt", "w") as file:
        for shift in range(3):
            np.savetxt(file, np.c_[variables, CURVE + shift], footer="\n", comments="")
    assert "objectives: columns 121, 122;" in knnprune("prune in.txt -n 5 -c auto").err


def test_an_objective_that_no_row_needs_is_mentioned(knnprune, warnings):
    parts = sphere(60) ** 3
    variables = np.random.default_rng(1).random((60, 2))
    write_csv("in.csv", np.c_[variables, parts @ [9, 1, 1], parts], "w,h,total_cost,fuel,wear,crew")
    mention = "; column 3 ('total_cost') may belong to the objectives too"
    assert warnings("--extremes none")[0].endswith(f"perhaps with -c fuel,wear,crew{mention}")
    assert f"found by -c auto{mention}" in knnprune("prune in.csv -n 5 -c auto").err


def test_where_names_do_not_tell_the_directions_of_a_smaller_front(warnings):
    write_csv("in.csv", np.c_[NOISE, STEPS, STEPS**2], "a,b,c,CL,CD")
    assert warnings("--extremes none")[0].endswith("perhaps with -c CL,CD --maximize CD (or --maximize CL)")
    assert warnings("-c CL,CD --maximize CD") == warnings("-c CL,CD --maximize CL") == []


def test_names_that_a_flag_would_misread(warnings):
    write_csv("in.csv", np.c_[STEPS, STEPS**2], "cost,all")
    assert warnings(flags_in(*warnings())) == []
    squeezed = np.vstack([CURVE, [1e12, 0]])
    write_csv("in.csv", squeezed, "a<b,mass")
    assert warnings(flags_in(*warnings())) == []
    pq.write_table(pa.table({"s": [{"a<b": a, "x,y": b} for a, b in squeezed.tolist()]}), "in.parquet")
    command = "prune in.parquet -n 5 --indices"
    assert warnings(flags_in(*warnings(command=command)), command) == []


def test_a_glob_that_takes_in_too_much(warnings):
    write_csv("in.csv", np.c_[STEPS, CURVE, -STEPS], "generation,f1,f2,g1")
    assert warnings("--where 'g*<=0'")[0].endswith("none is left; no row has generation<=0")


def test_a_column_named_auto_wins(knnprune):
    write_csv("in.csv", np.c_[NOISE[:, 0], CURVE], "auto,cost,mass")
    assert "objectives: auto\n" in knnprune("prune in.csv -n 5 -c auto").err


def test_where_the_values_cannot_tell(warnings, refused):
    write_csv("in.csv", np.c_[NOISE[:, :2], CURVE][:3], "width,height,cost,mass")
    assert "try -c cost,mass" in refused("prune in.csv -n 2 -c auto", status=1)
    write_csv("in.csv", np.random.default_rng(0).random((200, 4)), "a,b,c,d")
    assert "(see knnprune inspect in.csv)" in refused("prune in.csv -n 2 -c auto", status=1)
    (warning,) = warnings("--dominated drop --extremes none")
    assert "4 numeric columns were taken as objectives, which may be wrong" in warning
    assert warning.endswith("-c COLS (see knnprune inspect in.csv)")
    assert warnings("--dominated drop --extremes none -c a,b,c,d") == []


def test_three_columns_are_doubted_only_for_a_name(warnings):
    log = np.random.default_rng(0).random((100, 3))
    write_csv("in.csv", log, "energy,latency,error")
    assert warnings("--dominated drop --extremes none") == []
    write_csv("in.csv", log, "batch_size,latency,error")
    assert "all 3 numeric columns" in warnings("--dominated drop --extremes none")[0]
    write_csv("in.csv", sphere(100), "length,latency,error")
    assert warnings("--extremes none") == []


@pytest.mark.parametrize(("rows", "objectives"), [(12, 2), (40, 3), (100, 5), (100, 10), (1000, 20)])
def test_a_clean_front_draws_no_warning(warnings, rows, objectives):
    np.savetxt("in.csv", sphere(rows, objectives))
    assert warnings("--extremes none") == []


@pytest.mark.parametrize("rule", ["keep", "drop", "rank"])
def test_wrong_directions(warnings, rule):
    write_csv("in.csv", CURVE * [-1, 1], "profit,mass")
    (warning,) = warnings(f"--dominated {rule}")
    assert flags_in(warning) == "--maximize profit"
    assert warnings(f"--dominated {rule} --maximize profit") == []


@pytest.mark.parametrize("name", ["lift_to_drag", "time_to_failure", "explained_variance"])
def test_a_name_with_the_word_of_a_cost_may_be_maximized(warnings, name):
    write_csv("in.csv", CURVE * [1, -1], f"mass,{name}")
    (warning,) = warnings("--dominated drop")
    assert f"--maximize {name}" in warning


def test_a_copy_of_an_objective_turns_with_it(warnings):
    write_csv("in.csv", np.c_[STEPS, 1.1 * STEPS, STEPS**2], "cost,co2,range")
    assert flags_in(*warnings("-c 1-3 --dominated drop")) == "--maximize range"


@pytest.mark.parametrize("power", [1, 2, 4])
def test_no_name_outweighs_a_surface(warnings, power):
    write_csv(
        "in.csv", sphere(100, 6) ** power, "cost_per_unit,co2_per_km,test_error,temperature,thickness,jerk"
    )
    assert warnings("--extremes none") == []


def test_the_suggested_columns_agree_with_the_other_flags(warnings):
    write_csv("in.csv", np.c_[NOISE, CURVE], "a,b,c,d,e")
    for flag in ("--maximize", "--minimize", "--log"):
        assert warnings(f"--extremes none {flag} a")[0].endswith("perhaps with -c a,d,e")
    write_csv("in.csv", np.c_[NOISE, CURVE * [1, -1]], "a,b,c,cost,profit")
    assert warnings("--extremes none --maximize profit")[0].endswith("perhaps with -c cost,profit")
    assert "--maximize" not in warnings("--extremes none --minimize profit")[0]


def test_where_names_do_not_tell_both_directions_are_offered(warnings):
    write_csv("in.csv", CURVE * [-1, 1], "a,b")
    assert warnings()[0].endswith("with --maximize b, or with --maximize a")
    write_csv("in.csv", CURVE, "cost,mass")
    assert warnings("--maximize mass")[0].endswith("without --maximize")


def test_a_population_is_not_explained_by_directions(warnings):
    write_csv("in.csv", np.random.default_rng(0).random((100, 2)))
    assert warnings("--dominated drop") == []
    assert "--dominated drop leaves them out" in warnings("--extremes none")[0]


@pytest.mark.parametrize("header", ["generation,f1,f2", "run,cost,mass", "seed,width,cost,mass"])
def test_pooled_runs(warnings, header):
    variables = NOISE[:, : header.count(",") - 2]
    write_csv(
        "in.csv", np.vstack([np.c_[np.full(12, run), variables, CURVE - run] for run in range(2)]), header
    )
    (warning,) = warnings("--extremes none")
    assert f"--group-by {header.split(',')[0]}" in warning
    assert warnings(flags_in(warning)) == []


def test_a_transposed_file(warnings):
    np.savetxt("in.csv", CURVE.T)
    assert "--transpose" in warnings()[0]
    assert warnings("--transpose") == []


@pytest.mark.parametrize(
    ("name", "cells", "flags"),
    [
        ("cv", "0 0 0 7", "--where 'cv<=0'"),
        ("total_violation", "0 0 0 -7", "--where 'total_violation>=0'"),
        ("g1", "-1 -2 0 7", "--where 'g1<=0' --where 'g1>=0'"),
        ("is_feasible", "True True True False", "--where is_feasible==true"),
        ("infeasible", "0 0 0 1", "--where infeasible==0"),
        ("cv", "0 0 0 0", None),
        ("cv", "0.8 0.9 0.7 0.9", None),
        ("is_feasible", "1 1 1 1", None),
    ],
)
def test_a_column_that_looks_like_a_constraint(knnprune, warnings, name, cells, flags):
    rows = [
        f"{point},{cell}\n" for point, cell in zip(["1,9", "4,4", "9,1", "0,0"], cells.split(), strict=True)
    ]
    Path("in.csv").write_text(f"f1,f2,{name}\n" + "".join(rows))
    assert knnprune("prune in.csv -n 3 --dominated drop --indices").numbers == [3]
    assert list(map(flags_in, warnings("--dominated drop"))) == ([flags] if flags else [])
    assert warnings("--dominated drop --infeasible keep") == []
    if flags:
        outcome = knnprune(f"prune in.csv -n 3 --dominated drop --indices -q {' '.join(flags.split()[:2])}")
        assert (outcome.numbers, outcome.err) == ([0, 1, 2], "")


@pytest.mark.parametrize(
    ("outliers", "flags"),
    [
        ([[0, 1e12]], "--where 'f2<1e12'"),
        ([[0, 9999], [-1, 1e30]], "--where 'f2<9999'"),
        ([[0, np.finfo(float).max], [-1e9, 13]], "--where 'f1>-1e9' --where 'f2<1.7976931348623157e308'"),
        ([[1e9, 1e9]], "--where 'f1<1e9'"),
    ],
)
def test_penalties(knnprune, warnings, outliers, flags):
    write_csv("clean.csv", CURVE)
    write_csv("in.csv", np.vstack([CURVE, outliers]))
    (warning,) = [each for each in warnings() if "very far from" in each]
    assert flags_in(warning) == flags
    assert knnprune(f"prune in.csv -n 5 {flags}").out == knnprune("prune clean.csv -n 5").out
    assert warnings(flags) == []


def test_what_is_no_penalty(warnings):
    write_csv("in.csv", np.c_[1000.0 ** -STEPS[:4] * 1e12, STEPS[:4]])
    assert warnings() == []
    write_csv("in.csv", np.vstack([CURVE, [1e9, 1e9]]))
    assert warnings("--dominated drop") == []
    write_csv(
        "in.csv", np.vstack([np.c_[CURVE, np.zeros(12)], np.c_[CURVE * 1e9, np.ones(12)][:4]]), "f1,f2,case"
    )
    assert warnings("--group-by case") == []


def test_values_that_span_decades_are_not_deleted(warnings):
    write_csv("in.csv", np.c_[STEPS[:6], [0.0051, 0.0043, 2e-5, 1e-5, 8e-6, 6e-6]], "area,error")
    assert flags_in(*warnings()) == "--log error"
    assert warnings("--log error") == []


def test_far_values_that_are_no_typical_penalty_are_only_doubted(warnings):
    write_csv("in.csv", np.vstack([CURVE - 5, [-9, 123456.7]]))
    assert warnings()[0].endswith("if that is a penalty for failed runs, add --where 'f2<123456.7'")


@pytest.mark.parametrize("rule", ["keep", "drop"])
def test_numbered_names_beside_a_third_objective(warnings, rule):
    settings = np.random.default_rng(0).random(60)
    write_csv("in.csv", np.c_[settings, 5 + sphere(60) * [-1, -1, 1]], "length,f1,f2,mass")
    assert flags_in(*warnings(f"--extremes none --dominated {rule}")) == "-c f1,f2,mass --maximize f1,f2"
    assert warnings("--extremes none --dominated drop -c f1,f2") == []


def test_numbered_names_in_a_log_are_trusted(warnings):
    write_csv("in.csv", np.random.default_rng(0).random((100, 4)), "f1,f2,time,memory")
    assert warnings("--extremes none --dominated drop") == []


def test_a_front_with_a_penalty_column_is_never_certain(warnings, refused):
    write_csv("in.csv", np.c_[NOISE, CURVE], "a,b,c,cost,stress_penalty")
    assert "perhaps with" in warnings("--extremes none")[0]
    assert "-c cost,stress_penalty" in refused("prune in.csv -n 5 -c auto", status=1)


def test_an_empty_cell_in_a_guessed_column(refused):
    Path("in.csv").write_text("lr,warmup,loss,seconds\n0.1,,0.9,10\n0.2,5,0.6,21\n0.3,,0.5,35\n")
    assert offers_in(refused("prune in.csv -n 2", status=1)) == ["-c loss,seconds", "--invalid drop"]
    assert offers_in(refused("prune in.csv -n 2 -c 2-4", status=1)) == ["--invalid drop", "--invalid worst"]
    assert offers_in(refused("prune in.csv -n 2 --log lr", status=1))[0] == "-c lr,loss,seconds"


@pytest.mark.parametrize("header", ["0,1,2", "3,1,2", "a,a,b", "2030,2,x", '"cost, total",mass,a*'])
def test_any_part_of_the_summary_can_be_pasted(knnprune, read, header):
    points = write_csv("in.csv", sphere(30), header)
    summary = knnprune("prune in.csv -n 5 --header --epsilon 0.01").err.split("; ")[1]
    terms = (
        summary.removeprefix("objectives: ").removeprefix("columns ").removesuffix(" (min)").split(" (min), ")
    )
    for part in ([0], [1], [2], [0, 1], [1, 2], [2, 0]):
        spec = ", ".join(terms[at] for at in part)
        taken = read(Path("in.csv").read_text(), objectives=spec, header=True).points
        assert taken.tolist() == points[:, part].tolist()


def test_a_list_that_is_cut_short_points_to_inspect(knnprune, refused):
    names = [f"{'result_' * 9}{letter}" for letter in "abcdefghijklmn"]
    write_csv("my front.csv", sphere(300, 14), ",".join(names))
    command = "prune 'my front.csv' -n 5 --delimiter , --header"
    for message in (knnprune(command).err, refused(f"{command} -c speed")):
        pointer = message.partition("see ")[2].partition(")")[0]
        assert shlex.split(pointer) == [
            "knnprune",
            "inspect",
            "my front.csv",
            "--delimiter",
            "comma",
            "--header",
        ]
        assert names[0] in message
    assert "see knnprune inspect FILE" in knnprune("prune -n 5", stdin=Path("my front.csv").read_bytes()).err


def test_a_violation_that_is_always_zero_draws_no_warning(warnings):
    write_csv("in.csv", np.c_[CURVE, np.zeros(12)], "cost,mass,violation")
    assert warnings() == []


def test_what_auto_offers_can_be_added_to_the_command(knnprune, refused):
    write_csv("in.csv", np.c_[NOISE[:, :2], CURVE][:3], "width,height,cost,mass")
    command = "prune in.csv -n 2 -c auto --log height"
    offer = offers_in(refused(command, status=1))[0]
    assert "objectives: height, cost, mass;" in knnprune(f"{command} {offer}").err


def test_a_front_is_offered_in_the_directions_that_its_names_lean_to(warnings):
    write_csv("in.csv", np.c_[NOISE, CURVE], "a,b,c,air_fitness,water_fitness")
    both = "air_fitness,water_fitness"
    assert warnings("--extremes none")[0].endswith(f"perhaps with -c {both} --maximize {both}")
    write_csv("in.csv", np.c_[NOISE, CURVE - 20], "a,b,c,air_fitness,water_fitness")
    assert warnings("--extremes none")[0].endswith(f"perhaps with -c {both}")


def test_a_condition_on_an_objective_that_is_named_like_a_constraint(warnings):
    write_csv("in.csv", np.vstack([CURVE * [-1, 1], [-1e9, 0]]), "cv,mass")
    assert warnings(f"--maximize cv {flags_in(warnings('--maximize cv')[-1])}") == []
