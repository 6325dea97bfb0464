import sys
from pathlib import Path
from unittest.mock import Mock
from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pytest

from tests.support import sphere, tree, write_csv


def texts_in(path):
    return {element.text for element in ElementTree.parse(path).iterfind(".//{*}text")}


@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_axes_carry_the_names_as_plain_text(knnprune, objectives):
    names = [r"$\nonsense$", "質量", "a_b", "<i>", "100%"][:objectives]
    write_csv("a.csv", sphere(40, 5)[:, :objectives], ",".join(names))
    outcome = knnprune(f"prune a.csv -c 1-{objectives} -n 8 --dominated rank -q --plot p.svg")
    assert {*names, "8 of 40 rows, by mnn"} <= texts_in("p.svg")
    assert outcome.err == ""


def test_more_kept_rows_make_more_red(knnprune):
    write_csv("a.csv", sphere(300, 2))

    def red_pixels(n):
        knnprune(f"prune a.csv -n {n} --plot p.PNG")
        red, green = matplotlib.image.imread("p.PNG").transpose(2, 0, 1)[:2]
        return np.count_nonzero(red - green > 0.4)

    assert red_pixels(20) == pytest.approx(4 * red_pixels(5), rel=0.2)


@pytest.mark.parametrize("objectives", [3, 4])
def test_huge_and_constant_objectives_can_be_drawn(knnprune, objectives):
    write_csv("a.csv", np.array([[-1.7e308, 5, 1, 0], [1.7e308, 5, 0, 1e-320]])[:, :objectives])
    knnprune("prune a.csv -n 1 --plot p.pdf")
    assert Path("p.pdf").read_bytes().startswith(b"%PDF")


def test_compare_draws_a_panel_per_trial(knnprune):
    write_csv("a.csv", sphere(12, 4))
    knnprune("compare a.csv -n 8 --plot p.svg")
    assert {"mnn", "mnn + refine", "fps", "fps + refine"} <= texts_in("p.svg")


@pytest.mark.parametrize("objectives", [2, 3])
def test_a_scatter_says_which_way_is_better_and_gives_logarithmic_objectives_their_values(
    knnprune, objectives
):
    write_csv("a.csv", np.array([[1e-4, 1, 3], [1e-2, 2, 2], [1, 3, 1]])[:, :objectives])
    knnprune("prune a.csv -n 2 --log f1 --maximize f2 --plot p.svg")
    assert {"(lower is better, log scale)", "(higher is better)", "0.0001", "0.01"} <= texts_in("p.svg")


def test_parallel_coordinates_mark_directions_and_logarithmic_objectives(knnprune):
    write_csv("a.csv", np.array([[1e-4, 1, 3, 1], [1e-2, 2, 2, 2], [10, 3, 1, 3]]))
    for path, flags in [("down.svg", ""), ("up.svg", "--maximize f2")]:
        knnprune(f"prune a.csv -n 3 --log f1 {flags} --plot {path}")
        assert {"f1 (log)", "0.0001", "10"} <= texts_in(path)

    def arrow_heights(path):
        return [float(arrow.get("y")) for arrow in ElementTree.parse(path).iterfind(".//{*}use")]

    assert np.less(arrow_heights("up.svg"), arrow_heights("down.svg")).tolist() == [False, True, False, False]


@pytest.mark.parametrize(("module", "path"), [("matplotlib.figure", "p.png"), ("plotly.offline", "p.html")])
def test_a_missing_library_is_reported_before_the_work(refused, monkeypatch, module, path):
    monkeypatch.setitem(sys.modules, module, None)
    message = refused(f"prune missing.csv -n 5 -o out.csv --plot {path}", status=1)
    assert f"needs {module.partition('.')[0]}" in message
    assert tree(".") == {}


@pytest.mark.parametrize(
    ("renderer", "path"), [("picture.render_picture", "p.png"), ("page.render_page", "p.html")]
)
def test_a_failed_plot_does_not_cost_the_rows(knnprune, monkeypatch, renderer, path):
    monkeypatch.setattr(f"knnprune_cli.report.{renderer}", Mock(side_effect=MemoryError))
    write_csv("a.csv", sphere(20))
    outcome = knnprune(f"prune a.csv -n 5 -o small.csv --plot {path}", status=1)
    assert outcome.err.endswith("error: out of memory\n")
    assert tree(".").keys() == {"a.csv", "small.csv"}
    assert Path("small.csv").read_bytes() == knnprune("prune a.csv -n 5").data
