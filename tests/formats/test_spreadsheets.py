"""Tables as spreadsheets, MATLAB and Markdown show them."""

import re
import shlex

import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.tables.conditions import parse_condition
from tests.samples import CSV, FRONT, codes_of, cut, from_parquet, notes_on, rows, warnings_on


def column(cells, delimiter=";", beside="{i}"):
    body = (f'"{cell}"{delimiter}{beside.format(i=i)}\n' for i, cell in enumerate(cells))
    return f"cost{delimiter}mass\n" + "".join(body)


AMOUNTS = [5602.85, -999.5, 1234567.0]
SHOWN = {
    "English": ["5,602.85", "-999.50", "1,234,567.00"],
    "German": ["5.602,85", "-999,50", "1.234.567,00"],
    "French": ["5 602,85", "-999,50", "1\u202f234\u202f567,00"],
    "Swiss": ["5\u2019602.85", "-999.50", "1'234'567.00"],
    "dollars": ["$5,602.85", "-$999.50", "$1,234,567.00"],
    "accounting": ["$ 5,602.85", "($999.50)", "$1,234,567.00"],
    "euros": ["5.602,85 €", "\u2212999,50 €", "1.234.567,00 €"],
    "a code": ["USD 5602.85", "USD -999.5", "USD 1234567"],
    "percent": ["5602.85%", "-999.5%", "1234567%"],
    "a unit": ["5602,85 kg", "-999,5 kg", "1234567kg"],
    "an attached unit": ["5602.85MPa", "-999.5MPa", "1234567MPa"],
}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("cells", SHOWN.values(), ids=SHOWN)
def test_shown_numbers(read, cells, delimiter):
    text = column(cells, delimiter)
    solutions = read(text)
    assert (solutions.points[:, 0].tolist(), warnings_on(solutions)) == (AMOUNTS, [])
    assert cut(solutions) == text.encode()
    assert from_parquet(cut(solutions, to="parquet"))["cost"].to_pylist() == AMOUNTS
    for to in ("csv", "tsv"):
        assert read(cut(solutions, to=to)).points.tolist() == solutions.points.tolist()


@pytest.mark.parametrize(
    ("cells", "beside", "expected"),
    [
        (["1.250", "980"], "{i},5", [1250, 980]),
        (["1,250", "980"], "{i}.5", [1250, 980]),
        (["1.250", "1.250.000"], "{i}", [1250, 1250000]),
        (["1.250", "2.500"], "1.00{i},5", [1250, 2500]),
        (["1.250", "2.500"], "{i}", [1.25, 2.5]),
        (["1,250", "2,500"], "{i}", [1.25, 2.5]),
        (["$1,250", "$980"], "{i}.5", [1250, 980]),
    ],
)
def test_other_numbers_tell_thousands_from_decimals(read, cells, beside, expected):
    solutions = read(column(cells, beside=beside))
    assert solutions.points[:, 0].tolist() == expected
    assert read(cut(solutions, to="tsv")).points.tolist() == solutions.points.tolist()


@pytest.mark.parametrize(
    ("cells", "thousands"),
    [
        (["1,250", "2,500"], "."),
        (["$1,250", "$2,500"], "."),
        (["1.250 €", "2.500 €"], ","),
        (["1.250 kg", "2.500 kg"], ","),
    ],
)
def test_true_ambiguity_names_a_flag_that_works(read, cells, thousands):
    text = column(cells, "\t")
    with pytest.raises(KnnpruneError, match=r"decimals or thousands.*--decimal"):
        read(text)
    assert read(text, decimal=thousands).points[:, 0].tolist() == [1250, 2500]
    assert read(text, decimal=".,".replace(thousands, "")).points[:, 0].tolist() == [1.25, 2.5]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["3 kg", "500 g", "4 kg"], "'500 g' is not in the unit of its column, 'kg'"),
        (["$3", "€5", "$4"], "'€5' is not in the unit"),
        (["3%", "0.5", "4%"], "'0.5' is not in the unit"),
        (["3", "5 kg", "4"], "'5 kg' has a unit"),
        (["3.0", "1,250", "4.0"], "another decimal mark"),
        (["3", "12,34.5", "4"], "is not a finite number"),
    ],
)
def test_a_cell_in_another_notation_is_a_bad_row(read, cells, message):
    text = column(cells, "\t")
    with pytest.raises(KnnpruneError, match=f"line 3, column 1.*{message}.*--invalid drop"):
        read(text)
    assert read(text, invalid="drop").points[:, 0].tolist() == [3, 4]


def test_points_that_may_group_thousands_draw_a_warning(read):
    text = column(["1.250", "980"])
    assert (
        "'1.250' is read as 1.25; if '.' separates thousands, use --decimal ," in warnings_on(read(text))[0]
    )
    for decimal, value in ((",", 1250), (".", 1.25)):
        solutions = read(text, decimal=decimal)
        assert (solutions.points[0, 0], warnings_on(solutions)) == (value, [])


def test_a_grouped_number_outside_the_sample(read):
    cells = [f"{i}.5" for i in range(500)]
    cells[301] = "1,301.5"
    assert read(column(cells, ",")).points[300:302, 0].tolist() == [300.5, 1301.5]


def test_carried_cells_keep_their_units_and_lists(read):
    text = "f1;f2;size;genes;staff\n1,5;2;3,5 kg;1,100,200;1.250\n2,5;1;4 kg;2,200,300;980\n"
    first = from_parquet(cut(read(text), to="parquet")).to_pylist()[0]
    assert first == {"f1": 1.5, "f2": 2, "size": "3.5 kg", "genes": "1,100,200", "staff": 1250}


def test_inputs_in_different_units_are_not_merged(read):
    in_cells, in_a_row = column(["3 kg", "4 kg"]), "cost;mass\n[{}];\n5;2\n"
    assert len(read(in_cells, in_a_row.format("kg"), column(["6"])).points) == 4
    for other in (column(["500 g"]), in_a_row.format("g")):
        with pytest.raises(KnnpruneError, match=r"cannot merge .*'cost'.* is in 'kg' and in 'g'"):
            read(in_cells, other)


def test_labels_with_a_digit_stay_labels(read):
    assert read("model,tag,cost,mass\n" + rows("{i}B,TRY{i},{},{}\n")).objectives == ("cost", "mass")


@pytest.mark.parametrize(
    "units", [",[EUR],[kg]", ",EUR,kg", "Unit,(k€),-", "-,€/kWh,widgets", "---,---:,:--:"]
)
def test_a_line_below_the_header_is_passed_over(read, units):
    text = f"name,cost,mass\n{units}\n" + rows("d{i},{},{}\n")
    solutions = read(text * 2)
    assert (solutions.points.tolist(), solutions.inputs.row_count) == (FRONT * 2, 8)
    assert "line 2: ignored" in notes_on(solutions)[0]
    assert cut(solutions, range(4)) == text.encode()


@pytest.mark.parametrize(
    "first",
    [
        "d0,OOM,OOM",
        ",failed,s",
        "d0,min,s",
        ",-,-",
        ",[0.5],[0.25]",
        ",(failed),(failed)",
        ",[nan],[nan]",
        ",min,max",
    ],
)
def test_a_failed_first_row_is_no_row_of_units(read, first):
    with pytest.raises(KnnpruneError, match="line 2"):
        read(f"name,cost,mass\n{first}\n" + rows("d{i},{},{}\n"))


@pytest.mark.parametrize("table", [CSV, "| cost | mass |\n|---|---|\n" + rows("| {} | {} |\n")])
def test_a_markdown_fence(read, table):
    solutions = read(f"```csv\n{table}```\n")
    assert (solutions.points.tolist(), solutions.objectives) == (FRONT, ("cost", "mass"))
    assert set(codes_of(solutions)) == {"ignored-lines"}
    assert cut(solutions) == cut(solutions, per_set=True) == table.encode()


DESIGNS = "name,cost,mass\n" + rows("d{i},{},{}\n")
WORDS = "pooling,cost,mass\ncls,1,9\natt,2,8\ncls,4,6\natt,5,5\n"


@pytest.mark.parametrize(
    ("above", "ending"),
    [
        (DESIGNS, "Total,407.25,-49.375\n"),
        (DESIGNS, "TOTAL:,407,-49.4\n"),
        (DESIGNS, ",407.25,-49.375\n"),
        (DESIGNS, "Average,101.81,-12.34\n"),
        (DESIGNS, "Min,1.5,-100.125\nMean,101.8,-12.3\nStd,1,1\n"),
        (WORDS, "Total,12,28\n"),
        (WORDS, "Total,12,7\n"),
        (WORDS, "mean,3,7\nmax,5,9\n"),
        (WORDS, "mean,3.000,7.000\n"),
        ("name,cost,mass\na,$1.50,10%\nb,$2.00,20%\n", "Total,$3.50,30%\n"),
    ],
)
def test_a_summary_beyond_doubt_is_passed_over(read, above, ending):
    solutions = read(above + ending)
    assert solutions.inputs.row_count == len(solutions.points) == above.count("\n") - 1
    assert codes_of(solutions) == ["ignored-lines"]
    assert cut(solutions) == cut(solutions, per_set=True) == above.encode()


@pytest.mark.parametrize(
    "text",
    [
        WORDS + "mean,3,7\n",
        WORDS + "mean,3.000,7.000\ncls,6,4\n",
        WORDS.replace("cls", "max") + "mean,3.000,7.000\n",
        WORDS.replace("cls", "mean") + "sum,12,28\n",
        WORDS + "Total,30,1\n",
        WORDS + "Total,30,0e-9999999999999999999\n",
        WORDS + "mean,3,7\nmax,6,4\n",
        WORDS + "mean,3,7\nmedian,6,4\n",
        "name,cost,mass\nd1,-2,2\nd2,-1,1\nd3,3,-3\n,0,0\n",
        DESIGNS + "mean,101.80,-12.30\n",
        DESIGNS + "mean,407.25,-49.375\n",
        "cost,mass\n1,9\n2,8\n3,7\n6,24\n",
    ],
)
def test_what_could_be_a_design_is_a_row(read, text):
    solutions = read(text)
    assert (len(solutions.points), notes_on(solutions), warnings_on(solutions)) == (
        text.count("\n") - 1,
        [],
        [],
    )


def test_a_total_that_is_nearly_right_draws_advice_that_works(read):
    text = DESIGNS + "Grand total,407.30,-49.380\n"
    (warning,) = warnings_on(read(text))
    (condition,) = shlex.split(re.search(r"--where (.*) leaves", warning)[1])
    assert read(text, where=(parse_condition(condition),)).points.tolist() == FRONT


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("% made by MATLAB\n%% 1 2\n%\n", ("1", "2")),
        ("%seed 3 of 10\n%Results of today\n", ("1", "2")),
        ("% cost mass\n", ("cost", "mass")),
        ("%f1 f2\n", ("f1", "f2")),
        ("%two words\ncost mass\n", ("cost", "mass")),
        ("%error time\n", ("%error", "time")),
    ],
)
def test_percent_starts_a_comment(read, top, names):
    solutions = read(top + rows("{} {}\n").replace("\n", " % best\n% 7 7\n%end of set\n", 1))
    assert (solutions.points.tolist(), solutions.objectives, warnings_on(solutions)) == (FRONT, names, [])
    assert solutions.set_count == 2


@pytest.mark.parametrize(
    "top", ["Run 3\n%error time\n", "%error time\n[%] [s]\n", "%two words\n%error time\n"]
)
def test_a_header_with_a_percent_sign_among_other_lines(read, top):
    assert read(top + rows("{} {}\n")).objectives == ("%error", "time")


def test_a_percent_comment_below_the_header(read):
    assert read("cost mass\n%two words\n" + rows("{} {}\n")).points.tolist() == FRONT


def test_a_name_or_a_label_may_start_with_a_percent_sign(read):
    assert read("% error,time\n" + rows()).objectives == ("% error", "time")
    assert read("Results\n% error,time\n" + rows()).objectives == ("% error", "time")
    assert read("name,cost,mass\n" + rows("%d{i},{},{}\n")).points.tolist() == FRONT


@pytest.mark.parametrize(
    "text",
    [
        "Found:\n" + rows("Objectives: [{}, {}]\nVariables of it: x => [0.5, 0.5]\n\n"),
        "Dear all,\nthe run is done, and its front is attached.\nSee you in 2 days.\nBest\n",
        "front:\n" + rows("  - cost: {}\n    mass: {}\n"),
    ],
)
def test_text_that_is_no_table(read, text):
    with pytest.raises(KnnpruneError, match="is text, but not a table") as refusal:
        read(text)
    assert "--" not in str(refusal.value).rpartition(": ")[2]


def test_rows_among_the_lines_of_a_log_can_still_be_had(read):
    text = rows("{} {}\ngeneration {i} is done\nall is well\n")
    with pytest.raises(KnnpruneError, match="--invalid drop"):
        read(text)
    assert read(text, invalid="drop").points.tolist() == FRONT
