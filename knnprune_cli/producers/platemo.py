"""PlatEMO, which saves a run as a MAT file, such as `Data/NSGAII/NSGAII_ZDT1_M2_D30_1.mat`.

`result` is a cell array with a row for each saved generation: the evaluations so far, and the population.
A population is an array of objects of the class SOLUTION, or INDIVIDUAL in older versions.
"""

from collections.abc import Mapping

from ..tables.columns import Columns, Violates
from .producer import numbered

RESULT = "result"
METRICS = "metric"
"""A struct with the run time, and each indicator that PlatEMO has computed for `result`."""
RUN_TIME = "runtime"
EVALUATIONS = "evaluations"
OBJECTIVES, VARIABLES = "obj", "dec"
COLUMN_PREFIXES = {OBJECTIVES: "f", VARIABLES: "x", "con": "g", "add": "add"}
"""The properties of a solution, and what their columns are called."""


def columns(widths: Mapping[str, int]) -> Columns:
    """Return the columns for properties with so many numbers each, and last the evaluations."""
    spans = {}
    names: list[str] = []
    for name, width in widths.items():
        spans[name] = range(len(names), len(names) + width)
        names += numbered(COLUMN_PREFIXES[name], width)
    names.append(EVALUATIONS)
    # PlatEMO minimizes, and SOLUTION.best takes a solution as feasible if all its constraints are <= 0.
    constraints: dict[int, Violates] = dict.fromkeys(spans.get("con", ()), lambda values: values > 0)
    declared = dict.fromkeys(spans[OBJECTIVES], False)
    labels = set(range(len(names))).difference(declared)
    return Columns(names, [True] * len(names), declared=declared, constraints=constraints, labels=labels)
