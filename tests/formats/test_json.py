"""JSON and JSON Lines: every layout is read, and comes back as it was but for the dropped rows."""

import gzip
import io
import json
import re
import shlex
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.formats.json import syntax
from knnprune_cli.formats.writing import encode_rows
from knnprune_cli.jobs.reading import read_companion, read_solutions
from knnprune_cli.tables.options import ReadOptions
from knnprune_cli.tables.values.numpy_bridge import from_numpy
from tests.samples import CSV, FRONT, codes_of, cut, from_parquet, notes_on, npy, parquet, warnings_on

ALL, SOME = [0, 1, 2, 3], [0, 2, 3]
NAMES = ("cost", "mass")


def points(rows):
    return [FRONT[row] for row in rows]


def records(rows):
    return [dict(zip(NAMES, FRONT[row], strict=True)) for row in rows]


def columns(rows):
    return {name: [FRONT[row][at] for row in rows] for at, name in enumerate(NAMES)}


def pandas_form(orient):
    return lambda rows: json.loads(pd.DataFrame(FRONT, columns=NAMES).iloc[rows].to_json(orient=orient))


# Each makes the document that holds the given rows.
LAYOUTS = {
    "records": records,
    "lists": points,
    "lists under a header": lambda rows: [list(NAMES), *points(rows)],
    "columns": columns,
    "pandas": pandas_form("columns"),
    "pandas split": pandas_form("split"),
    "pandas index": pandas_form("index"),
    "named rows": lambda rows: {f"d{row}": record for row, record in zip(rows, records(rows), strict=True)},
    "nested records": lambda rows: [{"params": {"a": row, "b": 1}, "F": FRONT[row]} for row in rows],
    "pymoo": lambda rows: {"X": [[row, row] for row in rows], "F": points(rows), "CV": [0] * len(rows)},
    "named matrix": lambda rows: {"objective_names": NAMES, "front": points(rows)},
    "records beside objectives": lambda rows: {
        "designs": [{"a": row, "b": 1} for row in rows],
        "objectives": points(rows),
    },
    "columns beside variables": lambda rows: {"widths": [[row, 1, 2] for row in rows], **columns(rows)},
}
AROUND = {"seed": 2**70, "bounds": [[0, 1], [0, 2]], "ideal": [0, 0], "nadir": [9, 9], "note": "é ]}"}


def bare(document):
    return document


def buried(document):
    return {**AROUND, "study": {"result": document, "ok": True}, "end": None}


@pytest.mark.parametrize(
    ("place", "style"), [(bare, {}), (buried, {"indent": 2}), (buried, {"separators": (",", ":")})]
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_only_the_dropped_rows_go(read, layout, place, style):
    solutions, warnings = read(json.dumps(place(LAYOUTS[layout](ALL)), **style)), []
    assert solutions.points.tolist() == FRONT
    assert (
        cut(solutions, SOME, warn=warnings.append).decode()
        == json.dumps(place(LAYOUTS[layout](SOME)), **style) + "\n"
    )
    assert [*warnings_on(solutions), *warnings] == []


@pytest.mark.parametrize("to", ["jsonl", "csv", "parquet", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_converts(read, layout, to):
    solutions = read(json.dumps(buried(LAYOUTS[layout](ALL))))
    chosen = ",".join(solutions.objectives)
    assert read(cut(solutions, SOME, to=to), objectives=chosen).points.tolist() == points(SOME)


@pytest.mark.parametrize("place", [bare, buried])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_added_columns_and_merges_keep_what_is_around(read, layout, place):
    text = json.dumps(place(LAYOUTS[layout](ALL)), indent=1)
    for inputs, rows in ([text], SOME), ([text, text], [1, 4, 7]):
        solutions = read(*inputs)
        output = cut(solutions, rows, extra={"mark": from_numpy(np.array([7, 8, 9]))})
        again = read(output, objectives=",".join(solutions.objectives))
        assert again.points.tolist() == points([row % 4 for row in rows])
        marks = again.merger.numbers([again.merger.columns.names.index("mark")])
        assert marks.ravel().tolist() == [7, 8, 9]
        assert place is not buried or json.loads(output).items() >= AROUND.items()


@pytest.mark.parametrize("orient", ["columns", "split", "index", "records", "table"])
def test_pandas_reads_its_own_forms_back(read, orient):
    frame = pd.DataFrame(FRONT, [11, 12, 13, 14], NAMES).assign(name=list("abcd"))
    output = cut(read(frame.to_json(orient=orient)), SOME).decode()
    assert output == frame.iloc[SOME].to_json(orient=orient) + "\n"
    assert pd.read_json(io.StringIO(output), orient=orient)["name"].tolist() == ["a", "c", "d"]


ODD_ROWS = [
    '{"f1": 1.50, "f2": 9E0, "seed": 123456789012345678901234567890, "x": 0.1234567890123456789012}',
    '{"f1": 2, "f2": 8, "seed": 1, "x": 1}',
    '{"f1": 3, "f2": 7, "seed": null, "tag": "a", "tag": "\\ud800\\u00e9", "y": NaN}',
    '{"f2": 6, "f1": 4, "x": -0.0, "y": [{"a": "]"}, -Infinity]}',
]


@pytest.mark.parametrize("to", ["json", "jsonl"])
@pytest.mark.parametrize("text", ["[\n" + ",\n".join(ODD_ROWS) + "]", "\r\n\r\n".join(ODD_ROWS)])
def test_no_character_of_a_row_changes(read, text, to):
    solutions = read(text)
    assert re.findall(r'\{"f.*\}', cut(solutions, SOME, to=to).decode()) == [ODD_ROWS[row] for row in SOME]
    assert "repeated-name" in codes_of(solutions)
    assert ["'tag'" in warning for warning in warnings_on(solutions)] == [True]


def test_other_formats_get_exact_values_or_a_warning(read):
    solutions, warnings = read("\n".join(ODD_ROWS)), []
    table = from_parquet(cut(solutions, to="parquet", warn=warnings.append))
    assert table["seed"].to_pylist() == ["123456789012345678901234567890", "1", None, None]
    assert table["x"].to_pylist() == ["0.1234567890123456789012", "1", None, "-0.0"]
    assert table["f1"].to_pylist() == [1.5, 2, 3, 4]
    assert ["'tag' has invalid Unicode" in warning for warning in warnings] == [True]
    assert (
        cut(solutions, [0], to="csv").splitlines()[1].startswith(b"1.50,9E0,123456789012345678901234567890,")
    )


def test_nesting_survives_parquet(read):
    rows = [
        {"F": point, "p": {"q": {"r": 2**63 + at}}, "tags": ["a"] * at, "any": [at, "x"], "ok": True}
        for at, point in enumerate(FRONT)
    ]
    solutions = read(json.dumps(rows))
    assert solutions.merger.columns.names[:4] == ["F_1", "F_2", "p.q.r", "tags"]
    assert json.loads(cut(read(cut(solutions, to="parquet")), to="json")) == rows


def test_other_inputs_become_records_or_lists_of_standard_json(read):
    assert json.loads(cut(read(CSV), to="json")) == records(ALL)
    assert json.loads(cut(read(npy(FRONT)), to="json")) == FRONT
    assert json.loads(cut(read(CSV), [], to="json")) == []
    odd = {"f1": [1, 2], "f2": [2, 1], "x": [np.nan, -np.inf], "d": [Decimal("0.10"), None]}
    assert cut(read(parquet(odd)), to="jsonl").decode().splitlines() == [
        '{"f1": 1, "f2": 2, "x": "NaN", "d": 0.10}',
        '{"f1": 2, "f2": 1, "x": "-Infinity", "d": null}',
    ]


def test_rows_of_other_formats_join_the_document(read):
    merged = json.loads(cut(read(json.dumps(buried(columns(ALL))), CSV), [0, 7]))
    assert merged == buried(records([0, 3]))
    with pytest.raises(KnnpruneError, match="--to jsonl"):
        cut(solutions := read(json.dumps({"seed": 1, **columns(ALL)}), CSV))
    assert len(cut(solutions, to="jsonl").splitlines()) == 8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_compression(read, save, encoding):
    def encoded(rows):
        return (json.dumps(buried(records(rows)), ensure_ascii=False) + "\n").encode(encoding)

    assert gzip.decompress(cut(read(gzip.compress(encoded(ALL))), SOME, "a.json.gz")) == encoded(SOME)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ('{"F": [NaN, 1]}', "line 3, column 1 ('F_1'): 'NaN' is not a finite number"),
        ('{"F": [1, -Infinity]}', "'-Infinity' is not a finite number"),
        ('{"F": [1, "failed"]}', "'failed' is not a finite number"),
        ('{"F": "failed"}', "'failed' is not a finite number"),
        ('{"F": [1, 2, 3]}', "its list has a length of 3, and most have 2"),
        ('{"F": null}', "is empty"),
        ("{}", "is empty"),
        ("null", "line 3: is not an object"),
        ('{"F": [1, "' + "x" * 100 + '"]}', f"'{'x' * 40}...' is not a finite number"),
    ],
)
def test_bad_rows(read, row, fault):
    text = f'{{"F": [1, 9]}}\n\n{row}\n{{"F": [2, 8]}}\n'
    with pytest.raises(KnnpruneError, match=re.escape(fault)):
        read(text)
    assert cut(read(text, invalid="drop")) == b'{"F": [1, 9]}\n{"F": [2, 8]}\n'


def test_a_list_of_another_length_is_a_bad_row(read):
    with pytest.raises(KnnpruneError, match="row 2: has 3 cells where the table has 2"):
        read("[[1, 9], [0, 2, 8], [3, 7]]")


def test_numbers_in_quotes_count_where_there_are_no_others(read):
    assert read('[{"a": "1.5", "b": "9"}, {"a": "2", "b": "8"}]').points.tolist() == [[1.5, 9], [2, 8]]
    assert read('[{"F": ["1.5", "9"]}]').points.tolist() == [[1.5, 9]]
    assert read('[{"a": 1, "b": 9, "code": "007"}]').objectives == ("a", "b")


@pytest.mark.parametrize("line", ['{"cost": 1, "mass": 9}', '{"x": [0, 0], "f": [1, 9]}', "[1, 9]"])
def test_one_line_is_one_row(save, line):
    solutions = read_solutions([save(f"{line}\n", "a.jsonl" if '"x"' in line else None)], ReadOptions())
    assert (solutions.points.tolist(), cut(solutions).decode()) == ([[1, 9]], f"{line}\n")


@pytest.mark.parametrize("text", ["[]\n", '{"seed": 1, "pareto_front": []}\n'])
def test_no_rows(read, text):
    assert cut(read(text)).decode() == text


RUNS = {"runs": {"a": records(ALL), "w=0.5": records(SOME)}, "hv_history": [[1, 2]] * 9}


def test_several_tables_are_listed_with_their_sizes(read):
    with pytest.raises(KnnpruneError, match=r"'runs.a' \(4 × 2\), 'runs.w=0.5' \(3 × 2\); --table"):
        read(json.dumps(RUNS))
    with pytest.raises(UsageError, match=r"no table is named 'nosuch'.*'hv_history' \(9 × 2\)"):
        read(json.dumps(RUNS), table="nosuch")
    for name, count in {"runs.a": 4, "RUNS.A": 4, "runs.w=0.5": 3, "hv_history": 9, "runs.*": 7}.items():
        assert len(read(json.dumps(RUNS), table=name).points) == count


@pytest.mark.parametrize(
    "others",
    [
        {"all_points": records(ALL * 2)},
        {"true_front": points(ALL * 2)},
        {"objectives": [{"name": name, "low": 0, "high": 1} for name in NAMES]},
        {"convergence": {"generation": [1, 2], "hv": [3, 4]}},
    ],
)
def test_the_front_is_taken_from_among_other_tables(read, others):
    solutions = read(json.dumps({**others, "paretoFront": records(ALL)}))
    assert solutions.points.tolist() == FRONT
    assert notes_on(solutions)[0].endswith("rows from 'paretoFront'")


@pytest.mark.parametrize(
    "make",
    [
        lambda first, second: [points(first), [], points(second)],
        lambda first, second: {"runs": [{"seed": 1, "front": records(rows)} for rows in (first, second)]},
    ],
)
def test_a_table_in_each_run_is_a_set(read, make):
    solutions = read(json.dumps(make(ALL, SOME)))
    assert solutions.set_numbers().tolist() == [0] * 4 + [1] * 3
    assert json.loads(cut(solutions, [1, 4, 6], per_set=True)) == make([1], [0, 3])
    assert read(cut(solutions, to="csv", per_set=True)).set_count == 2


def test_runs_that_could_be_rows_are_not_guessed_at(read):
    text = "\n".join(json.dumps({"gen": gen, "hv": 0.5, "front": FRONT}) for gen in (1, 2))
    with pytest.raises(KnnpruneError, match=r"'\.' \(2 × 3\), '\*\.front' \(8 × 2\)"):
        read(text)
    assert [len(read(text, table=name).points) for name in (".", "*.front", "-1.front")] == [2, 8, 4]


@pytest.mark.parametrize(
    "make",
    [
        lambda rows: {"a": points(rows), "b": [[row, row] for row in rows]},
        lambda rows: {"a": points(rows), "more": {"ids": rows}},
        lambda rows: {"a": columns(rows), "inputs": {"u": rows, "v": rows}},
    ],
)
def test_a_list_that_is_left_whole_draws_advice_that_works(read, make):
    warnings = []
    cut(read(json.dumps(make(ALL)), table="a"), SOME, warn=warnings.append)
    (advised,) = shlex.split(re.search(r"--table (\S+)", warnings.pop())[1])
    solutions = read(json.dumps(make(ALL)), table=advised)
    assert solutions.points.tolist() == FRONT
    assert json.loads(cut(solutions, SOME, warn=warnings.append)) == make(SOME)
    assert warnings == []


def test_what_may_be_out_of_step_stays_and_is_named(read):
    document, warnings = {"a": records(ALL), "b": records(ALL), "n_points": 4, "knee_index": 2}, []
    output = cut(read(json.dumps(document), table="a"), SOME, warn=warnings.append)
    assert json.loads(output) == {**document, "a": records(SOME)}
    assert [re.findall("'(.*?)'", warning) for warning in warnings] == [["b", "n_points", "knee_index"]]


def test_rows_under_a_header_are_not_out_of_step_with_themselves(read):
    warnings = []
    cut(read(json.dumps([NAMES, *points([0, 1])])), [0], warn=warnings.append)
    assert warnings == []


@pytest.mark.parametrize("rows", [[[1.5, 2]] * 1000, [{"a": 1.5, "b": 2}] * 1000], ids=["lists", "records"])
def test_python_code_runs_throughout_parsing_so_that_ctrl_c_is_felt(monkeypatch, rows):
    monkeypatch.setattr(syntax, "_LONGEST_UNINTERRUPTED", 100)
    text, events = json.dumps({"front": rows}), []
    sys.setprofile(lambda _frame, event, _argument: events.append(event))
    try:
        document = syntax.parse(text)
    finally:
        sys.setprofile(None)
    assert events.count("call") >= len(rows)
    assert syntax.dump(document.root) == text


def test_a_reference_front_of_the_same_size_stays_whole(read):
    document = {"F": FRONT, "true_front": FRONT}
    assert json.loads(cut(read(json.dumps(document)), SOME)) == {**document, "F": points(SOME)}


def test_lists_of_unequal_lengths_cannot_be_named_together(read):
    with pytest.raises(UsageError, match="4 items, 3 items"):
        read(json.dumps({"a": FRONT, "b": SOME}), table="a,b")


def test_named_lists_are_not_rewritten_at_the_cost_of_their_neighbours(read):
    solutions = read(json.dumps({"seed": 1, **dict(zip("abcd", FRONT, strict=True))}), transpose=True)
    with pytest.raises(KnnpruneError, match="no place for further"):
        cut(solutions, extra={"mark": from_numpy(np.arange(4))})


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (turned(FRONT), points(SOME)),
        (turned([NAMES, *FRONT]), [list(NAMES), *points(SOME)]),
        (
            {"F": turned(FRONT), "X": [ALL] * 3, "id": ALL, "seed": 1},
            {"F": points(SOME), "X": [[row] * 3 for row in SOME], "id": SOME, "seed": 1},
        ),
        (
            {"seed": 1, **dict(zip("abcd", FRONT, strict=True))},
            {"seed": 1, **dict(zip("acd", points(SOME), strict=True))},
        ),
        (
            {"columns": ALL, "index": NAMES, "data": turned(FRONT)},
            {"columns": list(NAMES), "index": SOME, "data": points(SOME)},
        ),
        (
            [{"of": name, **dict(zip("abcd", cells, strict=True))} for name, cells in columns(ALL).items()],
            None,
        ),
    ],
)
def test_transposing(read, document, expected):
    solutions = read(json.dumps(document), transpose=True)
    assert solutions.points.tolist() == FRONT
    records_by_name = [{"of": name, **row} for name, row in zip("acd", records(SOME), strict=True)]
    assert json.loads(cut(solutions, SOME)) == (expected or records_by_name)


@pytest.mark.parametrize(
    "make",
    [
        lambda rows: [f"d{row}" for row in rows],
        lambda rows: {"seed": 1, "names": [f"d{row}" for row in rows]},
        lambda rows: [list(range(row)) for row in rows],
    ],
)
def test_a_companion_needs_no_numbers(save, make):
    inputs = read_companion(save(json.dumps(make(ALL)), "x.json"), ReadOptions(), 4)
    assert json.loads(encode_rows(inputs, np.array(SOME), "y.json")) == make(SOME)


@pytest.mark.parametrize(
    "text",
    [
        "[mm],[kg]\n1,9\n2,8\n",
        "{cost}\t{mass}\n1\t9\n2\t8\n",
        "[1],[2]\n1,9\n2,8\n",
        '{"seed": 1}\n1 9\n2 8\n',
        "[Results]\ncost,mass\n1,9\n2,8\n",
        '{"seed": 1}\ncost,mass\n1,9\n2,8\n',
        '{"a":1}\t1\t9\n{"a":2}\t2\t8\n',
        "[0-5);1;9\n[5-9);2;8\n",
    ],
)
def test_text_that_begins_with_a_bracket_is_text(read, text):
    solutions = read(text, header=True) if text.startswith("[1]") else read(text)
    assert (solutions.points.tolist(), cut(solutions).decode()) == ([[1, 9], [2, 8]], text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[\n[1, 2, 3, 4],\n[5, 6, 7, 8],\n", "line 3, character 14: broken JSON: the text ends too early"),
        ('{"a": 1, "b": 2}\n{"a": 1 "b": 2}\n', "line 2, character 9: broken JSON: expecting ','"),
        ('{"a": 1, "b": 2}\n{"a": 1, "b', "line 2, character 10: broken JSON: unterminated string"),
        ("[{'a': 1, 'b': 2}]", "line 1, character 3: broken JSON: expecting property name"),
        ("[[1, 2]]]", "line 1, character 9: broken JSON"),
        ("[" * 100_000, "is nested more than 64 levels deep"),
        ('{\n"population": 100, "generations": 50}', "holds no table of numbers"),
        ('{"bounds": [[0, 1], [0, 2]],\n"seeds": [1, 2]}', "holds no table of numbers"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_refused(read, text, message):
    with pytest.raises(KnnpruneError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("text", ["// run 1\n[[1, 9]]", "```json\n[[1, 9]]\n```\n"])
def test_remarks_above_json_are_named(save, text):
    with pytest.raises(KnnpruneError, match=r"line 1, .* a comment or a Markdown fence"):
        read_solutions([save(text, "a.json")], ReadOptions())


@pytest.mark.parametrize("text", ["[[0 1 9 7]\n[1 2 8 7]]\n", "[0., 1., 9., 7.]\n[1., 2., 8., 7.]\n"])
def test_rows_that_numpy_printed_are_text(read, text):
    assert read(text, objectives="2-3").points.tolist() == [[1, 9], [2, 8]]


def test_keys_that_differ_in_each_row_cannot_fill_the_memory(read):
    nested = [{"f1": row, "f2": -row, "genes": {f"g{row}": 1}} for row in range(1000)]
    assert read(json.dumps(nested)).merger.columns.names == ["f1", "f2", "genes"]
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(json.dumps([{"f1": 1, "f2": 2, f"g{row}": 1} for row in range(1000)]), max_size=10**6)


def test_annotated_lists_keep_a_lone_surrogate_without_a_warning(knnprune):
    outcome = knnprune("prune -n 1 --annotate --to jsonl", stdin=rb'[[1, 2, "\ud800"], [2, 1, "b"]]')
    assert r'"column_3": "\ud800"' in outcome.out
    assert "warning" not in outcome.err
