"""Fits the weights to `features.parquet`, and writes `weights.py`: `python -m benchmarks.columns.fit`.

The fit is by maximum likelihood, with an L2 penalty on the weights and on the difference between a feature's
two weights. `--ablate` writes nothing, and prints what each feature is worth on tables outside the fit.
"""

import argparse
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from scipy.optimize import minimize

from knnprune.arrays import Floats, Mask
from knnprune_cli.detection.inference import weights as weights_module
from knnprune_cli.detection.inference.features import FEATURE_NAMES

from ..timing import print_header, print_row
from .derive import FEATURES_FILE

TOWARDS_ZERO, TOWARDS_EACH_OTHER = 0.17, 0.43
FITTED_SPLITS = ["public", "made up"]
FOLDS = 5
HEADER = '''\
"""The weights of the features. `python -m benchmarks.columns.fit` writes this file, so do not edit it."""

# The first weight is for tables whose names tell their columns apart, and the second for all others.
'''


class Examples:
    """Rows of `features.parquet` as arrays. The candidates of one example are adjacent."""

    def __init__(self, rows: pa.Table) -> None:
        _, self.starts, self.owners = np.unique(rows["example"], return_index=True, return_inverse=True)
        self.features = np.array([rows[name].to_numpy() for name in FEATURE_NAMES]).T
        self.is_true = rows["is_true"].to_numpy()
        self.names_are_alike = rows["names_are_alike"].to_numpy()
        self.sample_weights = rows["sample_weight"].to_numpy()[self.starts]

    def loss(self, weights: Floats) -> tuple[float, Floats]:
        """Return the negative log-likelihood under `weights` (2, features), and its gradient."""
        scores = np.where(self.names_are_alike, self.features @ weights[1], self.features @ weights[0])
        odds = np.exp(scores)
        # The alternative that no candidate is right has odds of 1.
        of_all = 1 + np.add.reduceat(odds, self.starts)
        has_truth = np.logical_or.reduceat(self.is_true, self.starts)
        of_truth = np.where(has_truth, np.add.reduceat(odds * self.is_true, self.starts), 1)
        slopes = (self.sample_weights / of_all)[self.owners]
        slopes = odds * (slopes - self.is_true * (self.sample_weights / of_truth)[self.owners])
        gradient = [(slopes * (self.names_are_alike == alike)) @ self.features for alike in (False, True)]
        return float(self.sample_weights @ np.log(of_all / of_truth)), np.array(gradient)


def fit(examples: Examples, used: Mask | bool = True, start: Floats | None = None) -> Floats:
    """Return the best weights (2, features). Those of a feature that is not `used` are 0."""

    def penalized_loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(2, -1) * used
        loss, gradient = examples.loss(weights)
        pull = TOWARDS_ZERO * weights + TOWARDS_EACH_OTHER * (weights - weights[::-1])
        return loss + (pull * weights).sum() / 2, ((gradient + pull) * used).ravel()

    first = np.zeros(2 * len(FEATURE_NAMES)) if start is None else start.ravel()
    options = {"ftol": 0, "gtol": 1e-4, "maxcor": 50}
    result = minimize(penalized_loss, first, jac=True, method="L-BFGS-B", options=options)
    if not result.success:
        raise RuntimeError(f"the fit did not converge: {result.message}")
    return result.x.reshape(2, -1) * used


def rows_of(rows: pa.Table, *splits: str) -> pa.Table:
    return rows.filter(pc.field("split").isin(splits))


def as_source(weights: Floats) -> str:
    lines = [
        f'    "{name}": ({named:z.2f}, {alike:z.2f}),\n'
        for name, named, alike in zip(FEATURE_NAMES, *weights, strict=True)
    ]
    return HEADER + "WEIGHTS = {\n" + "".join(lines) + "}\n"


def losses_outside_the_fit(rows: pa.Table, uses: list[Mask]) -> Floats:
    """For each choice of features, return the loss on the public, the made-up and the held-out tables.

    The first two are cross-validated. All forms of a source are in one fold, so none is judged by its twin.
    """
    fitted = rows_of(rows, *FITTED_SPLITS)
    folds = np.unique(fitted["source"], return_inverse=True)[1] % FOLDS
    trials = [(fitted.filter(folds != fold), fitted.filter(folds == fold)) for fold in range(FOLDS)]
    losses = np.zeros((len(uses), 3))
    for training_rows, test_rows in [*trials, (fitted, rows_of(rows, "held out"))]:
        training = Examples(training_rows)
        tests = [Examples(rows_of(test_rows, split)) for split in (*FITTED_SPLITS, "held out")]
        start = fit(training)
        for at, used in enumerate(uses):
            weights = fit(training, used, start)
            losses[at] += [test.loss(weights)[0] for test in tests]
    return losses


def print_ablation(rows: pa.Table) -> None:
    all_but_one = ~np.eye(len(FEATURE_NAMES), dtype=bool)
    with_all, *without_one = losses_outside_the_fit(rows, [all_but_one.any(axis=0), *all_but_one])
    print_header("loss", *FITTED_SPLITS, "held out")
    print_row(["with all features", *(f"{loss:.2f}" for loss in with_all)])
    for name, losses in zip(FEATURE_NAMES, without_one, strict=True):
        print_row([f"without `{name}`", *(f"{rise:+.2f}" for rise in losses - with_all)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ablate", action="store_true", help="leave out each feature in turn")
    ablate, rows = parser.parse_args().ablate, pq.read_table(FEATURES_FILE)
    if ablate:
        print_ablation(rows)
    else:
        weights = fit(Examples(rows_of(rows, *FITTED_SPLITS)))
        Path(weights_module.__file__).write_text(as_source(weights), encoding="utf-8", newline="\n")
        print(f"wrote {weights_module.__file__}")


if __name__ == "__main__":
    main()
