"""The page in a real browser."""

import csv
import shlex

import numpy as np
import pytest

from knnprune_cli.cli.entry import run
from tests.support import sphere, write_csv

from .support import make_page, parse_csv

# Row i costs 100 + 10 i, and its loss falls tenfold every five rows. Row 3 is invalid.
DESIGNS = [
    [f"design {i}", "" if i == 3 else str(100 + 10 * i), repr(10 ** (-i / 5)), str(7 * i % 21), "x" * (i % 2)]
    for i in range(21)
]
READING = "-c cost,loss,range --maximize range --log loss --invalid drop --dominated rank"


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def pruned_rows(source, flags):
    target = source.with_name("indices.txt")
    assert run(["prune", str(source), "-q", "--indices", "-o", str(target), *shlex.split(flags)]) == 0
    return list(map(int, target.read_text().split()))


@pytest.fixture(scope="module")
def designs_page(visit, tmp_path_factory):
    source = tmp_path_factory.mktemp("designs") / "designs.csv"
    write_rows(source, [["name", "cost", "loss", "range", "note"], *DESIGNS])
    return visit(make_page(source, "prune", f"-n 12 {READING}"))


@pytest.fixture
def page(designs_page):
    designs_page.clear()
    yield designs_page
    assert designs_page.complaints == []


@pytest.fixture
def kept(page):
    return pruned_rows(page.path.with_suffix(".csv"), f"-n 12 {READING}")


def passing(page):
    """The valid rows that the command takes when the page's flags are pasted into it."""
    return pruned_rows(page.path.with_suffix(".csv"), f"-n 100% {READING} {page.flags()}")


def test_the_views_show_the_kept_rows_over_the_input(page, kept):
    assert page.rows_in_view() == kept
    assert page.texts("h1, #caption, #count")[1:] == ["12 of 20 rows, by mnn", "12 of 12 in view"]
    assert page.texts("#table th button") == ["row", "name", "cost", "loss", "range", "note"]
    assert page.texts("#table td:nth-child(2)") == [f"design {row}" for row in kept]
    assert page.tab.locator("#scatter .point").count() == page.tab.locator("#parallel .js-line").count() == 20
    assert page.tab.is_hidden("#methods")
    assert page.tab.is_hidden("#sampled")


def test_axes_say_which_way_is_better_and_rows_lie_at_their_ticks(page):
    assert page.texts(".heading small") == ["↓ better", "↓ better · log", "↑ better"]
    assert page.texts(".title") == ["loss← better · log", "cost← better"]
    for row, cost, loss in [(0, "100", "1"), (20, "300", "1e−4")]:  # noqa: RUF001
        on_axes = [page.ticks("#parallel", "y2")[cost][1], page.ticks("#parallel", "y3")[loss][1]]
        assert [y for _, y in page.corners("#parallel", row)[:2]] == pytest.approx(on_axes, abs=1)
        in_scatter = page.ticks("#scatter", "x")[cost][0], page.ticks("#scatter", "y")[loss][1]
        assert page.corners("#scatter", row)[0] == pytest.approx(in_scatter, abs=1)
    # On a logarithmic axis these losses are as evenly spaced as the costs.
    for row in page.rows_in_view():
        (_, cost), (_, loss), _ = page.corners("#parallel", row)
        assert cost + loss == pytest.approx(2 * page.on_axis(0, 0.5)[1], abs=1)


def test_hovering_names_a_row_and_marks_it_everywhere(page, kept):
    on_line = np.average(page.corners("#parallel", kept[1])[:2], axis=0, weights=[9, 1])
    for row, point in [(kept[1], on_line), (kept[5], page.corners("#scatter", kept[5])[0])]:
        page.tab.mouse.move(*point)
        assert page.tab.inner_text("#tip b") == f"Row {row}"
        assert page.texts("#tip span")[:2] == ["name", f"design {row}"]
        assert page.texts("tr.marked td:first-child") == [str(row)]
    page.tab.hover("#table td:text-is('design 20')")
    for chart in ("#parallel", "#scatter"):
        marked = page.tab.get_attribute(f"{chart} .marked .core", "d")
        assert marked == page.tab.get_attribute(f'{chart} [data-row="20"]', "d")


def test_brushes_filter_all_views_and_their_flags_select_the_same_rows(page, kept):
    page.brush(0, 0.2, 0.9)
    first = page.rows_in_view()
    page.brush(1, 0.5, -0.1)
    assert 0 < len(page.rows_in_view()) < len(first) < len(kept)
    assert page.rows_in_view() == sorted({*passing(page)} & {*kept})
    # The second brush ran off the axis, so it has one limit. Round numbers are preferred.
    assert page.flags() == '--where "cost>=136" --where "cost<=285" --where "loss<=0.01"'
    page.tab.click("#copy")
    assert page.tab.evaluate("navigator.clipboard.readText()") == page.flags()
    page.tab.mouse.click(*page.on_axis(1, 0.9))
    assert page.rows_in_view() == first


def test_typed_limits_are_exact_and_inclusive(page):
    field = page.tab.get_by_label("cost: at least")
    for typed, flags, rows in [
        ("3e2", '--where "cost>=300"', [20]),
        ("300.001", '--where "cost>=300.001"', []),
    ]:
        field.fill(typed)
        assert (page.flags(), page.rows_in_view()) == (flags, rows)
    assert page.tab.is_disabled("#save")
    field.fill("cheap")
    assert (page.flags(), field.get_attribute("aria-invalid")) == ("", "true")


def test_the_table_sorts_and_is_saved_as_it_stands(page, kept):
    page.tab.get_by_label("cost: at most").fill("290")
    cheap = kept[:-1]
    for heading, expected in [
        ("range", sorted(cheap, key=lambda row: 7 * row % 21)),
        ("note", sorted(cheap, key=lambda row: row % 2 == 0)),
        ("name", cheap),
        ("name", cheap[::-1]),
    ]:
        page.tab.click(f"#table th button:text-is('{heading}')")
        assert page.rows_in_view() == expected
    assert parse_csv(page.save()) == [
        ["name", "cost", "loss", "range", "note"],
        *(DESIGNS[row] for row in expected),
    ]
    page.tab.click("#table th button:text-is('row')")


def test_the_scatter_takes_any_two_objectives(page, kept):
    page.tab.select_option("#y", "range")
    heights = [-page.corners("#scatter", row)[0][1] for row in kept]
    assert np.corrcoef(heights, [7 * row % 21 for row in kept])[0, 1] == pytest.approx(1)
    assert page.texts("#y-title") == ["range→ better"]
    page.tab.select_option("#y", "loss")


@pytest.fixture(scope="module")
def compared(visit, tmp_path_factory):
    """The page of `compare` on a quarter circle and one far, dominated row."""
    source = tmp_path_factory.mktemp("compared") / "a.csv"
    write_csv(source, np.vstack([[[1, 0], [0, 1], [1e9, 1e9]], sphere(37, 2)]))
    return visit(make_page(source, "compare", "-n 9 --dominated drop"))


def test_compare_switches_between_measures_under_one_filter(compared):
    source = compared.path.with_suffix(".csv")
    compared.tab.get_by_label("f1: at most").fill("0.8")
    allowed = pruned_rows(source, f"-n 100% {compared.flags()}")
    seen = []
    for name, flags in [("cd", "-m cd"), ("fps + refine", "-m fps --refine")]:
        compared.tab.get_by_role("button", name=name, exact=True).click()
        kept = pruned_rows(source, f"-n 9 --dominated drop {flags}")
        seen.append(compared.rows_in_view())
        assert seen[-1] == sorted({*kept} & {*allowed}) != kept
        assert compared.texts("#caption, [aria-pressed=true]") == [f"9 of 40 rows, by {name}", name]
    assert seen[0] != seen[1]
    assert compared.complaints == []


def test_without_the_input_the_axes_span_the_kept_rows(compared):
    assert compared.corners("#scatter", 0)[0] == pytest.approx(compared.corners("#scatter", 1)[0], abs=1)
    compared.tab.uncheck("#show-input")
    assert compared.corners("#scatter", 0)[0][0] == pytest.approx(
        compared.ticks("#scatter", "x")["1"][0], abs=1
    )
    assert compared.tab.locator("#scatter .point").count() == 0
    assert compared.complaints == []


def test_a_page_of_no_rows_says_so(visit, tmp_path):
    (source := tmp_path / "a.csv").write_text("f1,f2\n")
    page = visit(make_page(source, "prune", "-n 2"))
    assert page.texts("#caption, main") == ["0 of 0 rows, by mnn"]


def test_odd_names_cells_and_values_stay_as_they_are(visit, tmp_path):
    names = ["</script><b>a</b>", "it's $HOME", "$x$ & 質量", "twin", "twin", "<!--"]
    labels = ["<img src=x onerror=console.log(1)>", 'say "a,b"\nthen', "${plotly}"]
    values = [(-1.7e308, 5, 0, 1, 3), (0.0, 5, 1e-320, 2, 2), (1.7e308, 5, 2e-320, 3, 1)]
    rows = [[*map(repr, numbers), label] for numbers, label in zip(values, labels, strict=True)]
    source = write_rows(tmp_path / "a.csv", [names, *rows])
    reading = "-n 3 -c 1-5 --dominated rank"
    page = visit(make_page(source, "prune", reading))
    assert page.texts(".heading b") == page.texts("#x option") == names[:5]
    assert page.texts("#table th button")[1:] == names
    assert page.texts("#table td:nth-child(7)") == labels
    assert parse_csv(page.save()) == [names, *rows]
    for axis in range(5):
        page.brush(axis, 0.3, 0.7)
        assert page.rows_in_view() == pruned_rows(source, f"{reading} {page.flags()}")
        assert page.rows_in_view() == ([0, 1, 2] if axis == 1 else [1])
        page.clear()
    assert page.complaints == []


def test_saved_labels_read_back_as_rows_and_no_formula_can_run(visit, tmp_path):
    source = tmp_path / "a.csv"
    source.write_text(
        'design,cost,"2030",=note\n"#1",-1,4,=1+1\n"//2",-2e-3,3,"=SUM(1,2)"\n" c ",3,-2,@x\n"%d",4,-5,-\n'
    )
    page = visit(make_page(source, "prune", "-n 4 --header"))
    assert page.texts("#table td:nth-child(5)") == ["=1+1", "=SUM(1,2)", "@x", "-"]
    assert page.tab.is_visible("#formulas")
    (saved := tmp_path / "saved.csv").write_bytes(page.save())
    assert saved.read_text().splitlines() == [
        'design,cost,"2030",\'=note',
        '"#1",-1,4,\'=1+1',
        '"//2",-2e-3,3,"\'=SUM(1,2)"',
        '" c ",3,-2,\'@x',
        '"%d",4,-5,-',
    ]
    assert pruned_rows(saved, "-n 100% --header") == [0, 1, 2, 3]


@pytest.fixture(scope="module")
def percentages(visit, tmp_path_factory):
    """The page of 150 rows of nine objectives, written as in `-2.5%`."""
    rows = [[f"{value:.4g}%" for value in row] for row in 10 * sphere(150, 9) - 3]
    source = tmp_path_factory.mktemp("percentages") / "a.csv"
    write_rows(source, [[f"f{column}" for column in range(1, 10)], *rows])
    return visit(make_page(source, "prune", "-n 100%"))


def test_objectives_sort_by_their_values_however_they_are_written(percentages):
    percentages.tab.click("#table th button:text-is('f1')")
    values = [float(cells[0].removesuffix("%")) for cells in parse_csv(percentages.save())[1:]]
    assert values == sorted(values)
    assert values[0] < 0 < values[-1]
    assert percentages.tab.is_hidden("#formulas")
    percentages.tab.click("#table th button:text-is('row')")


def test_many_rows_of_nine_objectives_scroll_within_a_narrow_window(percentages):
    page = percentages
    page.tab.set_viewport_size({"width": 360, "height": 700})
    page.tab.evaluate("document.getElementById('table').scrollTop = 1e6")
    page.settle()
    assert page.texts("#table td:first-child")[-1] == "149"
    assert page.tab.evaluate("document.documentElement.scrollWidth") == 360
    assert page.on_axis(1, 0)[0] - page.on_axis(0, 0)[0] > 75
    assert len(page.texts("#table td:first-child")) < 30
    assert len(parse_csv(page.save())) == 151
    assert page.complaints == []
