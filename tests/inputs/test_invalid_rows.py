"""A bad row is an error at the file's own line, or is left out on request. It never vanishes."""

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.text import lines
from tests.samples import FRONT, cut, rows, warnings_on

BAD_ROWS = {
    "nan,1.0": "column 1.*'nan' is not a finite number",
    "1.0,-inf": "column 2.*'-inf' is not a finite number",
    "1e999,1.0": "column 1.*'1e999'",
    ",1.0": "column 1.*is empty",
    "n/a,n/a": "column 1.*'n/a'",
    "1.0,failed": "column 2.*'failed'",
    "failed,failed": "column 1.*'failed'",
    "-nan(ind),1.#INF": "column 1",
    "failed,1.0": "column 1.*'failed'",
    "#DIV/0!,1.0": "column 1.*'#DIV/0!'",
    "#N/A,#N/A": "column 1.*'#N/A'",
    "1_0,1.0": "column 1.*'1_0'",
    "\uff11,1.0": "column 1",
    '"1,5",1.0': "column 1.*--decimal",
    "1.0": "column 2.*has 1 cell where the table has 2",
    "1.0,2.0,3.0": "has 3 cells where the table has 2",
    "\x1b[2J,1.0": r"'\\x1b\[2J'",
}


@pytest.mark.parametrize("header", [[], ["cost,mass"]], ids=["bare", "header"])
@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize(("bad", "message"), BAD_ROWS.items())
def test_bad_row(read, header, position, bad, message):
    body = rows().splitlines()
    text = "\n".join(["# made = today", "", *header, *body[:position], bad, *body[position:]])
    with pytest.raises(KnnpruneError, match=rf"input0, line {3 + len(header) + position}\b.*{message}"):
        read(text)
    solutions = read(text, invalid="drop")
    assert solutions.points.tolist() == FRONT
    assert solutions.row_numbers(np.arange(4)).tolist() == [row for row in range(5) if row != position]
    assert warnings_on(solutions)[0].startswith("1 invalid row left out")


def test_line_numbers_count_quoted_line_breaks(read):
    with pytest.raises(KnnpruneError, match=r"line 6, column 3 \('b'\)"):
        read('n,a,b\r\n"x\r\ny\r\nz",1,2\r\nw,3,4\r\nv,5,?\r\n')


@pytest.mark.parametrize(
    "template",
    [
        "tensor({}),{},{i}\n",
        "[{i}. {} {} 7]\n",
        "0.1E+01-0.2E+0{i} {} {}\n",
        "~{},{},{i}\n",
    ],
)
def test_dressed_up_numbers_are_not_passed_over_as_text(read, template):
    with pytest.raises(KnnpruneError, match="line 1, column 1"):
        read(rows(template))


def test_a_column_that_mostly_failed_is_still_numeric(read):
    points = [[i + 0.5, -i, "failed" if i % 3 else i] for i in range(30)]
    with pytest.raises(KnnpruneError, match="line 3, column 3"):
        read("a,b,c\n" + rows("{},{},{}\n", points))


def test_a_file_cut_inside_a_quote(read):
    with pytest.raises(KnnpruneError, match="line 5, column 2"):
        read(rows('"{}","{}"\n') + '"1.5","2.')


def test_gaps_outside_the_objectives_do_no_harm(read):
    assert read("f1,f2,x1\n" + rows("{},{},\n") + "1,2,nan\n").points.tolist() == [*FRONT, [1, 2]]


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("template", ["{},{},a\n", '{},{},"a\nb"\r\n', "  {}   {} a\n#\n"])
def test_many_blocks_with_odd_rows_outside_the_sample(read, monkeypatch, template, threads):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 20_000)
    monkeypatch.setattr(lines, "_BLOCK_LINES", 1000)
    points = np.random.default_rng(0).random((3000, 2)).tolist()
    cells = [list(point) for point in points]
    cells[1234][1], cells[2345][0], cells[2500][0] = "oops", "#NUM!", f"{points[2500][0]!r}D0"
    solutions = read(rows(template, cells), invalid="drop", threads=threads)
    assert solutions.points.tolist() == [point for i, point in enumerate(points) if i not in (1234, 2345)]
    assert solutions.inputs.row_count == 3000
    with pytest.raises(KnnpruneError, match=rf"line {1234 * template.count(chr(10)) + 1}, column 2: 'oops'"):
        read(rows(template, cells), threads=threads)
    assert read(cut(solutions, to="parquet")).points.tolist() == solutions.points.tolist()


def test_a_row_longer_than_a_block_of_pyarrow(read):
    text = "note,cost,mass\n" + rows("a,{},{}\n").replace("a", '"' + "long " * 300_000 + '"', 1)
    assert read(text).points.tolist() == FRONT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,f1,f2\na,,\nb,OOM,OOM\nc,1,2\nd,2,1\n", "line 2"),
        ("name,cost,mass\n\nb,OOM,OOM\nc,1,2\nd,2,1\n", "line 3"),
        ("Run 7\n\nCost (EUR)\n203,0\n397,4\n", "line 3.*--decimal"),
        ("diverged,diverged\n1,2\n2,1\n", "line 1"),
        ("x1,f1,f2\n\nm,EUR,kg\n1,1,2\n3,2,1\n", "line 3"),
        ("Pareto front\ncost mass\n1 2\n2 1\n", "line 2.*--skip-rows 1"),
        ("1.0 2.0 3.0;\n2.0 1.0 4.0;\n3.0 0.5 1.0;\n", "line 1"),
        ("{1.0,2.0,3.0,4.0}\n{2.0,1.0,4.0,3.0}\n", "line 1"),
        ("cost,time,mass\n1,95s,3\n2,96ms,2\n", "line 3"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(KnnpruneError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "suspect"),
    [("0 1\n0.25 0.5\n1 0\n", False), ("0,1\n10,50\n20,40\n", True), ("0 1\n10.5 50.5\n20.5 40.5\n", True)],
)
def test_a_first_row_of_0_1_is_suspect_if_it_beats_the_rest(read, text, suspect):
    solutions = read(text)
    assert solutions.points[0].tolist() == [0, 1]
    assert any("--header" in warning for warning in warnings_on(solutions)) == suspect


def test_rows_below_the_means_are_invalid_too(read):
    solutions = read("name,a,b\nx,1,5\ny,2,4\nMean,1.5,4.5\nStd,0.5,0.5\n", invalid="drop")
    assert solutions.points.tolist() == [[1, 5], [2, 4]]


@pytest.mark.parametrize(
    ("line", "message"), [(",,", "only empty cells"), ("//srv/b,3,3", "looks like a row")]
)
def test_a_line_that_may_have_been_a_row_draws_a_warning(read, line, message):
    (warning,) = warnings_on(read(f"path,f1,f2\na,1,5\n{line}\nc,5,1\n,,\n"))
    assert "line 3" in warning
    assert message in warning
