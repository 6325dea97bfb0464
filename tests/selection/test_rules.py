"""Every measure and search keeps the rows that the plain reference keeps."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from knnprune.kernel.kdtree import KdTree
from knnprune.selection.measures import nearest_neighbours
from knnprune.selection.options import SEARCHES, SPREAD_MEASURES
from knnprune_cli import prune

from .reference import reference_prune
from .shapes import SHAPES, sphere

each_measure = pytest.mark.parametrize("measure", SPREAD_MEASURES)
each_shape = pytest.mark.parametrize("shape", SHAPES)


def assert_follows_rules(points, n, measure):
    expected = reference_prune(points, n, measure)
    for search in SEARCHES:
        assert prune(points, n, measure, search=search).tolist() == expected, search


@each_measure
@each_shape
@pytest.mark.parametrize("objectives", [1, 2, 3, 5, 10, 30])
def test_shapes(measure, shape, objectives):
    points = shape(np.random.default_rng(objectives), 90, objectives)
    for n in (1, 3, 40):
        assert_follows_rules(points, n, measure)


@pytest.mark.parametrize("measure", ["mnn", "2nn", "fps"])
@pytest.mark.parametrize("extremes", ["best", "none"])
@each_shape
def test_fewer_protected_extremes(measure, extremes, shape):
    for objectives, n in ((1, 4), (2, 1), (3, 2), (5, 12)):
        points = shape(np.random.default_rng(objectives), 50, objectives)
        options = {"extremes": extremes, "maximize": np.arange(objectives) % 2 != objectives % 2}
        assert prune(points, n, measure, **options).tolist() == reference_prune(points, n, measure, **options)


@st.composite
def small_inputs(draw):
    values = draw(
        st.sampled_from(
            [
                st.sampled_from([-0.0, 0.0, 1.0, 2.0, 3.0]),
                st.floats(0, 1),
                st.floats(allow_nan=False, allow_infinity=False),
            ]
        )
    )
    shape = draw(st.integers(1, 24)), draw(st.integers(1, 4) | st.integers(1, 30))
    fill = st.nothing() if shape[1] <= 4 else values
    return draw(arrays(float, shape, elements=values, fill=fill)), draw(st.integers(1, shape[0] + 1))


@each_measure
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(small_inputs())
def test_arbitrary_inputs(measure, case):
    assert_follows_rules(*case, measure)


@pytest.mark.parametrize("measure", ["mnn", "2nn"])
@each_shape
def test_many_rounds_on_threads(measure, shape, monkeypatch):
    monkeypatch.setattr(nearest_neighbours, "SMALLEST_ROUND", 1)
    monkeypatch.setattr(nearest_neighbours, "VALUES_PER_TASK", 30)
    points = shape(np.random.default_rng(1), 250, 3)
    expected = reference_prune(points, 12, measure)
    for search in SEARCHES:
        assert prune(points, 12, measure, search=search, threads=3).tolist() == expected


@each_shape
def test_fps_on_a_deep_tree(shape):
    assert_follows_rules(shape(np.random.default_rng(2), 1200, 3), 150, "fps")


@pytest.mark.parametrize("measure", ["mnn", "2nn"])
@each_shape
def test_large_inputs_agree_between_searches_and_thread_counts(measure, shape):
    points = shape(np.random.default_rng(3), 9000, 3)
    expected = prune(points, 200, measure, search="enns", threads=1).tolist()
    for threads in (1, 2, 5):
        assert prune(points, 200, measure, search="kdtree", threads=threads).tolist() == expected


@each_shape
@pytest.mark.parametrize("vector_bits", [128, 256, 512])
def test_instruction_sets_agree(shape, vector_bits, monkeypatch):
    monkeypatch.setattr(nearest_neighbours, "KdTree", partial(KdTree, vector_bits=vector_bits))
    points = shape(np.random.default_rng(4), 1500, 7)
    assert prune(points, 60, search="kdtree").tolist() == prune(points, 60, search="enns").tolist()


@pytest.mark.parametrize(
    ("points", "n", "expected"),
    [
        pytest.param([[0], [1], [3], [4]], 3, [0, 1, 3], id="of tied rows the later one goes"),
        pytest.param([[5], [0], [5], [-0.0], [5]], 3, [0, 1, 2], id="the last copies go first"),
        pytest.param([[0], [1e-9], [5], [9]], 3, [0, 2, 3], id="a crowded extreme stays"),
        pytest.param([[4, 4]] * 3, 1, [0], id="all rows equal"),
    ],
)
@each_measure
def test_worked_examples(points, n, expected, measure):
    assert prune(points, n, measure).tolist() == expected


@pytest.mark.parametrize(("rows", "objectives", "n"), [(200, 2, 100), (600, 3, 300), (500, 5, 40)])
@pytest.mark.parametrize("measure", ["mnn", "cd"])
def test_same_rows_as_pymoo(measure, rows, objectives, n):
    from pymoo.operators.survival.rank_and_crowding.metrics import get_crowding_function

    points = sphere(np.random.default_rng(rows), rows, objectives)
    scores = get_crowding_function(measure).do(points, n_remove=rows - n)
    assert prune(points, n, measure).tolist() == sorted(np.argsort(-scores)[:n])
