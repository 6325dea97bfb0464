"""Thinning by brute force, at and around its limit of rows."""

import numpy as np
import pytest

from knnprune.kernel.thinning import MOST_BRUTE_FORCE_ROWS, thin_by_brute_force
from knnprune_cli import prune

from .shapes import SHAPES


@pytest.mark.parametrize("measure", ["mnn", "2nn"])
@pytest.mark.parametrize("shape", SHAPES)
def test_same_rows_as_the_tree(measure, shape):
    for rows, objectives in [
        (3, 2),
        (20, 3),
        (MOST_BRUTE_FORCE_ROWS, 5),
        (MOST_BRUTE_FORCE_ROWS, 40),
        (MOST_BRUTE_FORCE_ROWS + 1, 3),
    ]:
        points = shape(np.random.default_rng(rows), rows, objectives)
        for n in (1, 2, rows // 2):
            for extremes in ("both", "none"):
                expected = prune(points, n, measure, extremes=extremes, search="kdtree").tolist()
                assert prune(points, n, measure, extremes=extremes).tolist() == expected


def test_more_rows_are_refused():
    with pytest.raises(ValueError, match="more than"):
        thin_by_brute_force(np.zeros((MOST_BRUTE_FORCE_ROWS + 1, 2)), 1, np.arange(0), 2, True)
