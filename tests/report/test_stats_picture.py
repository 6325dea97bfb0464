"""`stats --plot`"""

from pathlib import Path

import pytest

from knnprune_cli.report import stats_picture
from tests.support import write_csv


@pytest.fixture
def drawn(knnprune, monkeypatch):
    """Run `stats` with --plot, and return the figure."""
    figures, save = [], stats_picture.picture_bytes

    def keep(figure, *arguments, **options):
        figures.append(figure)
        return save(figure, *arguments, **options)

    def draw(line):
        knnprune(f"stats {line} --plot out.svg")
        return figures.pop()

    monkeypatch.setattr(stats_picture, "picture_bytes", keep)
    return draw


def texts(labels):
    return [label.get_text() for label in labels]


def test_each_file_is_a_line_over_its_groups(drawn):
    Path("runs").mkdir()
    write_csv("runs/a.csv", [[10, 3, 3], [5, 1, 3], [20, 2, 2]], "generation,f1,f2")
    write_csv("runs/_b.csv", [[5, 1, 1]], "generation,f1,f2")
    line = "runs/a.csv runs/_b.csv --group-by generation --ref-point 4"
    (panel,) = drawn(line).axes
    assert panel.lines[0].get_xydata().tolist() == [[5, 3], [10, 1], [20, 4]]

    figure = drawn(f"{line} --cumulative --against all")
    volume, igd_plus = figure.axes
    assert [list(each.get_ydata()) for each in volume.lines] == [[3, 3, 5], [9], [9, 9]]
    assert list(igd_plus.lines[0].get_ydata()) == pytest.approx([2, 2, 2**0.5])
    assert igd_plus.get_xlabel() == "generation"
    assert texts(figure.legends[0].texts) == ["a.csv", "_b.csv"]


def test_a_text_has_one_place_for_all_files(drawn):
    Path("a.csv").write_text("phase,f1,f2\n$warm$,3,3\ncold,2,2\n")
    Path("b.csv").write_text("phase,f1,f2\ncold,1,1\n")
    (panel,) = drawn("a.csv b.csv --group-by phase").axes
    assert texts(panel.get_xticklabels()) == ["$warm$", "cold"]
    assert [list(each.get_xdata()) for each in panel.lines] == [[0, 1], [1]]


def test_files_without_groups_are_bars(drawn):
    write_csv("a.csv", [[1, 3], [3, 1]])
    write_csv("b.csv", [[3, 3]])
    Path("none.csv").write_text("f1,f2\n")
    volume, igd_plus = drawn("a.csv b.csv none.csv --against a.csv --ref-point 4").axes
    assert texts(volume.get_yticklabels()) == ["a.csv", "b.csv", "none.csv"]
    assert texts(volume.texts) == ["5.000 (ratio 100.0%)", "1.000 (ratio 20.0%)", "-"]
    assert [bar.get_width() for bar in igd_plus.patches] == [0, 1, 0]
    caption = drawn("a.csv --maximize f2 --ref-point 4,0").get_suptitle()
    assert " ".join(caption.split()) == "Reference point: f1 = 4, f2 = 0 (maximized)"
    assert "cannot be compared" in drawn("a.csv b.csv").get_suptitle()


@pytest.mark.parametrize("groups", ["", "--per-set"])
def test_a_volume_near_the_largest_float_is_left_out(drawn, groups):
    write_csv("a.csv", [[0, 0]])
    volume = drawn(f"a.csv --against all --ref-point 1.3e154 {groups}").axes[0]
    assert volume.dataLim.x1 < 1e300 > volume.dataLim.y1


@pytest.mark.parametrize(("name", "start"), [("out.png", b"\x89PNG"), ("out.PDF", b"%PDF")])
def test_the_extension_names_the_format_and_the_table_is_still_printed(knnprune, name, start):
    write_csv("a.csv", [[1, 3], [3, 1]])
    assert knnprune(f"stats a.csv --plot {name}").out == knnprune("stats a.csv").out
    assert Path(name).read_bytes().startswith(start)


def test_a_bad_path_is_refused_before_the_work(refused):
    Path("a.svg").write_text("1,2\n")
    assert "must end in .png, .svg or .pdf" in refused("stats missing.csv --plot out.html")
    assert "is also an input" in refused("stats missing.csv --against a.svg --plot a.svg")
    assert "folder does not exist" in refused("stats missing.csv --plot nowhere/out.png", 1)
