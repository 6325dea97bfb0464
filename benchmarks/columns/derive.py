"""Derives the features that the weights are fitted to: `python -m benchmarks.columns.derive FOLDER`.

FOLDER holds the tables of `public.py`. The result is `features.parquet`, with a row for each candidate:

    source           the public file, or the number of the made-up table
    split            `public`, `made up`, `held out` (public, but not fitted to) or `probe` (only for tests)
    example          a number for each form of a source, such as the table without its names
    sample_weight    how much the example counts in the fit
    names_are_alike  which of a feature's two weights applies
    is_true          whether the candidate is the set of objectives
    ...              the features, rounded
"""

import argparse
import hashlib
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from knnprune_cli.detection.from_values import hints_for, suspects
from knnprune_cli.detection.inference.correlations import originals_of
from knnprune_cli.detection.inference.features import FEATURE_NAMES, feature_matrix
from knnprune_cli.detection.inference.hints import names_are_alike
from knnprune_cli.detection.inference.objectives import find_candidates

from .made_up import made_up_tables, probe_tables
from .public import Labelled, labels, public_tables
from .table import Table

FEATURES_FILE = Path(__file__).with_name("features.parquet")
DECIMALS = 2
SEED = 1
# How much a table counts, beside a public one. Most tables without names are clean, and most others are not.
MADE_UP = {"clean": 0.1, "variables": 0.13, "log": 0.35}
MADE_UP_CLEAN_WITH_NAMES = 0.05
CUT_TO_OBJECTIVES, WITHOUT_NAMES = 0.5, 0.1


class Example(NamedTuple):
    source: str
    split: str
    table: Table
    sample_weight: float


def probe_examples() -> Iterator[Example]:
    """A test derives these again, and so notices when the code no longer gives the stored features."""
    return (Example(str(number), "probe", table, 0.0) for number, table in enumerate(probe_tables()))


def made_up_examples() -> Iterator[Example]:
    for number, table in enumerate(made_up_tables(SEED)):
        weight = MADE_UP_CLEAN_WITH_NAMES if table.names and table.kind == "clean" else MADE_UP[table.kind]
        yield Example(str(number), "made up", table, weight)


def public_examples(folder: Path) -> Iterator[Example]:
    """Tables that declare their objectives are passed over, as nothing is guessed for them."""
    for public in public_tables(folder):
        if public.solutions.guessed:
            split = "held out" if public.label.get("held_out") else "public"
            yield from (
                Example(public.label["file"], split, *form) for form in _forms(_searched_part(public))
            )


def _forms(table: Table) -> Iterator[tuple[Table, float]]:
    """Yield the table as it is, without its names, and cut to its objectives, each with its sample weight."""
    yield table, 1.0
    if table.names:
        yield table._replace(names=None), CUT_TO_OBJECTIVES if table.kind == "clean" else WITHOUT_NAMES
    if table.kind == "variables":
        kept = sorted(table.objectives)
        names = table.names and [table.names[at] for at in kept]
        clean = Table("clean", table.values[:, kept], frozenset(range(len(kept))), names, sets=table.sets)
        yield from ((clean._replace(names=each), CUT_TO_OBJECTIVES) for each in (names, None))


def _searched_part(public: Labelled) -> Table:
    """Return the columns that the search would look among."""
    solutions, guessed = public.solutions, public.solutions.inputs.objectives
    unlikely = suspects(solutions.merger.columns, guessed, solutions.values)
    places = {column: at for at, column in enumerate(each for each in guessed if each not in unlikely)}
    return Table(
        public.label["kind"],
        solutions.values[:, [guessed.index(column) for column in places]],
        frozenset(places[column] for column in public.objectives if column in places),
        [solutions.merger.columns.names[column] for column in places]
        if solutions.merger.columns.named
        else None,
        tuple((places[a], places[b]) for a, b in public.stand_ins.items() if a in places and b in places),
        solutions.separate_fronts,
    )


def derive(examples: Iterable[Example]) -> pa.Table:
    parts = (_rows_of(example, number) for number, example in enumerate(examples))
    return pa.concat_tables(part for part in parts if part is not None)


def _rows_of(example: Example, number: int) -> pa.Table | None:
    table = example.table
    candidates, varying = find_candidates(table.values, hints_for(table.names_or_numbers), table.sets)
    if candidates is None or candidates.width < 3:
        return None
    # A candidate is also true if it has a copy of an objective in place of that objective.
    originals = originals_of(candidates.correlations)
    for copy, original in table.stand_ins:
        if copy in varying and original in varying:
            originals[originals == originals[varying.index(copy)]] = originals[varying.index(original)]
    truth = sorted(originals[np.isin(varying, list(table.objectives))])
    is_true = [sorted(originals[taken]) == truth for taken in candidates.taken]
    of_example = {
        "source": example.source,
        "split": example.split,
        "example": number,
        "sample_weight": example.sample_weight,
        "names_are_alike": names_are_alike(candidates.hints),
    }
    features = dict(zip(FEATURE_NAMES, feature_matrix(candidates).round(DECIMALS).T, strict=True))
    repeated = {name: [value] * len(is_true) for name, value in of_example.items()}
    return pa.table(repeated | {"is_true": is_true} | features)


def digest_of_labels() -> str:
    """It is stored with the features, so that a test notices when the list has changed since."""
    return hashlib.sha256(json.dumps(labels()).encode()).hexdigest()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rows = derive([*probe_examples(), *public_examples(folder), *made_up_examples()])
    rows = rows.combine_chunks().replace_schema_metadata({"labels": digest_of_labels()})
    pq.write_table(rows, FEATURES_FILE, compression="zstd", compression_level=19)
    print(f"wrote the features of {len(rows):,} candidates to {FEATURES_FILE}")


if __name__ == "__main__":
    main()
