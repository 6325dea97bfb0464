import moocore
import numpy as np
import pytest

from knnprune.selection.statistics.hypervolume import (
    MAX_OBJECTIVES,
    default_reference,
    estimate_share,
    hypervolume,
)
from tests.support import sphere


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 5, 6])
def test_the_volume_of_a_lattice_is_its_count_of_dominated_cells(objectives):
    random = np.random.default_rng(objectives)
    costs = random.integers(0, 6, (30, objectives)).astype(float)  # Some lie on or beyond the reference.
    cells = np.indices([4] * objectives).reshape(objectives, -1).T
    expected = (costs[:, None] <= cells).all(axis=2).any(axis=0).sum()
    signs = np.resize([1.0, -1.0], objectives)
    assert hypervolume(costs * signs, 4 * signs, (signs < 0).tolist()) == (expected, False)


def test_the_estimate_holds_on_very_different_scales():
    scales = np.array([1, 1e3, 1e6, 1, 1e-3, 1, 5, 1, 1, 1, 1])
    points = sphere(13, 11) * scales
    volume = hypervolume(points, 1.1 * scales, [False] * 11)
    assert volume.estimated
    assert volume.value == pytest.approx(moocore.hypervolume(points, 1.1 * scales), rel=0.01)


@pytest.mark.parametrize("objectives", [5, 10, 20, MAX_OBJECTIVES])
@pytest.mark.parametrize("inverted", [False, True])
def test_an_estimate_is_within_its_stated_error(objectives, inverted):
    corners = 0.1 + (sphere(12, objectives) if inverted else 1 - sphere(12, objectives))
    corners /= corners.max(axis=0)
    share, error = estimate_share(corners)
    assert 0 < error <= 0.01
    assert share == pytest.approx(moocore.hypervolume(-corners, 0), rel=error, abs=0)


@pytest.mark.parametrize("rows", [3, 13])
def test_our_limit_on_objectives_is_moocores(rows):
    def measure(objectives):
        return hypervolume(sphere(rows, objectives), np.full(objectives, 1.1), [False] * objectives).value

    assert measure(MAX_OBJECTIVES) > 0
    assert measure(MAX_OBJECTIVES + 1) is None


def test_rows_beyond_the_reference_add_nothing():
    assert hypervolume(sphere(5), np.zeros(3), [False] * 3) == (0.0, False)


@pytest.mark.filterwarnings("error")
def test_a_volume_beyond_float64_is_undefined():
    points = np.array([[-1.7e308, 1.7e308], [1.7e308, -1.7e308], [0, 0]])
    reference = default_reference(points, [False, False])
    assert np.isfinite(reference).all()
    assert hypervolume(points, reference, [False, False]).value is None
