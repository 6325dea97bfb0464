"""Statistics of rows far outside the reference set, against decimal arithmetic, which does not overflow."""

from decimal import Decimal

import numpy as np
import pytest

from knnprune.selection.statistics.distances import closeness, evenness
from knnprune.selection.statistics.hypervolume import default_reference, hypervolume
from knnprune.selection.statistics.igd_plus import igd_plus

pytestmark = pytest.mark.filterwarnings("error")


def in_decimals(points, full):
    points, full = (np.vectorize(Decimal)(rows) for rows in (points, full))
    spans = [span or 1 for span in np.ptp(full, axis=0)]
    points, full = points / spans, full / spans
    gaps = points - full[:, None]
    nearest, shortfalls = (np.sqrt((each**2).sum(axis=2).min(axis=1)) for each in (gaps, gaps * (gaps > 0)))
    others = [np.delete(points, at, axis=0) - row for at, row in enumerate(points)]
    steps = np.array([abs(each).sum(axis=1).min() for each in others])
    figures = {
        "igd": nearest.mean(),
        "coverage": nearest.max(),
        "igd_plus": shortfalls.mean(),
        "spacing": ((steps - steps.mean()) ** 2).mean().sqrt(),
        "min_distance": min((each**2).sum(axis=1).min() for each in others).sqrt(),
    }
    return {name: float(value) for name, value in figures.items()}


@pytest.mark.parametrize("objectives", [2, 12])
@pytest.mark.parametrize("far_rows", [1, 20])
@pytest.mark.parametrize("factor", [1, 1e30, 1e200, -1e200, 1e306])
@pytest.mark.parametrize("has_constant", [False, True])
def test_distances_hold_at_any_magnitude(objectives, far_rows, factor, has_constant):
    points, full = np.random.default_rng(0).random((2, 20, objectives))
    points[:far_rows] *= factor
    if has_constant:
        full[:, 0] = 0.5
    figures = evenness(points, full) | closeness(points, full)
    figures["igd_plus"] = igd_plus(points, full, [False] * objectives)
    del figures["max_spread"]
    assert figures == pytest.approx(in_decimals(points, full), rel=1e-9)


def test_a_difference_beyond_float64_may_be_few_ranges():
    assert closeness(np.array([[1.5e308]]), np.array([[-1.5e308], [-0.5e308]]))["igd"] == pytest.approx(2.5)


def test_distances_beyond_float64_have_no_value():
    points, full = np.array([[1e200, 2e200], [2e200, 1e200]]), np.eye(2) * 1e-200
    assert closeness(points, full) == {"igd": None, "coverage": None}
    assert evenness(points, full)["spacing"] is igd_plus(points, full, [False, False]) is None


@pytest.mark.parametrize(
    ("sides", "volume"),
    [([1e200, 1e200, 1e-300], 1e100), ([1e-200, 1e-200, 1e300], 1e-100), ([1e200, 1e200, 1], None)],
)
def test_a_hypervolume_is_given_whenever_float64_holds_it(sides, volume):
    measured = hypervolume(np.zeros((1, 3)), np.array(sides), [False] * 3).value
    assert measured == (volume and pytest.approx(volume, rel=1e-12, abs=0))


def test_the_default_reference_lies_beyond_a_large_constant():
    assert (default_reference(np.full((2, 2), 1e18), [False, True]) - 1e18).tolist() == [128, -128]
