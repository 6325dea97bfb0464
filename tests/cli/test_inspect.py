"""What `inspect` says of a file. Its commands are tested in test_inspect_commands.py."""

import gzip
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune_cli.report.layout import width_of
from tests.support import COMMAND, sphere, tree, write_csv

MIXED = """\
# made by a test
id;x1;cost;mass;note;cv
1;0,5;1;9;a;0
2;0,5;2;;a;0

3;0,25;failed;7;;1
4;1;4;6;b;0
5;1;inf;5;a;0
6;1;8;8;a;0
"""


@pytest.fixture
def inspect(knnprune):
    return lambda line, **more: json.loads(knnprune(f"inspect {line} --json", **more).out)


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_it_says_how_text_was_read(inspect, save):
    save(gzip.compress(MIXED.encode("utf-16")), "a.csv.gz")
    found = inspect("a.csv.gz")
    assert (found["format"], found["rows"], found["sets"]) == ("csv", 6, 2)
    assert found["tables"] == [{"name": None, "rows": 6, "columns": 6, "chosen": True}]
    assert found["reading"].pop("encoding").startswith("utf-16")
    assert found["reading"] == {
        "packed with": "gzip",
        "delimiter": "semicolon",
        "decimal mark": "comma",
        "header": "line 2",
        "passed over": "2 lines (1, 5)",
    }


def test_columns_are_described_and_bad_cells_counted(inspect, knnprune, save):
    save(MIXED, "a.csv")
    keys = ("position", "name", "type", "min", "max", "distinct", "empty", "bad", "role")
    columns = inspect("a.csv -c cost,mass")["columns"]
    assert [tuple(column[key] for key in keys) for column in columns] == [
        (1, "id", "int", 1, 6, 6, 0, 0, "label"),
        (2, "x1", "float", 0.25, 1, 3, 0, 0, "variable"),
        (3, "cost", "int", 1, 8, 4, 0, 2, "objective"),
        (4, "mass", "int", 5, 9, 5, 1, 0, "objective"),
        (5, "note", "text", None, None, 2, 1, 0, "other"),
        (6, "cv", "int", 0, 1, 2, 0, 0, "constraint"),
    ]
    assert (columns[2]["histogram"], columns[2]["reason"]) == ([1, 1, 0, 1, 0, 0, 0, 1], "named by -c")
    assert (columns[4]["commonest"], columns[4]["histogram"]) == (["a", "b"], [4, 1])
    assert "line 6, column 3 ('cost'): 'failed'" in knnprune("inspect a.csv").out


def test_rows_are_counted_under_the_given_flags(inspect, save):
    rows = [(0, 0, 7, "COMPLETE"), (1, 9, 0, "COMPLETE"), (4, 4, 0, "COMPLETE"), (5, 5, 0, "COMPLETE")]
    rows += [(9, 1, 0, "COMPLETE"), (0, 0, 0, "FAIL")]
    lines = [f"{at},{a},{b},[{g}],{state}\n" for at, (a, b, g, state) in enumerate(rows)]
    save("number,values_0,values_1,system_attrs_constraints,state\n" + "".join(lines), "a.csv")

    def counts(flags):
        found = inspect(f"a.csv {flags}")
        return [found[key] for key in ("rows", "finished", "passing", "feasible", "nondominated")]

    assert counts("") == [6, 5, 5, 4, 3]
    assert counts("--where 'values_0<9'") == [6, 5, 4, 3, 2]
    assert counts("--infeasible keep") == [6, 5, 5, 4, 1]
    assert counts("--maximize values_1") == [6, 5, 5, 4, 1]


def test_of_several_tables_all_are_listed_whole_and_the_likeliest_is_described(inspect, knnprune, save):
    prefix = "results_of_the_optimization_by_algorithm_and_by_scenario_and_by_seed_"
    records = [{"cost": {"total": at}, "mass": 9 - at} for at in range(9)]
    save(json.dumps({f"{prefix}a": records[:5], f"{prefix}b": records}), "a.json")
    found = inspect("a.json")
    assert found["table_is_ambiguous"]
    assert found["tables"] == [
        {"name": f"{prefix}b", "rows": 9, "columns": 2, "chosen": True},
        {"name": f"{prefix}a", "rows": 5, "columns": 2, "chosen": False},
    ]
    assert [column["name"] for column in found["columns"]] == ["cost.total", "mass"]
    assert f"{prefix}a\n" in knnprune("inspect a.json").out
    assert inspect(f"a.json --table {prefix}a")["rows"] == 5


def test_a_position_is_what_c_takes_and_types_come_from_parquet(inspect):
    columns = {
        "seed": [2**60, 2**60 + 1, 2**60 + 1],
        "settings": [{"rate": 1.0, "depth": 2}] * 3,
        "day": pa.array([1, 2, None], pa.date32()),
        "ok": [True, False, None],
        "cost": [1.0, float("nan"), None],
    }
    pq.write_table(pa.table(columns), "a.parquet")
    found = inspect("a.parquet")["columns"]
    assert [(each["position"], each["type"], each["distinct"], each["empty"]) for each in found] == [
        *((1, "int", 2, 0), (2, "int", 1, 0), (2, "int", 1, 0)),
        *((3, "time", 2, 1), (4, "bool", 2, 1), (5, "int", 1, 2)),
    ]
    assert inspect("a.parquet -c 1,5")["objectives"] == ["seed", "cost"]


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        ("cost,name\n1,a\n2,b\n", "1 numeric column"),
        ("1,234\t5,678\n2,345\t4,567\n", "choose with --decimal"),
    ],
)
def test_it_says_why_prune_would_stop_and_then_suggests_nothing(inspect, knnprune, save, content, refusal):
    save(content, "a.txt")
    assert refusal in knnprune("prune a.txt -n 1", status=1).err
    found = inspect("a.txt")
    assert refusal in found["refusal"]
    assert found["suggestions"] == []
    assert "prune would stop" in knnprune("inspect a.txt").out


def test_a_file_without_rows_shows_its_columns(inspect, knnprune, save):
    save("cost,mass\n", "a.csv")
    found = inspect("a.csv")
    assert (found["rows"], found["suggestions"]) == (0, [])
    assert [column["name"] for column in found["columns"]] == ["cost", "mass"]
    assert "no rows" in knnprune("inspect a.csv").out


def test_a_misspelt_column_is_an_error(refused, save):
    save(MIXED, "a.csv")
    assert "did you mean 'cost'" in refused("inspect a.csv -c cots,mass")


def test_the_page_fits_80_columns_cuts_no_name_and_writes_nothing(knnprune):
    names = ["total cost of ownership in euros for each year of operation", "重量" * 12, "e\x1b[2J"]
    names += [f"p{at}" for at in range(100)]
    write_csv("a.csv", np.c_[sphere(30) * [1e9, -1e-7, 1], np.ones((30, 100))], ",".join(names))
    before = tree(".")
    page = knnprune("inspect a.csv").out
    assert tree(".") == before
    assert max(width_of(line) for line in page.splitlines() if "knnprune prune" not in line) <= 80
    assert all(name in page for name in (*names[:2], r"e\x1b[2J", *names[3:]))
    assert "\x1b" not in page


def test_a_stream_that_is_not_utf8_gets_plain_bars_and_positions():
    write_csv("a.csv", sphere(30, 2), "Größe,λ")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    page = subprocess.check_output([*COMMAND, "inspect"], input=Path("a.csv").read_bytes(), env=environment)
    assert rb"\u03bb" in page
    assert rb"\u258" not in page
    assert page.splitlines()[-1].strip() == b"knnprune prune - -n 10 -c 1-2"
