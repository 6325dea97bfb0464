"""The commands that `inspect` suggests: the right one is among them, and each runs and counts truly."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support import sphere

RANDOM = np.random.default_rng(0)
STEPS = np.linspace(0.1, 0.9, 40)
NOISE = RANDOM.random((130, 40))


def csv(**columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def records(rows):
    return [{"cost": cost, "mass": 1 - cost} for cost in STEPS[:rows].tolist()]


FRONT = {"cost": STEPS, "mass": 1 / STEPS}
TRIALS = "number,values_0,values_1,system_attrs_constraints\n0,0,0,[7]\n1,1,9,[0]\n2,9,1,[0]\n"
# A name, a file, the flags that `inspect` is given, and the flags of a command that it must suggest.
CASES = [
    ("a clean front", csv(**FRONT), "", "-c cost,mass"),
    (
        "a log",
        csv(accuracy=NOISE[0], latency_ms=NOISE[0] + NOISE[1]),
        "",
        "-c accuracy,latency_ms --maximize accuracy --dominated drop",
    ),
    ("a negated profit", csv(cost=STEPS, profit=-STEPS), "", "-c cost,profit"),
    ("unnamed directions", csv(a=STEPS, b=STEPS**2), "", "-c a,b --maximize b"),
    ("variables first", csv(p=NOISE[0], q=NOISE[1], r=STEPS, s=1 / STEPS), "", "-c r,s"),
    (
        "two fitnesses",
        csv(p=NOISE[0], air_fitness=STEPS, q=NOISE[1], sea_fitness=1 - STEPS),
        "",
        "-c air_fitness,sea_fitness --maximize all",
    ),
    (
        "numbered results",
        csv(u=NOISE[0], v=NOISE[1], y1=NOISE[2], y2=NOISE[3], w=NOISE[4]),
        "",
        "-c y1,y2 --dominated drop",
    ),
    (
        "failed runs",
        csv(p=NOISE[0], q=NOISE[1], cost=["", *NOISE[2][1:]], hum=["", *NOISE[3][1:]]),
        "",
        "-c cost,hum --invalid drop --dominated drop",
    ),
    ("two that rise together", csv(a=STEPS, b=STEPS**2), "", "-c a,b --dominated drop"),
    ("three that rise together", csv(a=STEPS, b=STEPS**2, c=STEPS**3), "", "-c a,b,c --dominated drop"),
    (
        "coordinates, then results",
        csv(**dict(zip(["a1", "y1", "a2", "y2", "O1", "O2"], NOISE, strict=False))),
        "",
        "-c O1,O2 --dominated drop",
    ),
    (
        "failed runs without telling names",
        csv(p=NOISE[0], q=NOISE[1], r=NOISE[2], ct=["", *NOISE[3][1:]], cl=[*NOISE[4][1:], ""]),
        "",
        "-c ct,cl --invalid drop --dominated drop",
    ),
    ("a first row like a header", "0,1\n0.2,0.6\n0.5,0.3\n0.9,0.1\n", "", "--no-header -c 1-2"),
    ("a derived figure", csv(**FRONT, cost_ratio=NOISE[0]), "", "-c cost,mass"),
    ("a gap in a setting", csv(warmup=["", *NOISE[0][1:]], **FRONT), "", "-c cost,mass"),
    ("a bad objective", csv(cost=["failed", *STEPS[1:]], mass=1 / STEPS), "", "-c cost,mass --invalid drop"),
    ("a constraint", csv(**FRONT, g1=NOISE[0] - 0.5), "", "-c cost,mass --where 'g1<=0'"),
    ("its other side", csv(**FRONT, g1=NOISE[0] - 0.5), "", "-c cost,mass --where 'g1>=0'"),
    ("a flag", csv(**FRONT, feasible=NOISE[0] > 0.3), "", "-c cost,mass --where feasible==true"),
    ("declared constraints", TRIALS, "", "-c values_0,values_1 --infeasible drop"),
    ("a penalty", csv(cost=[1e12, *STEPS[1:]], mass=1 / STEPS), "", "-c cost,mass --where 'cost<1e12'"),
    (
        "decades",
        csv(area=range(6), mse=[0.0054, 0.0052, 2e-5, 1.3e-5, 8e-6, 6e-6]),
        "",
        "-c area,mse --log mse",
    ),
    (
        "runs",
        csv(run=[1, 2] * 20, cost=STEPS + [0, 1] * 20, mass=1 / STEPS),
        "",
        "-c cost,mass --group-by run",
    ),
    ("sets", "1 4\n2 3\n\n2 5\n3 4\n", "", "--per-set -c 1-2"),
    ("too many columns", csv(**{f"p{at}": NOISE[at] for at in range(130)}, **FRONT), "", "-c cost,mass"),
    (
        "a solution per column",
        "".join(" ".join(map(str, row)) + "\n" for row in sphere(30, 2).T),
        "",
        "--transpose -c 1-2",
    ),
    ("two tables", json.dumps({"a": records(5), "b": records(9)}), "", "--table b -c cost,mass"),
    (
        "a front per key",
        json.dumps({"a": records(5), "b": records(9)}),
        "",
        "--table '*' --per-set -c cost,mass",
    ),
    (
        "the user's reading flags",
        "title\n1;9;a\n2;8;1\n3;9;1\n",
        "--skip-rows 1 --no-header --delimiter ';' --encoding latin-1 --where '3!=\"a\"' -c 1,2",
        "--delimiter semicolon --encoding latin-1 --skip-rows 1 --no-header -c 1-2 --where '3!=\"a\"'"
        " --dominated drop",
    ),
    (
        "the user's directions",
        csv(accuracy=STEPS, cost=1 - STEPS),
        "--minimize accuracy --log cost",
        "-c accuracy,cost --minimize accuracy --log cost",
    ),
]


@pytest.mark.parametrize(
    ("content", "given", "right"), [pytest.param(*rest, id=name) for name, *rest in CASES]
)
def test_the_right_command_is_suggested_and_all_count_truly(knnprune, save, content, given, right):
    save(content, "input")
    suggestions = json.loads(knnprune(f"inspect input {given} --json").out)["suggestions"]
    assert right in [shlex.join(each["flags"]) for each in suggestions]
    assert len(suggestions) <= 3
    for each in suggestions:
        command = f"prune input -n 100% --indices {shlex.join(each['flags'])}"
        assert len(knnprune(command).numbers) == each["nondominated"]
        assert len(knnprune(f"{command} --dominated drop").numbers) == each["nondominated"]
        assert each["command"] in knnprune(f"inspect input {given}").out


def test_it_says_so_where_the_values_cannot_tell(knnprune, save):
    save(csv(**dict(zip("pqrst", NOISE, strict=False))), "noise.csv")
    save(csv(**FRONT), "front.csv")
    assert "cannot tell which columns" in knnprune("inspect noise.csv").out
    assert "Check the directions" in " ".join(knnprune("inspect noise.csv").out.replace("#", "").split())
    assert "cannot tell" not in knnprune("inspect front.csv").out


def first_suggestion(knnprune, path):
    return json.loads(knnprune(f"inspect {path} --json").out)["suggestions"][0]


@pytest.mark.parametrize(
    ("content", "is_sure"),
    [
        pytest.param(csv(p=NOISE[0], q=NOISE[1], r=STEPS, s=1 / STEPS), False, id="values alone"),
        pytest.param(
            csv(r=NOISE[0], s=NOISE[1], t=2 - NOISE[0] - NOISE[1]), True, id="a front in all columns"
        ),
        pytest.param(csv(p=NOISE[0], q=NOISE[1], r=STEPS, s=STEPS**2), False, id="open directions"),
        pytest.param(csv(error=NOISE[0], q=NOISE[1], r=STEPS, s=1 / STEPS), False, id="a result left out"),
        pytest.param(csv(obj_a=STEPS, obj_b=1 / STEPS, obj_penalty=NOISE[0]), False, id="a penalty"),
    ],
)
def test_a_guess_is_sure_only_if_nothing_speaks_against_it(knnprune, save, content, is_sure):
    save(content, "in.csv")
    assert first_suggestion(knnprune, "in.csv")["sure"] == is_sure


def test_no_direction_is_made_up_for_three_columns_that_rise_together(knnprune, save):
    save(csv(a=STEPS, b=STEPS**2, c=STEPS**3), "in.csv")
    assert "--maximize" not in first_suggestion(knnprune, "in.csv")["flags"]
    assert "one row dominates all others" in knnprune("prune in.csv -n 5").err


def test_the_array_named_like_objectives_comes_first_and_is_not_maximized(knnprune):
    np.savez("run.npz", front_designs=NOISE.T, objectives_fitness=np.c_[STEPS, 1 / STEPS])
    flags = first_suggestion(knnprune, "run.npz")["flags"]
    assert shlex.join(flags) == "--table objectives_fitness -c objectives_fitness"


def test_a_command_that_maximizes_nothing_claims_no_advice_on_it(knnprune, save):
    save(csv(air_fitness=STEPS, cost=1 - STEPS, p=NOISE[0], q=NOISE[1]), "in.csv")
    for paragraph in knnprune("inspect in.csv").out.split("Commands to paste")[1].split("\n\n"):
        reasons, _, command = " ".join(paragraph.replace("#", "").split()).partition("knnprune prune")
        assert "suggest what to maximize" not in reasons or "--maximize" in command


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    "name",
    ["it's $(touch x) `touch y`", "-minus", "a,b", "new\nline\x1b[2J", "2", "*", "a<b", "all", "重量 !"],
)
def test_the_shell_takes_a_command_as_printed_whatever_the_names_hold(knnprune, save, name):
    rows = [{"mass": 1 / step, name: step} for step in STEPS.tolist()]
    path = save(json.dumps({name: rows, "other": records(3)}), f"{name}.json").name
    page = knnprune(f"inspect -- {shlex.quote(path)}").out
    line = next(line for line in page.splitlines() if line.startswith("  knnprune prune"))
    printed = subprocess.check_output(["bash", "-c", f"knnprune() {{ printf '%s\\0' \"$@\"; }}\n{line}"])
    knnprune(f"{shlex.join(printed.decode().split(chr(0))[:-1])} --stats-json stats.json")
    figures = json.loads(Path("stats.json").read_text())
    assert (figures["rows_in"], figures["objectives"]) == (len(rows), ["mass", name])
