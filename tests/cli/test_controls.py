"""--extremes, --unique, --epsilon and --ref-point, with their notes and warnings."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from knnprune_cli import prune
from tests.support import dominated_by_definition, read_report, sphere, write_csv

# Rows 0 to 2 are each the best in one objective, and 3 to 5 their twins, each the worst in another.
CORNERS = [np.roll(row, turn) for row in ([0, 48, 49], [1, 50, 47], [9, 30, 30]) for turn in range(3)]
NOISY = [[10 * row, 8 - row, 0.1 + 0.2 if row in (1, 7) else 0.3] for row in range(9)]


@pytest.mark.parametrize("measure", ["mnn", "2nn", "fps"])
def test_twin_extremes_draw_a_warning_whose_advice_works(knnprune, measure):
    write_csv("a.csv", CORNERS)
    twins = knnprune(f"prune a.csv -n 6 --indices -q -m {measure}")
    assert twins.numbers == [0, 1, 2, 3, 4, 5]
    remedy = "use --extremes best, or -m hv"
    assert (
        f"3 of the 6 kept rows are extremes that lie very close to another extreme; {remedy}\n" in twins.err
    )
    cured = knnprune(f"prune a.csv -n 6 --indices -q -m {measure} --extremes best")
    assert (cured.numbers, cured.err) == ([0, 1, 2, 6, 7, 8], "")
    assert knnprune("prune a.csv -n 6 -q -m hv").err == ""


@pytest.mark.parametrize("flags", ["-n 9", "-n 6 -m cd", "-n 3 -m fps --extremes none"])
def test_twins_draw_no_warning_where_the_advice_could_not_help(knnprune, flags):
    write_csv("a.csv", CORNERS)
    assert knnprune(f"prune a.csv -q {flags}").err == ""


def test_twins_are_found_within_groups(knnprune):
    write_csv("a.csv", [[run, *(row * run)] for row in CORNERS for run in (1, 7)], "run,f1,f2,f3")
    assert "about 50% of the kept rows" in knnprune("prune a.csv -n 6 --group-by run").err


@pytest.mark.parametrize("measure", ["mnn", "fps --refine", "hv", "igd", "igd+"])
def test_the_best_rows_go_by_the_directions(knnprune, measure):
    points = write_csv("a.csv", sphere(60) * [1, -1, 1])
    kept = knnprune(f"prune a.csv -n 4 --indices --maximize f2 --extremes best -m {measure}").numbers
    assert {points[:, 0].argmin(), points[:, 1].argmax(), points[:, 2].argmin()} <= set(kept)


def test_unique_keeps_no_copy_and_kept_copies_are_noted(knnprune):
    write_csv("a.csv", [[1, 9], [1, 9], [4, 4], [4 + 1e-14, 4 - 1e-14], [9, 1]])
    assert "; 2 copies kept (--unique keeps none)" in knnprune("prune a.csv -n 9").err
    outcome = knnprune("prune a.csv -n 9 --indices --unique")
    assert outcome.numbers == [0, 2, 4]
    assert outcome.err == "kept 3 of 5 rows by mnn; objectives: f1, f2; 2 copies left out\n"
    assert len(knnprune("prune a.csv -n 60% --indices --unique").numbers) == 2


def test_equal_rows_of_different_groups_are_no_copies(knnprune):
    write_csv("a.csv", [[1, 0, 5], [2, 0, 5], [1, 5, 0]], "run,f1,f2")
    for flags in ("-n 9", "-n 9 --unique", "--epsilon 1"):
        outcome = knnprune(f"prune a.csv --group-by run --indices {flags}")
        assert outcome.numbers == [0, 1, 2]
        assert "cop" not in outcome.err


def test_noise_draws_a_warning_that_unique_cures_without_changing_a_value(knnprune):
    write_csv("a.csv", NOISY)
    for command in ("prune", "compare"):
        outcome = knnprune(f"{command} a.csv -n 3")
        assert "noise-in-an-objective" in outcome.codes
        assert "warning: f3 " in outcome.err
    cured = knnprune("prune a.csv -n 3 --indices -q --unique")
    assert (cured.numbers, cured.err) == (prune(np.array(NOISY)[:, :2], 3).tolist(), "")
    assert knnprune("prune a.csv -n 9 --unique").data == Path("a.csv").read_bytes()


def box_winners_by_definition(costs, sides):
    nearest = {}
    for row, values in enumerate(costs.tolist()):
        box = tuple(math.floor(value / side) for value, side in zip(values, sides, strict=True))
        distance = sum((value - at * side) ** 2 for value, at, side in zip(values, box, sides, strict=True))
        nearest[box] = min(nearest.get(box, (math.inf, row)), (distance, row))
    return dict(sorted((row, box) for box, (_, row) in nearest.items()))


@pytest.mark.parametrize("sides", [[0.5], [0.25, 1, 0.3]])
def test_epsilon_keeps_a_row_of_each_box_and_compares_boxes(knnprune, sides):
    costs = np.round(sphere(1500) * np.random.default_rng(1).uniform(2, 3, (1500, 1)) * 16) / 16 - 1
    points = write_csv("a.csv", costs * [1, -1, 1])
    winners = box_winners_by_definition(costs, np.resize(sides, 3))
    rows = np.array(list(winners))
    front = rows[~dominated_by_definition(np.array(list(winners.values())))]
    line = f"prune a.csv --indices --maximize f2 --epsilon {','.join(map(str, sides))}"
    outcome = knnprune(line)
    assert outcome.numbers == rows.tolist()
    assert (
        f"of 1,500 rows; objectives: f1 (min), f2 (max), f3 (min); {len(rows)} epsilon boxes" in outcome.err
    )
    assert knnprune(f"{line} --dominated drop").numbers == front.tolist()
    assert knnprune(f"{line} --dominated rank -n {len(front)}").numbers == front.tolist()
    assert knnprune(f"{line} -n 7").numbers == rows[prune(points[rows], 7)].tolist()


def test_hv_heeds_the_reference_point_and_warns_of_rows_beyond_it(knnprune):
    write_csv("a.csv", [[0, -10], [4, -4], [10, 0]])
    line = "prune a.csv -m hv --maximize f2 --indices -q"
    assert knnprune(f"{line} -n 1") == (0, b"1\n", "")
    assert knnprune(f"{line} -n 1 --ref-point 5,-100") == (0, b"0\n", "")
    assert "1 of 2 kept rows lies at or beyond" in knnprune(f"{line} -n 2 --ref-point 5,-5").err


def test_batch_and_compare_take_the_controls(knnprune):
    write_csv("in/a.csv", sphere(80))
    controls = "-n 5 --extremes best --unique --epsilon 0.2"
    after = json.loads(knnprune(f"prune in/a.csv {controls} -o a.csv --stats-json -").out)["after"]
    knnprune(f"batch in {controls} --out-dir out -j 1 --report r.jsonl")
    assert Path("out/a.csv").read_bytes() == Path("a.csv").read_bytes()
    assert read_report("r.jsonl")["a.csv"]["rows_out"] == 5
    first = json.loads(knnprune(f"compare in/a.csv {controls} --json").out)["results"][0]
    assert {name: first[name] for name in after} == after


@pytest.mark.parametrize(
    "flags", ["--unique -n 2", "--epsilon 1,2 --dominated drop", "-m hv -n 2 --ref-point 1"]
)
def test_a_header_alone_passes_every_control(knnprune, flags):
    assert knnprune(f"prune {flags} --stats", stdin=b"f1,f2\n").data == b"f1,f2\n"


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("-m cd --extremes both", "--extremes does not apply to cd"),
        ("-m pcd --extremes none", "--extremes does not apply to pcd"),
        ("--extremes worst", "both, best or none"),
        *((f"-m {measure} --refine", "--refine does not apply") for measure in ("hv", "igd", "igd+")),
        ("--ref-point 1", "--ref-point does not apply to mnn, only to hv"),
        ("-m hv --ref-point 1,2", "--ref-point has 2 values for 3 objectives"),
        ("--epsilon 1,2", "--epsilon has 2 values for 3 objectives"),
        *((f"--epsilon {text}", "above 0") for text in ("0", "-1", "nan", "inf", "1,,2", "x")),
        ("--epsilon 1e-320", "too small"),
    ],
)
def test_refusals(refused, flags, named):
    write_csv("a.csv", sphere(9))
    assert named in refused(f"prune a.csv -n 3 {flags}")
