import numpy as np
import pytest
from pymoo.algorithms.moo.spea2 import SPEA2Survival

from benchmarks.paper import rivals
from benchmarks.paper.runner import solve
from benchmarks.paper.trial import Trial


@pytest.mark.parametrize(("problem", "objectives"), [("DTLZ2", 2), ("DTLZ7", 3)])
def test_spea2_ends_as_with_pymoos_own_survival(monkeypatch, problem, objectives):
    trial = Trial(problem, "SPEA2", objectives, population=20, generations=50)
    quick = solve(trial)
    monkeypatch.setattr(rivals, "QuickSpea2Survival", lambda _: SPEA2Survival())
    np.testing.assert_array_equal(quick.front, solve(trial).front)


def test_nsga2_ends_as_with_pymoos_own_crowding(monkeypatch):
    trial = Trial("ZDT1", "NSGA-II", 2, population=20, generations=20)
    timed = solve(trial)
    stock = rivals.NSGA2
    monkeypatch.setattr(rivals, "NSGA2", lambda survival, **settings: stock(**settings))
    np.testing.assert_array_equal(timed.front, solve(trial).front)
