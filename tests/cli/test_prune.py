import gzip
import json
import os
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

from knnprune.selection.options import MEASURES, SPREAD_MEASURES
from knnprune_cli import __version__, prune
from tests.support import posix_only, sphere, tree, write_csv


@pytest.fixture
def front():
    return write_csv("front.csv", sphere(200))


def lines_of(path, rows):
    header, *lines = Path(path).read_bytes().splitlines(keepends=True)
    return header + b"".join(lines[row] for row in rows)


def test_rows_go_to_stdout_and_one_line_to_stderr(knnprune, front):
    outcome = knnprune("prune front.csv -n 20")
    assert outcome.data == lines_of("front.csv", prune(front, 20))
    assert outcome.err.splitlines() == ["kept 20 of 200 rows by mnn; objectives: f1, f2, f3"]
    assert knnprune("prune front.csv -n 20 -q") == (0, outcome.data, "")


@pytest.mark.parametrize(
    ("measure", "refine"),
    [*((each, False) for each in MEASURES), *((each, True) for each in SPREAD_MEASURES)],
)
def test_the_command_keeps_the_rows_that_python_keeps(knnprune, front, measure, refine):
    line = f"prune front.csv -n 20 --indices -m {measure} --search enns --threads 2 {'--refine' * refine}"
    assert knnprune(line).numbers == prune(front, 20, measure, refine=refine).tolist()


@pytest.mark.parametrize(
    ("n", "rows", "kept"),
    [("10%", 200, 20), ("2.5%", 100, 3), (".1%", 20, 1), ("100%", 7, 7), ("14.5%", 100, 15), ("999", 7, 7)],
)
def test_a_percentage_rounds_to_the_nearest_count(knnprune, n, rows, kept):
    write_csv("front.csv", sphere(rows))
    assert len(knnprune(f"prune front.csv -n {n} --indices").numbers) == kept


@pytest.mark.parametrize("file", ["", "-"])
def test_stdin_is_read_without_a_file(knnprune, front, file):
    outcome = knnprune(f"prune {file} -n 5", stdin=Path("front.csv").read_bytes())
    assert outcome.data == lines_of("front.csv", prune(front, 5))


def test_the_format_follows_the_flag_then_the_extension(knnprune, front):
    knnprune("prune front.csv -n 5 -o small.parquet")
    knnprune("prune front.csv -n 5 -o small.bin --to npy")
    knnprune("prune front.csv -n 5 -o rows.txt.gz --indices")
    kept = prune(front, 5)
    assert pq.read_table("small.parquet")["f2"].to_pylist() == front[kept, 1].tolist()
    assert np.load("small.bin").tobytes() == front[kept].tobytes()
    assert list(map(int, gzip.decompress(Path("rows.txt.gz").read_bytes()).split())) == kept.tolist()


def test_reading_flags_reach_the_reader(knnprune):
    Path("odd.txt").write_bytes("title\né!ü!z\n0!1,5!9\n1!x!9\n2!0,5!9\n".encode("cp437"))
    flags = "--skip-rows 1 --delimiter ! --decimal , --encoding cp437 --header --invalid drop -c é,ü"
    outcome = knnprune(f"prune odd.txt -n 9 --indices --max-size 1M -q {flags}")
    assert outcome.numbers == [0, 2]
    assert outcome.err.startswith("warning: ")


def test_a_header_alone_gives_a_header_and_undefined_statistics(knnprune):
    Path("empty.csv").write_bytes(b"f1,f2\n")
    line = "prune empty.csv -n 5 --dominated rank --per-set --stats --stats-json s.json --plot p.png"
    assert knnprune(line).data == b"f1,f2\n"
    assert set(json.loads(Path("s.json").read_text())["after"].values()) == {None}


def test_statistics(knnprune):
    write_csv("line.csv", [[0, 8], [1, 6], [3, 2], [4, 0]])
    outcome = knnprune("prune line.csv -n 2 -o small.csv --stats --stats-json -")
    document = json.loads(outcome.out)
    assert document.pop("remarks") == []
    assert list(document.pop("seconds")) == ["read", "prune", "write"]
    step = 2**0.5 / 4
    assert document == {
        "rows_in": 4,
        "rows_out": 2,
        "measure": "mnn",
        "objectives": ["f1", "f2"],
        "maximize": [False, False],
        "before": pytest.approx({"spacing": 0, "min_distance": step, "max_spread": 80**0.5}),
        "after": pytest.approx(
            {"spacing": 0, "min_distance": 4 * step, "max_spread": 80**0.5}
            | {"igd": step / 2, "coverage": step, "igd_plus": 1 / 8}
        ),
    }
    assert "min distance 0.3536 1.414" in " ".join(outcome.err.split())


def test_in_place_replaces_the_input_and_its_companion(knnprune, front):
    write_csv("x.csv", sphere(200, seed=1))
    expected = {name: lines_of(name, prune(front, 5)) for name in ("front.csv", "x.csv")}
    assert knnprune("prune front.csv -n 5 --in-place --companion x.csv=x.csv").data == b""
    assert tree(".") == expected


@posix_only
@pytest.mark.parametrize(
    "flags",
    [
        "-o front.csv",
        "-o ./soft.csv",
        "-o hard.csv",
        "--stats-json front.csv",
        "--in-place --stats-json front.csv",
        "--plot soft.png",
        "--companion x.csv=x.csv",
        "-o x.csv --companion x.csv=y.csv",
        "--in-place -o x.csv --companion x.csv=front.csv",
        "-o y.csv --companion x.csv=y.csv",
        "--companion x.csv=-",
    ],
)
def test_no_output_lands_on_an_input_or_on_another_output(refused, front, flags):
    write_csv("x.csv", front)
    os.symlink("front.csv", "soft.csv")
    os.symlink("front.csv", "soft.png")
    os.link("front.csv", "hard.csv")
    before = tree(".")
    refused(f"prune front.csv -n 5 {flags}")
    assert tree(".") == before


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("", "-n"),
        *((f"-n {n}", "-n takes") for n in ("0", "-1", "1.5", "0%", "100.1%", "%", "nan%", "²", "9" * 5000)),
        ("-n 5 -m knn", "mnn, 2nn, cd, pcd, fps, hv, igd, igd+ or asf"),
        ("-n 5 --search ball", "--search"),
        ("-n 5 --dominated no", "--dominated"),
        ("-n 5 --invalid keep", "--invalid"),
        ("-n 5 --to pdf", "--to"),
        ("-n 5 --threads 0", "--threads"),
        ("-n 5 --skip-rows -1", "--skip-rows"),
        ("-n 5 --mesure cd", "--measure"),
        ("-n 5 --indices --to npy", "--indices"),
        ("-n 5 --indices --in-place", "--in-place"),
        ("-n 5 --in-place front.csv", "exactly one"),
        ("-n 5 --in-place -o other.csv", "one of the inputs"),
        ("-n 5 --stats-json -", "only one output"),
        ("-n 5 --companion x.csv", "IN=OUT"),
        ("-n 5 --plot front.bmp", ".png"),
        ("-n 5 -o ''", "empty"),
        ("-n 5 ''", "empty"),
        ("-n 5 - -", "only once"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_usage_gets_one_line(refused, front, flags, named):
    assert named in refused(f"prune front.csv {flags}")


def test_bad_data_leaves_an_earlier_output_whole(refused):
    Path("bad.csv").write_text("f1,f2\n1,2\n3,oops\n2,1\n")
    Path("out.csv").write_text("earlier")
    before = tree(".")
    assert "bad.csv" in refused("prune bad.csv -n 1 -o out.csv", status=1)
    assert "missing.csv" in refused("prune missing.csv -n 1 -o out.csv", status=1)
    assert tree(".") == before


def test_version(knnprune):
    assert knnprune("--version").out.split() == ["knnprune", __version__]


def test_no_command_is_bad_usage(knnprune, refused):
    assert "Commands:" in knnprune("", status=2).err
    assert "prune" in refused("prun")


def test_in_place_keeps_a_datasets_summary_true(knnprune, front):
    Path("set").mkdir()
    knnprune("prune front.csv -n 50 -o set/part.parquet")
    summary = pq.read_metadata("set/part.parquet")
    summary.set_file_path("part.parquet")
    summary.write_metadata_file("set/_metadata")
    knnprune("prune set/part.parquet -n 5 --in-place --plot page.html")
    assert pq.read_metadata("set/_metadata").num_rows == 5
    assert Path("page.html").exists()
