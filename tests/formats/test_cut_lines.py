"""A last line that was cut off is named, and a file that only lacks its last line end is not."""

import gzip
import json
from pathlib import Path

import pytest

from knnprune_cli.formats.text import encoding
from knnprune_cli.storage import loading
from tests.samples import warnings_on
from tests.support import sphere

TORN = b"cost,mass\n100.0,9500\n300.0,4100\n500.0,2300\n700.0,1700\n900.0,1300\n200.0,61"
FRONT = "-n 100 --dominated drop --indices"
POINTS = sphere(12, objectives=2).tolist()
FLOATS = [repr(point[1]) for point in POINTS]
CUT = "has no line end and looks cut off; --complete-lines leaves it out"


def log(above, last, delimiter=","):
    """A table with these cells in its last column."""
    rows = [(*point, cell) for point, cell in zip(POINTS, [*above, last], strict=False)]
    return "\n".join(delimiter.join(map(str, row)) for row in [("f1", "f2", "x"), *rows])


@pytest.mark.parametrize("way", ["file", "large file", "pipe", "gzip", "spilled", "utf-16"])
def test_the_warning_names_a_flag_that_works(knnprune, save, monkeypatch, way):
    data = {"gzip": gzip.compress(TORN), "utf-16": TORN.decode().encode("utf-16")}.get(way, TORN)
    name = "-" if way in ("pipe", "spilled") else save(data, "log").name
    if way in ("large file", "spilled"):
        monkeypatch.setattr(loading, "_SMALL_FILE_BYTES", 0)
        monkeypatch.setattr(loading, "_MOST_UNSPILLED_BYTES", 0)
        monkeypatch.setattr(encoding, "MOST_BYTES_HELD", 0)
    outcome = knnprune(f"prune {name} {FRONT} -q", stdin=data)
    assert (outcome.numbers, f"line 7: {CUT}" in outcome.err) == ([0, 5], True)
    outcome = knnprune(f"prune {name} {FRONT} --complete-lines", stdin=data)
    assert outcome.numbers == [0, 1, 2, 3, 4]
    assert "the last line, '200.0,61', has no line end and is left out" in outcome.err
    assert "warning" not in outcome.err


def test_invalid_drop_keeps_the_rows_that_it_kept(knnprune):
    assert knnprune(f"prune {FRONT} --invalid drop", stdin=TORN).numbers == [0, 5]


@pytest.mark.parametrize(
    ("above", "whole", "cuts"),
    [
        (FLOATS[:9], "0.6180339887498949", ["0.618", "0.", "0", ""]),
        (["0.0", *FLOATS[:9]], "0.6180339887498949", ["0.618"]),
        (["1.250", "17.125"], "3.500", ["3.50", "3.", "3"]),
        (["1.50e+00", "2.25e-03"], "-7.10e-05", ["-7.10e-0", "-7.10e-", "-7.10e", "-7.10", "-"]),
        (["2.5e-07", "0.125", "3e-09"], "1.5e-12", ["1.5e-1"]),
        (["9500", "4100", "2300", "1700"], "610", ["61", "6"]),
        (["4012", "4170", "4305", "4088"], "4120", ["412"]),
        (["950.0", "41.0", "230.5", "17.0"], "61.0", ["61"]),
        (["COMPLETE", "FAIL"] * 3, "PRUNED", ["COMPL"]),
        (["run10", "run11"] * 3, "run1", ["ru"]),
        ([f"2026-01-0{day}" for day in range(1, 6)], "2026-01-09", ["2026-01"]),
        (['"a, b"'], '"c"', ['"c']),
    ],
)
def test_cuts_in_the_last_cell(read, above, whole, cuts):
    def is_named(text):
        return any(CUT in warning for warning in warnings_on(read(text, objectives="f1,f2")))

    assert not is_named(log(above, whole))
    assert [cut for cut in cuts if not is_named(log(above, cut))] == []
    assert [cut for cut in cuts if is_named(log(above, cut) + "\n")] == []


@pytest.mark.parametrize(
    "text",
    [
        "f1,f2\n1,2",
        "f1,f2\n1,1000\n2,500\n3,250\n4,125\n5,9",
        "f1,f2\n" + "".join(f"{a},{b}\n" for a, b in POINTS) + "1.0,0.0",
        "f1,f2\n" + "".join(f"{a},{b}\n" for a, b in sorted(POINTS)) + "1.0471975511965976,0",
        log(["0", *FLOATS[:9]], "0"),
        log(FLOATS[:9], "1e+30"),
        log(FLOATS[:9], "nan"),
        log(FLOATS[:9], "0.5 ", delimiter=" "),
        log(FLOATS[:9], "0.5") + "\r",
        log(FLOATS[:9], "0.5") + "\n# the end",
        log(["0.25", "0.75", "0.15", "0.35"], "0.5"),
        log(["1.23456", "2.34567", "3.45678", "4.56789"], "12345.6"),
        log(["a", "", "b", "c"], ""),
        log(["steel", "wood", "glass", "iron"], '5" pipe'),
    ],
)
def test_a_clean_file_draws_no_warning_and_keeps_its_rows(read, text):
    without, with_end = (read(each, objectives="f1,f2") for each in (text, text + "\n"))
    assert not [warning for warning in warnings_on(without) if CUT in warning]
    assert without.points.tolist() == with_end.points.tolist()


def test_the_error_for_a_row_that_lacks_cells_names_the_cut(refused, save):
    save(TORN[:-4], "log.csv")
    assert CUT in refused("prune log.csv -n 2", status=1)


@pytest.mark.parametrize("codec", ["utf-8", "utf-16", "utf-32"])
def test_the_flag_gives_the_complete_lines_wherever_the_cut_is(knnprune, codec):
    # In UTF-16, the bytes of a line feed lie across the last two letters.
    complete, last = "f1,f2,größe\r\n1,4,ä\r\n2,3,ö\r\n", "3,2,ü\u0a05\u0100"
    whole, start = (complete + last).encode(codec), len(complete.encode(codec))
    for stop in range(start, len(whole) + 1):
        assert knnprune("prune -n 9 --complete-lines", stdin=whole[:stop]).data == whole[:start]


@pytest.mark.parametrize("rows", [1, 3, 6000])
@pytest.mark.parametrize("shape", [list, lambda point: {"f1": point[0], "f2": point[1]}])
def test_json_lines(knnprune, refused, save, rows, shape):
    *complete, last = (json.dumps(shape(point)) for point in sphere(rows + 1, objectives=2).tolist())
    text = "\n".join(complete) + "\n"
    for stop in (1, len(last) - 1):
        save(text + last[:stop], "log.jsonl")
        assert CUT in refused("prune log.jsonl -n 100%", status=1)
        assert knnprune("prune log.jsonl -n 100% --complete-lines").out == text
    save(text + last, "log.jsonl")
    assert len(knnprune("prune log.jsonl -n 100% --complete-lines --indices").numbers) == rows + 1


def test_the_flag_leaves_a_json_document_whole(knnprune):
    outcome = knnprune("prune -n 9 --indices --complete-lines", stdin=b"[\n[1, 4],\n[2, 3],\n[3, 2]]")
    assert outcome.numbers == [0, 1, 2]


def test_a_transposed_table_cannot_lose_a_line(refused):
    assert "--transpose" in refused("prune -n 2 --complete-lines --transpose")


@pytest.mark.parametrize("last", ["", "5,", "5,5\n"])
def test_a_companion_may_have_a_row_for_the_line_that_is_left_out(knnprune, save, last):
    variables = "x1,x2\n" + "".join(f"{row},{row}\n" for row in range(5))
    save(TORN, "FUN.csv"), save(variables + last, "VAR.csv")
    assert knnprune("prune FUN.csv -n 9 --complete-lines --companion VAR.csv=out.csv -q").err == ""
    assert Path("out.csv").read_bytes() == variables.encode()


def test_a_cut_row_of_a_companion_is_named_if_it_is_kept(knnprune, save):
    save("f1,f2\n1,4\n4,1\n3,3\n", "FUN.csv"), save("x1,x2\n0.100,0.200\n0.300,0.400\n0.500,0.6", "VAR.csv")
    command = "prune FUN.csv --companion VAR.csv=out.csv -q"
    assert "VAR.csv, line 4: is kept, but has no line end" in knnprune(f"{command} -n 3").err
    assert "VAR.csv" not in knnprune(f"{command} -n 2").err
