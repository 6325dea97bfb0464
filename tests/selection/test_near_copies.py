import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from knnprune.selection.near_copies import round_off


def test_rounding_agrees_with_decimal_notation():
    random = np.random.default_rng(0)
    values = random.normal(size=2000) * 10.0 ** random.integers(-8, 30, 2000)
    assert round_off(values).tolist() == [float(f"{value:.11e}") for value in values]


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_rounding_moves_no_value_far(value):
    assert abs(round_off(np.array([value]))[0] - value) <= 5.1e-12 * abs(value) + 5e-324


def test_both_sides_of_a_power_of_ten_meet():
    powers = np.array([float(f"1e{power}") for power in range(-307, 309)])
    below, above = round_off(powers * (1 - 1e-14)), round_off(powers * (1 + 1e-14))
    assert below.tolist() == above.tolist() == round_off(powers).tolist()
