"""`batch --in-place` tells how to have a file of arrays replaced."""

from pathlib import Path

import numpy as np


def test_the_advice_on_a_passed_over_file_works(knnprune):
    Path("runs").mkdir()
    np.savez("runs/a.npz", F=np.array([[0.0, 3], [1, 2], [2, 1], [3, 0]]))
    line = "batch runs -n 2 --in-place --jobs 1"
    assert "--include" in knnprune(line, status=1).err
    knnprune(f"{line} --include '*.npz'")
    with np.load("runs/a.npz") as arrays:
        assert arrays["F"].tolist() == [[0, 3], [3, 0]]
