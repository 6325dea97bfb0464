"""An array with a solution per column may be square once it is cut."""

import numpy as np
import pytest
from scipy.io import savemat

ARRAYS = {"F": np.column_stack([np.arange(6.0), -np.arange(6.0)]), "X": np.arange(18.0).reshape(3, 6)}


@pytest.mark.parametrize("source", ["a.mat", "a.npz"])
@pytest.mark.parametrize("target", ["b.mat", "b.npz"])
@pytest.mark.parametrize("n", [2, 3, 4])
def test_a_warning_comes_exactly_if_the_output_reads_back_otherwise(knnprune, source, target, n):
    savemat("a.mat", ARRAYS)
    np.savez("a.npz", **ARRAYS)
    warned = "ambiguous-axes" in knnprune(f"prune {source} -n {n} -o {target}").codes
    differs = knnprune(f"prune {target} -n {n}").out != knnprune(f"prune {source} -n {n}").out
    assert warned == differs == (n == 3)
