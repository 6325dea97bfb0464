"""How often guessed columns are right, or warned of: `python -m benchmarks.columns.accuracy [FOLDER]`.

FOLDER holds the tables of `public.py`. The made-up tables are not those of the fit. Only the column
"public: fitted" had a part in it, and flatters the weights.
"""

import argparse
import re
import shlex
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from knnprune_cli.detection.advice.columns import advise_on_columns
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.column_specs import resolve
from knnprune_cli.tables.options import ReadOptions

from ..timing import print_header, print_row
from .made_up import made_up_tables
from .public import Labelled, public_tables

SEED = 3
OUTCOMES = (
    *("right, in silence", "right, but warned of"),
    *("true set named", "true set offered first", "only warned of", "wrong set named", "wrong, in silence"),
)
OFFER = re.compile(r"(?:use|perhaps with) -c ('[^']*'|[^ ;]*[^ ;,])")


def outcome(table: Labelled) -> str:
    solutions, columns = table.solutions, table.solutions.merger.columns
    taken = solutions.inputs.objectives
    constant = {
        column for column, values in zip(taken, solutions.values.T, strict=True) if len(set(values)) == 1
    }

    def are_true(chosen: list[int]) -> bool:
        originals = [table.stand_ins.get(column, column) for column in chosen if column not in constant]
        return sorted(originals) == sorted(table.objectives - constant)

    advice = (
        advise_on_columns(solutions, solutions.maximize, can_group=True).advice if solutions.guessed else None
    )
    if advice is None:
        return "right, in silence" if are_true(taken) else "wrong, in silence"
    if are_true(taken) and set(taken) == table.objectives:
        return "right, but warned of"
    offer = OFFER.search(advice.text)
    is_true = offer and are_true(
        resolve(shlex.split(offer[1])[0], columns, "-c", solutions.merger.model.origin)
    )
    if advice.text.startswith("the rows form a front"):
        return "true set named" if is_true else "wrong set named"
    return "true set offered first" if is_true else "only warned of"


def made_up(path: Path) -> Iterator[Labelled]:
    for table in made_up_tables(SEED):
        np.savetxt(path, table.values, "%.9g", ",", header=",".join(table.names or ()), comments="")
        yield Labelled(read_solutions([path], ReadOptions()), {"kind": table.kind}, set(table.objectives), {})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for table in public_tables(folder) if folder else ():
        counts["public: held out" if table.label.get("held_out") else "public: fitted"][outcome(table)] += 1
    with tempfile.TemporaryDirectory() as scratch:
        for table in made_up(Path(scratch, "table.csv")):
            counts[f"made up: {table.label['kind']}"][outcome(table)] += 1
    print_header("", *counts)
    for name in OUTCOMES:
        print_row([name, *(f"{each[name]:,}" for each in counts.values())])


if __name__ == "__main__":
    main()
