"""Fits the weights of `selection/inference/clues`: `python -m benchmarks.columns.fit FOLDER`.

FOLDER holds the tables of `public.py`. The weights make the true objectives of those, and of made-up tables,
as likely as they can, but are held back towards 0 and towards those for the other kind of names.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from knnprune_cli.detection.from_values import hints_for, suspects
from knnprune_cli.detection.inference.correlations import originals_of
from knnprune_cli.detection.inference.features import FEATURE_NAMES, feature_matrix
from knnprune_cli.detection.inference.hints import names_are_alike
from knnprune_cli.detection.inference.objectives import find_candidates

from .made_up import made_up_tables
from .public import Labelled, public_tables
from .table import Table

SEEDS = (1, 2)
TOWARDS_ZERO, TOWARDS_EACH_OTHER = 0.12, 0.3
# How much a table counts, beside a public one. Most tables without names are clean, and most others are not.
MADE_UP = {"clean": 0.1, "variables": 0.13, "log": 0.35}
MADE_UP_CLEAN_WITH_NAMES = 0.05
CUT_TO_OBJECTIVES, WITHOUT_NAMES = 0.5, 0.1


class Example(NamedTuple):
    clues: np.ndarray
    is_true: np.ndarray
    names_are_alike: bool
    worth: float


def example(table: Table, worth: float) -> Example | None:
    fronts, varying = find_candidates(table.values, hints_for(table.names_or_numbers), table.sets)
    if fronts is None or fronts.width < 3:
        return None
    originals = originals_of(fronts.correlations)
    for copy, original in table.stand_ins:
        if copy in varying and original in varying:
            originals[originals == originals[varying.index(copy)]] = originals[varying.index(original)]
    truth = sorted(originals[np.isin(varying, list(table.objectives))])
    is_true = np.array([sorted(originals[taken]) == truth for taken in fronts.taken])
    return Example(feature_matrix(fronts), is_true, names_are_alike(fronts.hints), worth)


def as_table(public: Labelled) -> Table:
    """Return the columns that the search would look among."""
    archive, guessed = public.archive, public.archive.inputs.objectives
    unlikely = suspects(archive.merger.columns, guessed, archive.values)
    places = {column: at for at, column in enumerate(each for each in guessed if each not in unlikely)}
    return Table(
        public.label["kind"],
        archive.values[:, [guessed.index(column) for column in places]],
        frozenset(places[column] for column in public.objectives if column in places),
        [archive.merger.columns.names[column] for column in places] if archive.merger.columns.named else None,
        tuple((places[a], places[b]) for a, b in public.stand_ins.items() if a in places and b in places),
        archive.separate_fronts,
    )


def weighted_tables(folder: Path) -> Iterator[tuple[Table, float]]:
    for seed in SEEDS:
        for table in made_up_tables(seed):
            yield (
                table,
                MADE_UP_CLEAN_WITH_NAMES if table.names and table.kind == "clean" else MADE_UP[table.kind],
            )
    for table in (as_table(each) for each in public_tables(folder, held_out=False) if each.archive.guessed):
        yield table, 1
        if table.names:
            yield table._replace(names=None), CUT_TO_OBJECTIVES if table.kind == "clean" else WITHOUT_NAMES
        if table.kind == "variables":
            kept = sorted(table.objectives)
            names = table.names and [table.names[at] for at in kept]
            clean = Table("clean", table.values[:, kept], frozenset(range(len(kept))), names, sets=table.sets)
            yield from ((clean._replace(names=each), CUT_TO_OBJECTIVES) for each in (names, None))


def misfit(examples: Iterable[Example], weights: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the bits that the truths cost under these weights, with the restraints, and the gradient."""
    apart = weights - weights[::-1]
    bits = TOWARDS_ZERO * (weights**2).sum() / 2 + TOWARDS_EACH_OTHER * (apart**2).sum() / 4
    gradient = TOWARDS_ZERO * weights + TOWARDS_EACH_OTHER * apart
    for clues, is_true, are_alike, worth in examples:
        odds = np.exp2(clues @ weights[int(are_alike)])
        of_all, of_truth = 1 + odds.sum(), odds[is_true].sum() if is_true.any() else 1
        bits += worth * np.log2(of_all / of_truth)
        gradient[int(are_alike)] += worth * (odds / of_all - odds * is_true / of_truth) @ clues
    return bits, gradient.ravel()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    examples = list(filter(None, (example(*each) for each in weighted_tables(parser.parse_args().folder))))
    start = np.zeros(2 * len(FEATURE_NAMES))
    best = minimize(
        lambda flat: misfit(examples, flat.reshape(2, -1)), start, jac=True, method="L-BFGS-B", tol=1e-6
    )
    for clue, named, alike in zip(FEATURE_NAMES, *best.x.reshape(2, -1), strict=True):
        print(f"    {clue}: ({named:.1f}, {alike:.1f}),")


if __name__ == "__main__":
    main()
