"""JSON files, workbooks and the like in a batch's folders: pruned if they are archives, and else harmless."""

import json
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from knnprune_cli.jobs.batch.task import FileTask, prune_file
from tests.support import HALF, read_report, sphere, tree, write_csv

POINTS = sphere(20)
FRONT = json.dumps({"seed": 1, "front": POINTS.tolist()})
STRAYS = {
    "only/config.json": '{"population": 100, "generations": 50}',
    "grid.json": '{"rates": [0.1, 0.2], "sizes": [32, 64]}',
    "empty.jsonl": "",
    "cut_off.json": FRONT[:-9],
    "notes.xlsx": "PK\3\4 damaged",
}


def save(files):
    for name, text in files.items():
        Path("runs", name).parent.mkdir(parents=True, exist_ok=True)
        Path("runs", name).write_text(text)


def planned(knnprune, arguments):
    lines = knnprune(f"batch -n 5 --dry-run {arguments}").out.replace(os.sep, "/").splitlines()
    return dict(line.replace("runs/", "").split("\t") for line in lines)


@pytest.fixture(autouse=True)
def _an_archive(_work_in_an_empty_folder):
    write_csv("runs/a.csv", POINTS)


def test_archives_are_pruned_and_strays_are_named(knnprune):
    save({**STRAYS, "b.json": FRONT, "~$notes.xlsx": "lock"})
    np.savez("runs/c.npz", F=POINTS)
    err = knnprune("batch runs -n 5 --out-dir o -j 1 -q --report r.jsonl").err
    sources = {"a.csv": "a.csv", "b.json": "b.json", "c.csv": "c.npz"}
    assert tree("o") == {name: knnprune(f"prune runs/{each} -n 5").data for name, each in sources.items()}
    assert sorted(os.listdir("o")) == list(sources)
    assert {name: line["status"] for name, line in read_report("r.jsonl").items()} == dict.fromkeys(
        sources.values(), "done"
    )
    assert [line.startswith("warning: passed over") for line in err.splitlines()] == [True] * len(STRAYS)
    assert all(Path(name).name in err for name in STRAYS)
    assert list(planned(knnprune, "runs --out-dir o")) == list(sources.values())


@pytest.mark.parametrize("inputs", ["runs", "runs/*", "runs --include *"])
def test_in_place_replaces_none_that_was_found_by_chance(knnprune, inputs):
    save({**STRAYS, "b.json": FRONT})
    Path("runs/empty.jsonl").unlink()
    before = tree("runs")
    err = knnprune(f"batch {inputs} -n 5 --in-place -j 1").err
    assert [name for name, data in tree("runs").items() if data != before[name]] == ["a.csv"]
    assert "passed over 4 files, such as " in err
    assert "notes.xlsx: --in-place cannot replace" in err


@pytest.mark.parametrize("inputs", ["runs/b.json runs/grid.json", "runs/*.json", "runs --include *.json"])
def test_a_file_that_is_asked_for_is_planned_like_any_other(knnprune, inputs):
    save({"b.json": FRONT, "grid.json": STRAYS["grid.json"]})
    assert list(planned(knnprune, f"{inputs} --in-place")) == ["b.json", "grid.json"]


def test_it_is_an_error_if_only_strays_are_found(knnprune, refused):
    save(STRAYS)
    assert "error: no files to prune" in knnprune("batch runs/only -n 5 --out-dir o -j 1", 1).err
    assert "--include" in refused("batch runs/only -n 5 --in-place", 1)
    assert "holds no table" in knnprune("batch runs/only -n 5 --out-dir o -j 1 --include *.json", 1).err


def test_no_stray_takes_the_output_of_another_file(knnprune):
    save({"a.json": FRONT, "r.jsonl": FRONT})
    np.savez("runs/a.npz", F=POINTS)
    assert planned(knnprune, "runs --out-dir o --report o/r.jsonl") == {
        "a.csv": "o/a.csv",
        "a.json": "o/a.json",
        "a.npz": "o/a.npz.csv",
    }
    outputs = planned(knnprune, "runs --out-dir o --to parquet").values()
    assert list(outputs) == ["o/a.parquet", "o/a.json.parquet", "o/a.npz.parquet", "o/r.parquet"]


def test_no_stray_is_overwritten(knnprune, refused):
    save({"a.json": FRONT})
    assert "both an input and an output" in refused("batch runs -n 5 --out-dir runs --to json")
    assert planned(knnprune, "runs --out-dir runs --to jsonl") == {
        "a.csv": "a.jsonl",
        "a.json": "a.json.jsonl",
    }


def test_our_own_reports_are_no_archives(knnprune):
    knnprune("batch runs -n 5 --out-dir o -j 1 --report runs/old.jsonl")
    knnprune("prune runs/a.csv -n 5 --stats-json runs/prune.json")
    save({"stats.json": knnprune("stats runs/a.csv --json").out, "new.jsonl": "[1, 2]\n" * 9})
    save({"compare.json": knnprune("compare runs/a.csv -n 5 --json").out})
    outcome = knnprune("batch runs -n 5 --out-dir o --dry-run --report runs/new.jsonl")
    assert outcome.out.count("\n") == 1
    assert re.match(r"passed over 5 files, such as .*: is a report that knnprune wrote\n", outcome.err)


def test_text_under_such_an_extension_keeps_its_name(knnprune):
    write_csv("runs/gen1.mat", POINTS)
    assert planned(knnprune, "runs --include gen* --in-place") == {"gen1.mat": "gen1.mat"}
    assert planned(knnprune, "runs/gen1.mat --out-dir o") == {"gen1.mat": "o/gen1.mat"}
    assert planned(knnprune, "runs/gen1.mat --out-dir o --to tsv") == {"gen1.mat": "o/gen1.mat.tsv"}


def test_a_missing_library_fails_only_a_file_that_was_asked_for(monkeypatch):
    scipy.io.savemat("runs/b.mat", {"F": POINTS})
    for name in [name for name in sys.modules if name.partition(".")[0] == "scipy"]:
        monkeypatch.setitem(sys.modules, name, None)
    results = [prune_file(FileTask("runs/b.mat", "b.csv", HALF, optional=each)) for each in (True, False)]
    assert [(each.status, "scipy" in each.error.lower()) for each in results] == [
        ("passed over", True),
        ("failed", True),
    ]
