import json
from pathlib import Path

import numpy as np
import pytest

from knnprune.selection.options import COMPARED_MEASURES, SPREAD_MEASURES
from knnprune_cli.report.layout import Screen
from tests.support import sphere, write_csv


def row_of(table, label):
    return next(line.split() for line in table.splitlines() if line.startswith(label))


def test_stats_of_a_file_worked_out_by_hand(knnprune):
    write_csv("a.csv", [[0, 20], [0, 20], [10, 0], [10, 20]], "cost,mass")
    assert json.loads(knnprune("stats a.csv --json").out) == [
        {
            "file": "a.csv",
            "rows": 4,
            "objectives": ["cost", "mass"],
            "maximize": [False, False],
            "ranges": [[0, 10], [0, 20]],
            "copies": 1,
            "dominated": 1,
            "spacing": 0.5,
            "min_distance": 0,
            "max_spread": pytest.approx(500**0.5),
            "hypervolume": 11 * 2 + 1 * 20,
            "hypervolume_estimated": False,
            "ref_point": [11, 22],
        }
    ]
    table = knnprune("stats a.csv --maximize mass --ref-point 20,-1").out
    assert row_of(table, "hypervolume") == ["hypervolume", "420.000"]
    assert row_of(table, "mass") == ["mass", "maximize", "0", "20", "-1"]


def test_against_agrees_with_prune_whatever_the_column_order(knnprune):
    points = write_csv("full.csv", sphere(200) * [1, 10, 100])
    write_csv("turned.csv", points[:, ::-1], "F3,F2,F1")
    after = json.loads(knnprune("prune full.csv -n 20 -o small.csv --stats-json -").out)["after"]
    for full in ("full.csv", "turned.csv"):
        outcome = knnprune(f"stats small.csv full.csv --against {full} --json")
        small, whole = json.loads(outcome.out)
        assert {name: small[name] for name in after} == after
        assert (whole["igd"], whole["ref_point"], outcome.err) == (0, small["ref_point"], "")


def test_hypervolumes_that_cannot_be_compared_get_a_warning(knnprune):
    write_csv("a.csv", sphere(9))
    write_csv("b.csv", sphere(9, seed=1))
    assert "--ref-point" in knnprune("stats a.csv b.csv").err
    assert knnprune("stats a.csv b.csv --ref-point 1.1").err == ""
    assert knnprune("stats a.csv b.csv --against all").err == ""
    write_csv("plane.csv", sphere(9, 2))
    assert knnprune("stats a.csv plane.csv").err == ""


def test_a_narrow_terminal_gets_fewer_figures_rather_than_folded_ones(knnprune, monkeypatch):
    write_csv("a.csv", sphere(9))
    monkeypatch.setattr(Screen, "of", lambda: Screen(60, "utf-8"))
    table = knnprune("stats a.csv a.csv --against all").out
    assert len(" ".join(row_of(table, "a.csv"))) <= 60
    assert "No room for max spread" in table


@pytest.mark.parametrize("rows", ["", "1,2\n"])
def test_undefined_statistics_are_null_or_a_dash(knnprune, rows):
    Path("a.csv").write_text(f"f1,f2\n{rows}")
    assert json.loads(knnprune("stats a.csv --json").out)[0]["spacing"] is None
    assert row_of(knnprune("stats a.csv").out, "spacing") == ["spacing", "-"]


def test_an_estimated_or_missing_hypervolume_is_explained(knnprune):
    write_csv("ten.csv", sphere(40, 10))
    write_csv("forty.csv", sphere(5, 40))
    table = knnprune("stats ten.csv").out
    assert row_of(table, "hypervolume")[1].startswith("~")
    assert "~ estimated" in table
    assert "above 31 objectives" in knnprune("compare forty.csv -n 2").out


@pytest.mark.parametrize(
    ("line", "status", "named"),
    [
        ("stats a.csv --ref-point 1,2", 2, "2 values for 3 objectives"),
        ("stats a.csv --ref-point inf", 2, "finite"),
        ("stats a.csv --against b.csv", 1, "a.csv has f1, f2, f3 but b.csv has cost, mass, time"),
        ("stats a.csv --against empty.csv", 1, "empty.csv: no rows"),
        ("compare empty.csv -n 5", 1, "empty.csv: no rows"),
        ("compare a.csv -n 5 --plot nowhere/p.png", 1, "nowhere"),
    ],
)
def test_refusals(refused, line, status, named):
    write_csv("a.csv", sphere(9))
    write_csv("b.csv", sphere(9), "cost,mass,time")
    Path("empty.csv").write_text("f1,f2,f3\n")
    assert named in refused(line, status)


def test_compare_gives_the_figures_of_prune_and_stars_the_best(knnprune):
    write_csv("a.csv", sphere(150))
    results = json.loads(knnprune("compare a.csv -n 15 --json").out)["results"]
    assert [(each["measure"], each["refine"]) for each in results] == [
        *((measure, refine) for measure in SPREAD_MEASURES for refine in (False, True)),
        *((measure, False) for measure in ("hv", "igd", "igd+")),
    ]
    for each in results:
        knnprune(f"prune a.csv -n 15 -o small.csv -m {each['measure']} {'--refine' * each['refine']}")
        (expected,) = json.loads(knnprune("stats small.csv --against a.csv --json").out)
        for name in ("spacing", "min_distance", "max_spread", "igd", "igd_plus", "coverage", "hypervolume"):
            assert each[name] == pytest.approx(expected[name])

    lines = knnprune("compare a.csv -n 15").out.splitlines()
    assert max(map(len, lines)) <= 80
    rows = [line.replace(" + refine", "").split()[1:] for line in lines if line.startswith(COMPARED_MEASURES)]
    for column, name, best, worst in ((0, "spacing", min, max), (1, "min_distance", max, min)):
        values = [each[name] for each in results]
        assert rows[values.index(best(values))][column].startswith("*")
        assert not rows[values.index(worst(values))][column].startswith("*")


@pytest.mark.parametrize("line", ["prune a.csv -n 2 --stats", "stats a.csv", "compare a.csv -n 2"])
def test_names_from_a_file_stay_text(knnprune, line):
    write_csv("a.csv", sphere(9), "[/bold],:smile:,\x1b[2Jx")
    outcome = knnprune(line)
    shown = outcome.out + outcome.err if not line.startswith("prune") else outcome.err
    assert all(name in shown for name in ("[/bold]", ":smile:", "[2Jx"))
    assert "\x1b" not in shown


@pytest.mark.parametrize("rule", ["drop", "rank"])
def test_kept_rows_are_measured_against_those_that_competed(knnprune, rule):
    front = write_csv("front.csv", sphere(30, 2))
    write_csv("log.csv", [*front, [1e12, 1e12]])

    def figures(file):
        pruned = json.loads(knnprune(f"prune {file} -n 4 --dominated {rule} -o o.csv --stats-json -").out)
        compared = json.loads(knnprune(f"compare {file} -n 4 --dominated {rule} --json").out)
        results = [each | {"seconds": None} for each in compared["results"]]
        return pruned["before"], pruned["after"], compared["ref_point"], results

    assert figures("log.csv") == figures("front.csv")


def test_groups_share_one_scale_and_one_reference_point(knnprune):
    runs = {"007": sphere(12, 2) * 3, "20": sphere(9, 2, seed=1)}
    lines = [f"{name},{a!r},{b!r}\n" for name, rows in runs.items() for a, b in rows.tolist()]
    Path("log.csv").write_text("run,f1,f2\n" + "".join(lines))
    Path("sets.txt").write_text("".join(line.partition(",")[2] for line in [*lines[:12], ",\n", *lines[12:]]))
    for name, rows in runs.items():
        write_csv(f"{name}.csv", rows)
    write_csv("pooled.csv", np.vstack(list(runs.values())))
    expected = json.loads(knnprune("stats 007.csv 20.csv --against pooled.csv --json").out)
    groups = json.loads(knnprune("stats log.csv --group-by run --json").out)
    sets = json.loads(knnprune("stats sets.txt --per-set --json").out)
    assert [each["group"] for each in groups] == [{"run": "007"}, {"run": 20}]
    assert [each["set"] for each in sets] == [1, 2]
    for name in ("rows", "ranges", "dominated", "spacing", "min_distance", "hypervolume", "ref_point"):
        assert (
            [each[name] for each in groups]
            == [each[name] for each in sets]
            == [each[name] for each in expected]
        )

    outcome = knnprune("stats log.csv --group-by run")
    assert (row_of(outcome.out, "007")[1], row_of(outcome.out, "20")[1], outcome.err) == ("12", "9", "")


@pytest.mark.parametrize("full", ["log.csv", "plain.csv"])
def test_a_reference_front_may_have_the_group_column_or_not(knnprune, full):
    write_csv("log.csv", [[5, 0, 2], [9, 2, 0]], "seed,cost,mass")
    write_csv("plain.csv", [[0, 2], [2, 0]], "cost,mass")
    entries = json.loads(knnprune(f"stats log.csv --group-by seed --against {full} --json").out)
    assert [each["coverage"] for each in entries] == pytest.approx([2**0.5] * 2)


def test_against_all_is_the_merged_front_unless_a_file_has_that_name(knnprune):
    write_csv("a.csv", sphere(20) * [1, -1, 1])
    write_csv("b.csv", (sphere(20, seed=1) * [1.2, -1.2, 1.2])[:, ::-1], "f3,f2,f1")
    knnprune("prune a.csv b.csv -n 100% --dominated drop --maximize f2 -o best.csv")
    line = "stats a.csv b.csv --maximize f2 --against"
    merged = knnprune(f"{line} all --json")
    assert merged == knnprune(f"{line} best.csv --json")
    assert "different-reference-points" not in merged.codes
    table = knnprune(f"{line} all").out
    assert (row_of(table, "a.csv")[1], row_of(table, "b.csv")[1]) == ("20", "20")
    assert table.count("IGD+") == 2  # in the heading and in the footnote
    Path("all").write_bytes(Path("b.csv").read_bytes())
    assert json.loads(knnprune(f"{line} all --json").out)[1]["igd"] == 0


@pytest.mark.parametrize("flags", ["--per-set", "--against all", "--group-by f1"])
@pytest.mark.parametrize("files", ["empty.csv", "empty.csv a.csv"])
def test_a_file_without_rows_still_gets_its_line(knnprune, files, flags):
    Path("empty.csv").write_text("f1,f2,f3\n")
    write_csv("a.csv", sphere(3))
    assert json.loads(knnprune(f"stats {files} {flags} --json").out)[0]["rows"] == 0
    assert "empty.csv" in knnprune(f"stats {files} {flags}").out


@pytest.mark.parametrize("command", ["stats a.csv", "compare a.csv -n 2"])
def test_rows_beyond_the_reference_point_draw_a_warning(knnprune, command):
    write_csv("a.csv", [[1, -9], [4, -4], [9, -1]])
    line = f"{command} --maximize f2 --ref-point"
    assert "2 of 3 non-dominated rows lie at or beyond the reference point" in knnprune(f"{line} 9,-5").err
    assert knnprune(f"{line} 10,-10").err == ""


@pytest.mark.parametrize("command", ["stats a.csv --against all", "compare a.csv -n 2 --ref-point 10"])
def test_dominated_rows_may_lie_beyond_the_reference_point(knnprune, command):
    write_csv("a.csv", [[1, 9], [4, 4], [9, 1], [12, 12]])
    result = knnprune(command)
    assert "hyper" in result.out
    assert "rows-beyond-the-reference-point" not in result.codes


def test_stats_says_which_way_is_better(knnprune):
    write_csv("a.csv", sphere(20))
    alone, several = knnprune("stats a.csv").out, knnprune("stats a.csv a.csv --against all").out
    assert "Lower is better: spacing.\nHigher is better: min distance, max spread, hypervolume.\n" in alone
    assert "Lower is better: spacing, IGD, IGD+" in several
    assert "hypervolume, HV ratio." in several


def test_against_lends_its_directions(knnprune):
    header = "# NumberOfVariables=0\n# NumberOfObjectives=2\n# Objective.2.Definition=Maximize\n"
    Path("full.set").write_text(header + "1 1\n2 4\n3 5\n")
    knnprune("prune full.set -n 3 -o kept.csv")
    full, kept = json.loads(knnprune("stats full.set kept.csv --against full.set --json").out)
    assert kept["maximize"] == [False, True]
    assert kept["hypervolume"] == full["hypervolume"]


def test_with_log_ranges_and_the_reference_point_are_in_the_files_units(knnprune, refused):
    write_csv("a.csv", [[1e-10, 30], [1e-5, 25], [1, 20]], "error,size")
    (default,) = json.loads(knnprune("stats a.csv --log error --json").out)
    assert (default["ranges"], default["ref_point"]) == ([[1e-10, 1], [20, 30]], [10, 31])
    assert default["hypervolume"] == pytest.approx(5 * 1 + 5 * 6 + 1 * 11)
    assert json.loads(knnprune("stats a.csv --log error --ref-point 10,31 --json").out) == [default]
    assert knnprune("prune a.csv --log error -n 1 -m hv --ref-point 1e-4,40 --indices").numbers == [0]
    assert "--ref-point must be above 0 for 'error'" in refused("stats a.csv --log error --ref-point 0,31 -q")


def test_a_reference_front_need_not_have_the_columns_of_where(knnprune, refused):
    Path("log.csv").write_text("status,f1,f2\nok,0,4\nfailed,,\nok,4,0\nok,9,9\n")
    Path("best.csv").write_text("f1,f2\n0,4\n4,0\n8,-1\n")
    (entry,) = json.loads(
        knnprune("stats log.csv --against best.csv --where status==ok --where f1<5 --json").out
    )
    assert (entry["rows"], entry["igd"]) == (2, 0)
    assert "log.csv" in refused("stats log.csv --against best.csv --where state==ok")
