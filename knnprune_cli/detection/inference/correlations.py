"""How columns go together, whatever their scales: correlations, lines and planes."""

import numpy as np

from knnprune.arrays import Floats, Indices, Mask

_CORRELATION_OF_COPIES = 0.9999
_SPARE_ROWS = 3
_WEIGHT_PER_THICKNESS = 10
_ROUNDING = 1e-12


def powers_of(within_one: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the values, their squares and their roots, with their signs."""
    sizes = np.abs(within_one)
    return within_one, within_one * sizes, np.sign(within_one) * np.sqrt(sizes)


def covariances_of(values: Floats) -> Floats:
    centred: Floats = values - values.mean(axis=0)
    return centred.T @ centred


def correlations_of(values: Floats) -> Floats:
    covariances = covariances_of(scaled_by_largest(values))
    spreads = np.sqrt(covariances.diagonal())
    return share_of(covariances, spreads * spreads[:, None])


def share_of(part: Floats, whole: Floats) -> Floats:
    """Where the whole has vanished in rounding, the part is all of it."""
    shares: Floats = np.divide(part, whole, out=np.ones(part.shape), where=whole > 0)
    return shares


def are_linear_copies(correlations: Floats) -> Mask:
    """Tell, for each pair of columns, whether one is the other in another unit, or negated."""
    return np.abs(correlations) > _CORRELATION_OF_COPIES


def originals_of(correlations: Floats) -> Indices:
    """Return, for each column, the first that it is a linear copy of, which may be itself."""
    originals: Indices = are_linear_copies(correlations).argmax(axis=0)
    return originals


def lie_on_a_surface(values: Floats) -> bool:
    """Tell whether the values, their squares or their roots have a constant sum, with a weight for each.

    >>> turn = np.linspace(0, 1.5, 9)
    >>> ellipse = np.c_[2 * np.sin(turn), 400 * np.cos(turn)]
    >>> lie_on_a_surface(ellipse), lie_on_a_surface(np.c_[ellipse, turn % 0.4])
    (True, False)
    """
    if len(values) < values.shape[1] + _SPARE_ROWS:
        return False
    planes = map(_nearest_plane, powers_of(scaled_by_largest(values)))
    return any(
        (weights * np.sign(weights[0])).min() > _WEIGHT_PER_THICKNESS * thickness + _ROUNDING
        for weights, thickness in planes
    )


def _nearest_plane(values: Floats) -> tuple[Floats, float]:
    """Fit a plane by total least squares. Return its normal, and the rows' typical distance from it."""
    within_one = scaled_by_largest(values)
    _, extents, axes = np.linalg.svd(
        scaled_by_largest(within_one - within_one.mean(axis=0)), full_matrices=False
    )
    return axes[-1], float(extents[-1]) / (len(values) - values.shape[1]) ** 0.5


def scaled_by_largest(values: Floats) -> Floats:
    """Divide each column by its largest magnitude, so that no sum or square overflows."""
    largest = np.abs(values).max(axis=0)
    return np.asarray(values / np.where(largest > 0, largest, 1))
