"""Workbooks, made and read back by another library than the product's."""

import datetime
import io
import re
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.formats.workbook.columns import spell_cell
from knnprune_cli.formats.workbook.lines import spell_floats
from knnprune_cli.formats.writing import encode_rows
from knnprune_cli.jobs.reading import read_companion, read_solutions
from knnprune_cli.tables.choice import SeveralTablesError
from knnprune_cli.tables.options import ReadOptions
from tests.formats.workbooks import ods_of, xls_of, xls_record
from tests.samples import (
    CSV,
    FRONT,
    check_damaged_copies,
    codes_of,
    cut,
    from_parquet,
    notes_on,
    npy,
    parquet,
    warnings_on,
)

TABLE = [["cost", "mass"], *FRONT]


def xlsx(hidden=(), merged=(), formulas=False, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, grid in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in grid:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "f" if formulas else "s"
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(stream)
    return stream.getvalue()


def ods(grid):
    def cell(value):
        if str(value).startswith("<"):
            return value
        if value == "#REF!":
            return '<table:table-cell office:string-value="" calcext:value-type="error"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in grid)
    return ods_of(body)


def cells_of(data):
    (sheet,) = openpyxl.load_workbook(io.BytesIO(data))
    assert not any(cell.data_type == "f" for row in sheet.iter_rows() for cell in row)
    return [list(row) for row in sheet.values]


@pytest.mark.parametrize(
    "data",
    [
        xlsx(a=TABLE),
        xlsx(a=[["Results of run 7"], [], *TABLE, [], ["# the end"]]),
        xlsx(a=[[], [], *([None, None, *row] for row in TABLE)]),
        xlsx(a=[TABLE[0], ["[EUR]", "[kg]"], *FRONT]),
        xlsx(a=[["cost", "mass"], *([str(value).removesuffix(".0") for value in row] for row in FRONT)]),
        xlsx(notes=[["made by"], ["us"]], settings=[["seed", 1], ["size", 9]], empty=[], front=TABLE),
        xlsx(hidden=["old"], front=TABLE, old=[[1, 2], [2, 1]]),
        ods(TABLE),
    ],
    ids=["plain", "titles", "offset", "units", "numbers as text", "other sheets", "hidden sheet", "ods"],
)
def test_reading(read, data):
    archive = read(data)
    assert (archive.points.tolist(), archive.objectives, warnings_on(archive)) == (
        FRONT,
        ("cost", "mass"),
        [],
    )
    assert cut(archive).decode() == CSV.replace(".0,", ",").replace(".0\n", "\n")


def test_several_sheets_are_listed_and_each_can_be_picked(read):
    data = xlsx(hidden=["old"], first=TABLE, second=[[1, 2, 3], [3, 2, 1]], old=[[7, 8]])
    with pytest.raises(KnnpruneError, match=r"'first' \(4 × 2\), 'second' \(2 × 3\); --table"):
        read(data)
    assert read(data, table="SECOND").points.shape == (2, 3)
    assert read(data, table="old").points.tolist() == [[7, 8]]
    with pytest.raises(UsageError, match="no table is named 'third'"):
        read(data, table="third")


@pytest.mark.parametrize("name", ["Pareto", "final front", "NonDominated"])
def test_a_sheet_named_like_a_front_is_taken(read, name):
    other = [[1, 2], [2, 1]]
    archive = read(xlsx(all=other, true_front=other, pareto_history=other, **{name: TABLE}))
    assert archive.points.tolist() == FRONT
    assert f"read the sheet '{name}', as it is named like a front" in notes_on(archive)[0]


def test_sheets_to_choose_from_come_likeliest_first(read):
    with pytest.raises(SeveralTablesError) as caught:
        read(xlsx(history=TABLE, all=TABLE, pareto_a=TABLE, pareto_b=TABLE))
    assert [each.name for each in caught.value.candidates] == ["pareto_a", "pareto_b", "all", "history"]


def test_a_sheet_tells_of_the_others_and_of_its_reading(read):
    data = xlsx(hidden=["old"], front=TABLE, empty=[], old=[["x"], ["y"], [7, 8, 9]])
    table = read(data, table="old", skip_rows=2).inputs.model
    assert (table.table_name, table.tables_in_file()) == ("old", [("front", 4, 2), ("old", 1, 3)])
    assert table.how_read().items() >= {("workbook", "xlsx"), ("sheet", "old (hidden)")}
    assert "delimiter" not in table.how_read()


def test_a_bad_row_is_cited_by_the_sheets_number(read):
    with pytest.raises(KnnpruneError, match=r"row 5, column 3 \('mass'\): 'n/a'"):
        read(xlsx(a=[[], ["note", "cost", "mass"], ["a\nb", 1, 2], ["c", 2, 1], ["d", 3, "n/a"]]))


def test_totals_sets_and_transposing(read):
    named = [["name", "cost", "mass"], *([f"d{at}", *row] for at, row in enumerate(FRONT))]
    assert read(xlsx(a=[*named, ["Total", 407.25, -49.375]])).points.tolist() == FRONT
    assert read(xlsx(a=[["Results"], *zip(*named, strict=True)]), transpose=True).points.tolist() == FRONT
    with_sets = [*TABLE[:3], [None, None], *TABLE[3:]]
    assert cells_of(cut(read(xlsx(a=with_sets)), to="xlsx", per_set=True)) == with_sets


@pytest.mark.parametrize("at", [1, 3, 5])
def test_a_row_of_errors_is_a_bad_row(read, at):
    data = xlsx(
        notes=[["#REF!"]], a=[[None, *row] for row in [*TABLE[:at], ["#DIV/0!", "#N/A"], *TABLE[at:]]]
    )
    with pytest.raises(KnnpruneError, match=f"row {at + 1}, .*'#DIV/0!'"):
        read(data)
    archive = read(data, invalid="drop")
    assert (archive.points.tolist(), archive.inputs.row_count) == (FRONT, 5)


def test_a_carried_error_comes_out(read):
    assert cut(read(xlsx(a=[["f1", "f2", "note"], [1, 2, "#REF!"]]))) == b'f1,f2,note\n1,2,"#REF!"\n'


def test_errors_in_ods_draw_a_warning(read):
    assert "error-cells" in codes_of(read(ods([["f1", "f2", "note"], [1, 2, "#REF!"]])))


def edited(data, old, new):
    """The workbook with a piece of its XML replaced."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def with_formulas(mode="auto", **result):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["cost", "mass", "twice"])
        sheet.write_row(1, 0, [1, 2])
        sheet.write_formula(1, 2, "=B2*2", **result)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        with_formulas(),
        with_formulas("manual"),
        with_formulas(value=""),
        edited(with_formulas(), b'fullCalcOnLoad="1"', b'fullCalcOnLoad="true"'),
        edited(with_formulas(value="x"), b"<v>x</v>", b""),
        edited(with_formulas(value="x"), b"<v>x</v>", b"<v></v>"),
        xlsx(formulas=True, a=[["cost", "mass", "twice"], [1, 2, "=B2*2"]]),
        ods([["cost", "mass", "twice"], [1, 2, '<table:table-cell table:formula="of:=B2*2"/>']]),
    ],
    ids=["0", "manual", "empty", "true", "no text", "empty text", "none", "ods"],
)
def test_a_formula_that_was_never_computed_is_no_value(read, data):
    archive = read(data)
    assert cut(archive) == b"cost,mass,twice\n1,2,=B2*2\n"
    assert "row 2: has a formula that was never computed" in warnings_on(archive)[0]
    assert "'twice'" in warnings_on(archive)[0]


def test_zeros_among_supplied_results_stay_and_draw_a_warning(read):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["cost", 1, 2])
        sheet.write_column(0, 1, ["mass", None, "=9-A3"])
        sheet.write_formula(1, 1, "=9-A2", value=8)
    archive = read(stream.getvalue())
    assert archive.points.tolist() == [[1, 8], [2, 0]]
    assert re.search(r"row 3: .* may never have been computed.*'mass'", warnings_on(archive)[0])


def test_an_array_formula_is_uncomputed_in_all_its_cells(read):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["f1", "f2", "x", "y"], [1, 3], [2, 2], [3, 1, 0, 0]]):
            sheet.write_row(row, 0, cells)
        sheet.write_array_formula("C2:D3", "{=A2:B3}")
    assert cut(read(stream.getvalue())).split()[1:] == [
        b"1,3,=A2:B3,=A2:B3",
        b"2,2,=A2:B3,=A2:B3",
        b"3,1,0,0",
    ]


@pytest.mark.parametrize(("saved", "cell"), [(b"<v>x</v>", b""), (b"<v>0</v>", b"0")])
def test_a_computed_zero_or_empty_text_is_a_result(read, saved, cell):
    data = with_formulas() if cell else edited(with_formulas(value="x"), saved, b"<v></v>")
    archive = read(edited(data, b' fullCalcOnLoad="1"', b""), objectives="1,2")
    assert (cut(archive).split()[1], warnings_on(archive)) == (b"1,2," + cell, [])


def test_an_uncomputed_formula_is_named_after_transposing(read):
    grid = [["Results"], ["cost", 1, 2], ["mass", 2, 1], ["twice", "=B3*2", "=C3*2"]]
    assert "column 3 ('twice')" in warnings_on(read(xlsx(formulas=True, a=grid), transpose=True))[0]


def test_objectives_that_were_never_computed_are_refused_as_such(read):
    with pytest.raises(KnnpruneError, match="never computed"):
        read(xlsx(formulas=True, a=[["x", "cost", "mass"], [1, "=A2", "=-A2"], [2, "=A3", "=-A3"]]))


def test_a_formula_gives_its_result(read):
    archive = read(with_formulas(value=4))
    assert (archive.points.tolist(), warnings_on(archive)) == ([[1, 2, 4]], [])


def test_an_empty_row_is_mentioned(read):
    grid = [*TABLE[:3], ["", ""], *TABLE[3:]]
    assert "row 4: is empty," in notes_on(read(xlsx(a=grid)))[0]
    assert "row 4: is empty or holds only errors" in warnings_on(read(ods(grid)))[0]


def test_a_merged_cell_belongs_to_each_of_its_rows(read):
    grid = [["run", "f1", "f2"], [None, "EUR", "kg"], ["a", 1, 2], [None, 2, 1], ["b", 3, 0]]
    assert cut(read(xlsx(a=grid, merged=["A1:A2", "A3:A4"]))) == b"run,f1,f2\na,1,2\na,2,1\nb,3,0\n"


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_a_merged_label_outlasts_a_failed_first_row(read, engine):
    index = pd.MultiIndex.from_product([["a", "b"], ["x", "y"]], names=["run", "design"])
    stream = io.BytesIO()
    pd.DataFrame({"f1": [1, 2, None, 4], "f2": [4, 3, None, 1]}, index).to_excel(stream, engine=engine)
    assert cut(read(stream.getvalue(), invalid="drop")).split()[1:] == [b"a,x,1,4", b"a,y,2,3", b"b,y,4,1"]


@pytest.mark.parametrize(
    ("span", "below"),
    [(2, "<table:covered-table-cell/>"), (9, "<table:table-cell/>")],
    ids=["sound", "pandas"],
)
def test_merged_labels_in_ods(read, span, below):
    def label(text):
        attributes = f'table:number-rows-spanned="{span}" office:value-type="string"'
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    grid = [["run", "f1", "f2"], [label("a"), 1, 4], [below, 2, 3], [label("b"), 3, 2], [below, 4, 1]]
    data = ods([["<table:table-cell/>"], *([margin, *row] for row in grid)])
    data = edited(data, b'"s0"><table:table-row>', b'"s0"><table:table-row table:number-rows-repeated="3">')
    assert cut(read(data)) == b"run,f1,f2\na,1,4\na,2,3\nb,3,2\nb,4,1\n"


def test_two_tables_on_a_sheet(read):
    beside = xlsx(a=[[*row, None, *row] for row in TABLE])
    assert codes_of(read(beside)) == ["tables-side-by-side"]
    assert warnings_on(read(beside, objectives="4-5")) == []
    below = xlsx(a=[*TABLE, [], ["time", "error"], [7, 8]])
    with pytest.raises(KnnpruneError, match="another table starts here, --skip-rows 6 reads"):
        read(below)
    assert read(below, skip_rows=6).points.tolist() == [[7, 8]]


def test_true_numbers_do_not_settle_those_typed_as_text(read):
    data = xlsx(a=[["Results"], ["cost", "mass"], [980, 1.5], ["1,250", 0.5]])
    with pytest.raises(KnnpruneError, match=r"row 4, .*decimals or thousands"):
        read(data)
    assert cut(read(data, decimal=".")) == b"cost,mass\n980,1.5\n1250,0.5\n"
    assert cut(read(data, decimal=",")) == b"cost,mass\n980,1.5\n1.250,0.5\n"
    assert read(xlsx(a=[["cost", "mass"], ["9,5", 1.5], ["1,250", 0.5]])).points.tolist() == [
        [9.5, 1.5],
        [1.25, 0.5],
    ]


TEXT_CELLS = [["loss", "time", "layers", "rev"], [0.1, 9.5, "64,128", "1.250"], [0.2, 8.5, "32,64", "2.500"]]


def test_a_carried_text_that_looks_like_a_number_stays_as_it_is(read):
    warnings = []
    written = cut(read(xlsx(a=TEXT_CELLS), objectives="loss,time"), warn=warnings.append)
    assert (written.split()[1:], warnings) == ([b'0.1,9.5,"64,128",1.250', b'0.2,8.5,"32,64",2.500'], [])


def test_an_objective_that_takes_its_decimal_mark_from_other_columns_draws_a_warning(read):
    warnings = []
    cut(read(xlsx(a=TEXT_CELLS), objectives="loss,rev"), warn=warnings.append)
    assert ["'rev'" in warning and "--decimal" in warning for warning in warnings] == [True]


def with_times(code, numbers, **options):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, options) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": code})
        sheet.write_row(1, 1, ["f1", "f2", "when"])
        for row, number in enumerate(numbers, 2):
            sheet.write_row(row, 1, [row, -row])
            sheet.write_number(row, 3, number, style)
    return stream.getvalue()


@pytest.mark.parametrize("code", ["h:mm:ss", "[h]:mm:ss.000", "yyyy-mm-dd", 14, 45])
def test_times_go_from_xlsx_to_xlsx_as_they_are_stored(read, code):
    numbers, warnings = [0.25, 1.5, -0.125, 1.428898020833333e-05, -18260.5, 60, 46000.12345678901], []
    data = with_times(code, numbers)
    written = cut(read(data), to="xlsx", warn=warnings.append)
    xml = zipfile.ZipFile(io.BytesIO(written)).read("xl/worksheets/sheet1.xml")
    assert list(map(float, re.findall(rb' s="\d+"><v>([^<]*)', xml))) == numbers
    assert (cells_of(written), warnings) == ([row[1:] for row in cells_of(data)[1:]], [])


@pytest.mark.parametrize(
    ("code", "days", "text", "warning"),
    [
        ("h:mm", 0.25, "06:00:00", None),
        ("h:mm", 1.5, '"1 day, 12:00:00"', None),
        ('h:mm "daily"', -0.125, '"-1 day, 21:00:00"', None),
        ("[h]:mm:ss", 0.000401 / 86_400, "0:00:00.000401", None),
        ("[h]:mm:ss", 1.5e-6 / 86_400, "0:00:00.000002", "finer than a microsecond"),
        ("yyyy-mm-dd", 46023.3333333333, "2026-01-01 08:00:00", None),
        ("yyyy-mm-dd", 46023 + 0.123456 / 86_400, "2026-01-01 00:00:00.123456", None),
        ("mmm", 59, "1900-02-28", None),
        ("yyyy-mm-dd", -18260, "1850-01-01", "before March 1900"),
        ("yyyy-mm-dd", 3e6, "3000000", None),
    ],
)
def test_a_time_as_text(read, code, days, text, warning):
    warnings = []
    written = cut(read(with_times(code, [days]), objectives="f1,f2"), warn=warnings.append)
    assert written.decode() == f"f1,f2,when\n2,-2,{text}\n"
    assert ["'when'" in each and warning in each for each in warnings] == [True] * bool(warning)


def test_times_of_over_a_day_make_a_column_of_durations(read):
    column = from_parquet(cut(read(with_times("h:mm", [0.25, 1.5, -0.125])), to="parquet"))["when"]
    assert column.to_pylist() == [datetime.timedelta(hours=hours) for hours in (6, 36, -3)]


def test_dates_that_count_from_1904(read):
    archive = read(with_times("yyyy-mm-dd", [0, 366.5], date_1904=True))
    expected = [datetime.datetime(1904, 1, 1), datetime.datetime(1905, 1, 1, 12)]
    assert [row[2] for row in cells_of(cut(archive, to="xlsx"))[1:]] == expected
    assert from_parquet(cut(archive, to="parquet"))["when"].to_pylist() == expected


def test_an_early_date_from_ods_is_text_in_xlsx(read):
    day = '<table:table-cell office:value-type="date" office:date-value="1850-01-02"/>'
    assert cells_of(cut(read(ods([["f1", "f2", "day"], [1, 2, day]])), to="xlsx"))[1] == [1, 2, "1850-01-02"]


def test_a_companion_of_several_sheets_is_not_sent_to_a_flag(save):
    with pytest.raises(KnnpruneError, match=r"several tables: [^-]*; save the companion's table"):
        read_companion(save(xlsx(a=TABLE, b=TABLE)), ReadOptions(), row_count=4)


MIXED = [
    ["f1", "f2", "code", "note", "ok", "day", "took", "either"],
    [1, 2.5, "007", "=1+1", True, datetime.datetime(2026, 1, 5, 9, 30), datetime.timedelta(hours=30), 7],
    [2, 1.5, "12", " a\nb", False, datetime.datetime(2026, 1, 6), None, "seven"],
]


def test_cells_keep_their_kinds(read):
    archive = read(xlsx(a=MIXED))
    assert cells_of(cut(archive, path="out.xlsx")) == MIXED
    columns = from_parquet(cut(archive, to="parquet")).to_pydict()
    expected = {name: list(values) for name, *values in zip(*MIXED, strict=True)}
    assert columns == expected | {"either": ["7", "seven"]}
    assert ",007,=1+1,true,2026-01-05 09:30:00," in cut(archive).decode()


def test_text_stays_text_and_long_numbers_stay_whole(read):
    texts = ["=1+1", "http://a.b", "<r>x</r>", "{=A1}"]
    data = parquet(
        {"F": FRONT, "text": texts, "id": [1, 10**15 + 1, 2**62, None], "x1": [0.5, np.nan, np.inf, 1]}
    )
    written = cells_of(cut(read(data), to="xlsx"))
    assert [row[2:] for row in written[1:]] == [
        ["=1+1", 1, 0.5],
        ["http://a.b", "1000000000000001", "nan"],
        ["<r>x</r>", str(2**62), "inf"],
        ["{=A1}", None, 1],
    ]


def test_every_float_comes_back(read):
    points = np.random.default_rng(0).random((100, 2)) * 10.0 ** np.arange(-50, 50)[:, None]
    written = cut(read(npy(points)), to="xlsx")
    assert read(written).points.tolist() == cells_of(written) == points.tolist()
    assert cut(read(npy(points)), to="xlsx") == written


@pytest.mark.parametrize("decimal", ".,")
def test_floats_are_spelled_alike_one_by_one_and_all_at_once(decimal):
    chance = np.random.default_rng(0)
    spread = chance.normal(size=5000) * 10.0 ** chance.integers(-9, 18, 5000)
    edges = [0.0, -0.0, np.nan, np.inf, 5e-324, 2.0**53, *10.0 ** np.arange(-8, 23)]
    numbers = np.concatenate(
        [spread, spread.round(), spread.astype(np.float32), edges, np.nextafter(edges, 0)]
    )
    assert spell_floats(numbers, decimal) == [
        spell_cell(each).replace(".", decimal) for each in numbers.tolist()
    ]


def test_a_sheet_of_several_blocks(read, monkeypatch):
    monkeypatch.setattr("knnprune_cli.formats.workbook.grid._BLOCK_CELLS", 7)
    archive = read(xlsx(a=[[], ["Results"], [], *([None, *row] for row in TABLE), ["# the end"]]))
    assert (archive.points.tolist(), archive.objectives) == (FRONT, ("cost", "mass"))


def test_what_no_sheet_holds_is_refused(read):
    with pytest.raises(KnnpruneError, match="'note' has a text of over 32,767"):
        cut(read(f"a,b,note\n1,2,{'x' * 40_000}\n"), to="xlsx")


def test_it_is_never_replaced(save):
    path = save(xlsx(a=TABLE), "a.xlsx")
    with pytest.raises(UsageError, match="--in-place would lose its other sheets"):
        cut(read_solutions([path], ReadOptions()), path=path)


def test_a_companion(save):
    sheet = read_companion(save(xlsx(a=[["red"], ["green"], ["blue"]])), ReadOptions(), row_count=3)
    assert encode_rows(sheet, np.array([0, 2]), None) == b"red\nblue\n"


def test_max_size(read):
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(xlsx(a=[[1, 2]] * 1000), max_size=50_000)
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream)
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(stream.getvalue())


def xls(grid):
    """A cell is a number, a duration, or the saved result and the flags of a formula."""

    def cell(row, column, value):
        if isinstance(value, bytes):
            return xls_record(6, struct.pack("<HHH14sHBH", row, column, 0, value, 3, 0x1E, 7))
        if isinstance(value, datetime.timedelta):
            return xls_record(0x203, struct.pack("<HHHd", row, column, 1, value / datetime.timedelta(days=1)))
        return xls_record(0x203, struct.pack("<HHHd", row, column, 0, value))

    cells = b"".join(cell(r, c, value) for r, row in enumerate(grid) for c, value in enumerate(row))
    styles = b"".join(xls_record(0xE0, struct.pack("<HH16x", 0, number_format)) for number_format in (0, 20))
    return xls_of(cells, styles)


def test_xls(read):
    archive, warnings = read(xls(FRONT)), []
    assert cells_of(cut(archive, path="out.xls", warn=warnings.append)) == archive.points.tolist() == FRONT
    assert "out.xls holds XLSX" in warnings[0]


@pytest.mark.parametrize(
    ("result", "cell"),
    [(b"\3\0\0\0\0\0\xff\xff", b"=?"), (bytes(8) + b"\2", b"=?"), (bytes(8), b"0")],
    ids=["empty text", "0 until loaded", "computed 0"],
)
def test_formulas_in_xls(read, result, cell):
    archive = read(xls([[1, 2, result], [2, 1, result]]), objectives="1,2", header=False)
    assert cut(archive).split() == [b"1,2," + cell, b"2,1," + cell]
    assert codes_of(archive) == ["uncomputed-formulas"] * (cell == b"=?")


@pytest.mark.parametrize("to", ["csv", "xlsx"])
def test_times_in_xls_draw_a_warning(read, to):
    data, warnings = xls([[1, 2, datetime.timedelta(hours=-3)], [2, 1, datetime.timedelta(hours=36)]]), []
    cut(read(data), to=to, warn=warnings.append)
    assert ["column 3: has times that may have changed" in warning for warning in warnings] == [True]


@pytest.mark.parametrize("whole", [xlsx(a=TABLE), ods(TABLE)], ids=["xlsx", "ods"])
def test_damage_gives_our_own_error_or_the_true_rows(read, whole):
    check_damaged_copies(read, whole, intact=4)
