import numpy as np
import pytest

for host in ("deap", "matplotlib", "optuna", "pymoo"):
    pytest.importorskip(host)

from benchmarks.survival import quality, runs  # noqa: E402


@pytest.mark.parametrize("host", ["pymoo", "DEAP", "Optuna"])
def test_a_finished_run_is_recalled(host, tmp_path, monkeypatch):
    case = runs.Case(host, "DTLZ2", 3, generations=3)
    front = quality.recall(case, "hv", 0, tmp_path)
    monkeypatch.setattr(quality, "solve", lambda *_: pytest.fail("it ran again"))
    np.testing.assert_array_equal(quality.recall(case, "hv", 0, tmp_path), front)
    (score,), (true_score,) = quality.scores(
        case, {"found": [front], "true": [quality.reference_front(case, {})]}
    ).values()
    assert score > true_score == 0
