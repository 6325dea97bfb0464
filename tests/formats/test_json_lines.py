"""JSON Lines that are read in two passes give just what they give when parsed whole."""

import json
import os
import random
import tracemalloc

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.json import lines, reading
from knnprune_cli.formats.opening import open_table
from knnprune_cli.formats.text import encoding
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions
from knnprune_cli.tables.values.numpy_bridge import from_numpy
from tests.formats.test_json import records
from tests.samples import CSV, cut

COUNT = int(os.environ.get("KNNPRUNE_FUZZ_DOCUMENTS", "400")) // 8
ROWS = 80


def record(f2="2", more=""):
    return f'{{"f1": 0.5, "f2": {f2}, "p": {{"v": [1, 2], "ok": true}}, "by": "a"{more}}}'


def log(odd_lines, ending="\n"):
    """Plain records, and other lines at some positions."""
    plain = [record(f"{ROWS - at}.25") for at in range(ROWS)]
    return "".join(odd_lines.get(at, line) + ending for at, line in enumerate(plain))


def everything(paths, formats, **options):
    """All that a user can see of the inputs, and whether they were read in two passes."""
    seen, in_two_passes = [], False
    try:
        for path in paths:
            table = open_table(path, ReadOptions())
            in_two_passes |= isinstance(table, lines.JsonLinesTable)
            columns = range(len(table.columns.names))
            seen += [vars(table.columns), table.table_name, table.tables_in_file(), table.how_read()]
            seen += [repr(table.numbers(columns, give_up=False).tolist()), table.set_starts().tolist()]
            seen += [table.column(at).to_pylist() for at in columns]
        solutions = read_solutions(paths, ReadOptions(**options))
        seen += solutions.remarks
        kept = np.arange(len(solutions.points))
        marks = {"mark": from_numpy(kept)}
        for to in formats:
            seen += [cut(solutions, rows, to=to, warn=seen.append) for rows in (kept[::-3][::-1], [])]
            seen += [cut(solutions, kept, to=to, extra=marks, warn=seen.append)]
    except KnnpruneError as error:
        seen.append(str(error))
    return seen, in_two_passes


@pytest.fixture
def compare(save, monkeypatch):
    """Checks that both ways agree, and tells whether the two passes took an input."""
    monkeypatch.setattr(lines, "_MOST_PARSED", 1)
    monkeypatch.setattr(lines, "BLOCK_BYTES", 2000)

    def compare(*texts, formats=(None, "json", "csv", "parquet"), **options):
        paths = list(map(save, texts))
        monkeypatch.setattr(reading, "LEAST_BYTES_IN_TWO_PASSES", float("inf"))
        whole, _ = everything(paths, formats, **options)
        monkeypatch.setattr(reading, "LEAST_BYTES_IN_TWO_PASSES", 0)
        quick, in_two_passes = everything(paths, formats, **options)
        assert quick == whole, texts
        return in_two_passes

    return compare


VALUES = [
    *["-0", "-0.0", "1E5", "1e-7", "1e+999", "-1e-999", "9007199254740993", "1" + "0" * 400, "4.9e-324"],
    *["0.1000000000000000055511151231257827", "NaN", "Infinity", "-Infinity", "null", "true", "false"],
    *['"3.5"', '" 3 "', '"failed"', '""', '"é: 1"', '"\\u0033"', '"a\\"b\\\\"', '"\\ud800"', "[1, 2]", "{}"],
]
ODD_RECORDS = [
    record(more=', "f2": 7'),
    record(more=', "late": {"a": [1, 2, 3], "a": [4, 5]}'),
    record(more=', "\\u0066\\u0031": 8, "": 0'),
    ' \t{"f2" : 1 ,\r"f1":2, "p": {"v": [1, 2, 3], "new": "x"}} ',
    '{"f1": 1, "f2": 2, "p": "failed"}',
    "{}",
    "",
]
NO_RECORDS = [
    *map(
        record, ["01", "1.", ".5", "+1", "1e", "-", "-NaN", "nan", "Inf", "1 2", "tru", "truee", "\0", "\1"]
    ),
    *map(record, ['"a\tb"', '"\\x"', '"open', "[" * 70 + "]" * 70]),
    *["null", "[1, 2]", record()[:-1], record() * 2, f"{record()}\r{record()}", '{"f1": 1,\n"f2": 2}', "\f"],
]


@pytest.mark.parametrize("line", [*map(record, VALUES), *ODD_RECORDS], ids=lambda line: line[18:45])
def test_an_odd_record_late_in_the_file(compare, line):
    assert compare(log({ROWS - 3: line}), invalid="drop")
    assert compare(log({ROWS - 3: line}), formats=[])


@pytest.mark.parametrize("line", NO_RECORDS, ids=lambda line: line[18:45])
def test_a_line_that_is_no_record_leaves_the_file_to_the_parser(compare, line):
    assert not compare(log({ROWS - 3: line}), formats=[None], invalid="drop")


@pytest.mark.parametrize(
    "text",
    [
        log({}, "\r\n"),
        log({}, "\n\n"),
        log({})[:-1],
        log({})[:-1] + "\r",
        "\n \n" + log({5: record() + "\r"}),
    ],
    ids=["CRLF", "blank lines", "no last line end", "a last return", "one CRLF"],
)
@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16"])
def test_line_ends_and_encodings(compare, text, codec):
    assert compare(text.encode(codec), formats=[None])


def test_the_commonest_length_of_a_list_counts_lines_that_were_not_parsed(compare):
    kinds = [f'{{"F": [1, 2], "kind{at % 2}": 0}}' for at in range(64)] + ['{"F": [1, 2, 3]}'] * 70
    assert compare("\n".join(kinds), invalid="drop")


def test_merges(compare):
    text = "\n".join(map(json.dumps, records([0, 1, 2, 3] * 20)))
    for other in (text, CSV, json.dumps({"seed": 1, "front": records([0, 1])})):
        assert compare(text, other)
        assert compare(other, text)


def test_a_table_within_each_line_is_left_to_the_parser(compare):
    assert not compare('{"run": "a", "front": [[1, 9], [2, 8]]}\n' * ROWS)


def test_random_logs(compare):
    taken = 0
    for seed in range(COUNT):
        chance = random.Random(seed)
        odd = [*ODD_RECORDS, *(record(value, f', "x": {chance.choice(VALUES)}') for value in VALUES)]
        kinds = chance.sample(odd, 3)
        text = log({chance.randrange(ROWS): chance.choice(kinds) for _ in range(chance.choice([3, 300]))})
        if seed % 2:
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice('[]{},:"\\\n\r 1-e.\0') + text[at + chance.randrange(2) :]
        taken += compare(text, formats=[chance.choice([None, "csv", "parquet"])], invalid="drop")
    assert COUNT / 2 <= taken < COUNT


def test_a_log_on_disk_may_grow_but_not_change(save, monkeypatch):
    monkeypatch.setattr(encoding, "MOST_BYTES_HELD", 0)
    text = log({}) * 200
    path = save(text[:-1])
    solutions = read_solutions([path], ReadOptions())
    with path.open("a") as stream:
        stream.write("\n" + record())
    assert cut(solutions, [0, len(solutions.points) - 1]).decode() == f"{record('80.25')}\n{record('1.25')}\n"
    path.write_text(text.replace("0.5", "0.6"))
    with pytest.raises(KnnpruneError, match="changed while"):
        cut(solutions, [0])


@pytest.mark.parametrize("extra", [1, [1, 2], {"a": 1}])
def test_another_key_in_each_record_takes_memory_in_proportion_to_the_rows(read, extra):
    def peak(rows):
        text = "\n".join(json.dumps({"f1": at, "f2": -at, f"key{at}": extra}) for at in range(rows))
        tracemalloc.start()
        solutions = read(text, objectives="f1,f2")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert cut(solutions, [7]).decode() == text.split("\n")[7] + "\n"
        table = solutions.inputs.model
        assert table.column(2).to_pylist() == ["1"] + [None] * (rows - 1)
        assert np.flatnonzero(np.isfinite(table.numbers([-1], give_up=False))).tolist() == [rows - 1]
        return most

    assert peak(2000) < 5 * peak(500)
