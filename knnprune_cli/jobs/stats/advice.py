"""The warnings of `stats`: what would make its figures mislead."""

from collections.abc import Iterator, Sequence

import numpy as np

from knnprune.arrays import Floats
from knnprune.selection.dominance.fronts import is_nondominated
from knnprune.selection.statistics.scores import Basis

from ...detection.advice import advise
from ...detection.advice.wording import advise_on_reference
from ...flag_names import Command, Flag
from ...inputs.model import Solutions
from ...printable import plural, printable
from ...remarks import Remark
from ..progress import Progress
from .assessment import Assessment
from .groups import NamedGroup


def advise_on_file(
    solutions: Solutions, groups: Sequence[NamedGroup], basis: Basis, cumulative: bool
) -> Iterator[Remark]:
    """Warn of what `prune` would, such as doubtful objectives or directions, and of a missing scale."""
    scored_together = [range(len(solutions.points))] if cumulative else [group.rows for group in groups]
    yield from advise(solutions, scored_together, solutions.maximize, None, can_group=True)
    yield from _advise_on_constant_objectives(basis.limits, solutions)


def _advise_on_constant_objectives(full: Floats, solutions: Solutions) -> Iterator[Remark]:
    """Warn of objectives that `full` gives no scale for, if the archive's rows differ from it there."""
    for column in np.flatnonzero((full == full[0]).all(axis=0)):
        if (solutions.points[:, column] != full[0, column]).any():
            name = printable(solutions.objectives[column])
            units = "in powers of ten" if solutions.logarithmic[column] else "in its own units"
            yield Remark.advice(
                "constant-reference-objective",
                f"{name} is constant in the reference front, so distances count it {units}, not scaled;"
                f" to scale it, give {Flag.AGAINST} a front in which it varies",
            )


def advise_on_dominated_reference(
    name: str, full: Floats, maximize: Sequence[bool], threads: int | None, progress: Progress
) -> Iterator[Remark]:
    """Warn if the file of --against is no front: IGD rewards rows for lying near its dominated rows, too."""
    dominated = np.count_nonzero(~is_nondominated(full, maximize, threads, progress.begin("dominance")))
    if dominated:
        count = f"{plural(int(dominated), 'dominated row')} among {len(full):,}"
        command = f"{Command.PRUNE} {Flag.N} 100% {Flag.DOMINATED} drop"
        yield Remark.advice(
            "dominated-reference-rows",
            f"{Flag.AGAINST} {name} has {count}, so a poor front can get a better IGD than the true one;"
            f" to leave them out, measure against the output of '{command}' on it,"
            " with the same objectives and directions",
        )


def advise_on_hypervolumes(assessments: Sequence[Assessment], cumulative: bool) -> Iterator[Remark]:
    """Warn of what would make the hypervolumes of a run mislead."""
    measured = [each for each in assessments if each.rows]
    # Volumes of different dimension cannot be compared by any reference point.
    if len({tuple(sorted(each.ref_point)) for each in measured}) > len(
        {len(each.ref_point) for each in measured}
    ):
        is_one_problem = len({frozenset(each.objectives) for each in measured}) == 1
        remedy = f"{Flag.AGAINST} all or {Flag.REF_POINT}" if is_one_problem else Flag.REF_POINT
        yield Remark.advice(
            "different-reference-points",
            f"the reference points differ; to compare hypervolumes, give {remedy}",
        )
    if cumulative:  # A search may well start beyond the reference point. Only where it ends matters.
        measured = list({each.file: each for each in measured}.values())
    beyond = sum(each.beyond_ref_point for each in measured)
    rows = sum(each.rows - each.dominated for each in measured)
    yield from advise_on_reference(
        beyond, rows, "final non-dominated row" if cumulative else "non-dominated row"
    )
