import numpy as np
import pytest

from knnprune.arrays import SHORT, stable_order

RNG = np.random.default_rng(0)


@pytest.mark.parametrize(
    "values",
    [
        pytest.param(RNG.normal(size=3 * SHORT) * 10.0 ** RNG.integers(-320, 300, 3 * SHORT), id="any size"),
        pytest.param(RNG.choice([-np.inf, -1, -0.0, 0.0, 5e-324, 1, np.inf], 3 * SHORT), id="ties"),
        pytest.param(RNG.choice([-1, 1], 3 * SHORT) + RNG.random(3 * SHORT) * 1e-6, id="lower bits"),
        pytest.param(RNG.random((3 * SHORT, 2))[:, 1], id="strided"),
    ],
)
def test_equals_numpys_stable_order(values):
    assert np.array_equal(stable_order(values), values.argsort(kind="stable"))
