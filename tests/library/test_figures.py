"""`crowding` and `stats`, against their definitions."""

import dataclasses
import threading

import moocore
import numpy as np
import pandas as pd
import pytest

from knnprune import crowding, prune, stats
from knnprune.selection.statistics import additive_epsilon
from knnprune.selection.workers import run_interruptibly
from tests.support import sphere


@pytest.mark.parametrize("measure", ["2nn", "mnn"])
@pytest.mark.parametrize(("rows", "objectives"), [(8, 2), (8, 12), (300, 3)])
def test_crowding_by_neighbours(measure, rows, objectives):
    points = sphere(rows, objectives)
    points[0] = points.mean(axis=0)  # It is no extreme.
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    squares = np.sort(((scaled[:, None] - scaled) ** 2).sum(axis=2))[:, 1:]
    expected = squares[:, :objectives].prod(axis=1) if measure == "mnn" else squares[:, 0]
    expected[[*points.argmin(axis=0), *points.argmax(axis=0)]] = np.inf
    np.testing.assert_allclose(crowding(points, measure), expected, rtol=1e-12)


@pytest.mark.parametrize("measure", ["cd", "2nn", "mnn"])
def test_prune_first_removes_a_row_with_the_least_room(measure):
    points = sphere(50)
    (removed,) = set(range(50)) - set(prune(points, 49, measure).tolist())
    assert crowding(points, measure)[removed] == crowding(points, measure).min()
    assert crowding([[1, 1], [1, 1]], measure).tolist() == [np.inf, 0]


def test_crowding_takes_only_its_own_measures():
    with pytest.raises(ValueError, match="one of cd, 2nn, mnn"):
        crowding(sphere(5), "hv")


@pytest.mark.parametrize("shift", [-0.1, 0, 0.1])
@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_the_additive_epsilon_is_that_of_moocore_on_the_scaled_rows(monkeypatch, shift, objectives):
    monkeypatch.setattr(additive_epsilon, "_COMPARISONS_AT_ONCE", 1)
    full = sphere(2000, objectives) if objectives > 1 else np.random.default_rng(0).random((2000, 1))
    points = full[:: 7 if shift else 1] + shift
    scaled = [(rows - full.min(axis=0)) / np.ptp(full, axis=0) for rows in (points, full)]
    signs = np.resize([-1, 1], objectives)
    result = stats(points * signs, against=full * signs, maximize=signs < 0)
    assert result.additive_epsilon == pytest.approx(moocore.epsilon_additive(*scaled), abs=1e-14)


def test_the_reference_set_is_matched_by_name_and_loses_its_infeasible_rows():
    full = pd.DataFrame({"mass": [4, 1, 0, 0], "cost": [0, 1, 8, 0], "g": [0, 0, 0, 1], "note": list("abcd")})
    own = pd.DataFrame({"cost": [1], "mass": [1], "g": [0]})
    expected = stats([[1, 1]], against=[[0, 4], [1, 1], [8, 0]])
    assert stats(own, against=full, violation="g") == dataclasses.replace(
        expected, objectives=("cost", "mass")
    )


@pytest.mark.parametrize(
    "against", [[], [[1, 2, 3]], pd.DataFrame({"cost": [1], "size": [2]}), [[np.nan, 1]]]
)
def test_a_reference_set_that_does_not_fit_is_refused(against):
    with pytest.raises(ValueError, match=r"^against cannot be used"):
        stats(pd.DataFrame({"cost": [1], "mass": [1]}), against=against)


def test_the_record_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        stats(sphere(5)).rows = 1


def test_no_call_that_cannot_be_stopped_gets_a_thread_to_outlive_ctrl_c():
    assert run_interruptibly(threading.current_thread) is threading.current_thread()
