"""The notes on how a file was read reach the user, and name the file once."""

import numpy as np

FRONT = np.array([[0.0, 3], [1, 2], [2, 1], [3, 0]])


def test_a_companion_says_which_arrays_are_cut_and_which_are_not(knnprune):
    np.save("front.npy", FRONT)
    np.savez("designs.npz", X=FRONT * 2, seeds=np.arange(4), bounds=np.zeros((1, 2, 2)))
    outcome = knnprune("prune front.npy -n 2 --companion designs.npz=kept.csv")
    assert "designs.npz: read 'X', and joined 'seeds' to its rows" in outcome.err
    assert "'bounds'" in outcome.err


def test_stats_names_the_file_once_before_its_notes(knnprune):
    np.savez("run.npz", F=FRONT, X=FRONT * 2)
    assert knnprune("stats run.npz").err == "run.npz: read 'F', and joined 'X' to its rows\n"
