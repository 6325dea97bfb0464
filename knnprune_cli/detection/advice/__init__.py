"""The warnings that the rows' values call for.

Each names a flag that helps and does no harm, or else points to `knnprune inspect`. A clean front draws none.
The modules on columns and directions are imported late, as a clean front with named objectives does without.
"""

from collections.abc import Iterator, Sequence

from knnprune.selection.candidates import CandidateSet
from knnprune.selection.groups import Group, seems_dominated
from knnprune.selection.options import Dominated

from ...inputs.model import Solutions
from ...remarks import Remark
from .constraints import advise_on_constraints
from .near_copies import advise_on_noise
from .penalties import advise_on_penalties


def advise_on_candidates(
    solutions: Solutions, candidate_set: CandidateSet, *, can_group: bool, directions_matter: bool
) -> Iterator[Remark]:
    """Warn of what would mislead any measure that selects among these candidates."""
    options = candidate_set.options
    yield from advise(
        solutions,
        candidate_set.groups,
        options.maximize,
        options.dominated,
        can_group=can_group,
        directions_matter=directions_matter,
        competing=candidate_set.candidates,
    )
    yield from advise_on_noise(solutions, candidate_set)


def advise(
    solutions: Solutions,
    groups: Sequence[Group],
    maximize: Sequence[bool],
    dominated: Dominated | None,
    *,
    can_group: bool = False,
    directions_matter: bool = True,
    competing: Sequence[Group] | None = None,
) -> tuple[Remark, ...]:
    """Return what to warn of. A command without those flags has no `dominated` and no `can_group`.

    `competing` are the `groups` without the rows that dominance has settled or ruled out.
    """
    has_dominated = len(maximize) > 1 and seems_dominated(solutions.points, groups, maximize)
    found: list[Remark | None] = [*advise_on_constraints(solutions)]
    doubts_columns = False
    if len(solutions.points) > 1 and (solutions.guessed or has_dominated):
        from .columns import advise_on_columns

        finding = advise_on_columns(solutions, maximize, can_group)
        found.insert(0, finding.advice)
        doubts_columns = finding.advice is not None
        if finding.are_wrong:  # What else the values say of these columns would only lead astray.
            if directions_matter and finding.remaining:
                from .directions import advise_on_names

                found.append(advise_on_names(solutions, maximize, finding.remaining))
            return tuple(filter(None, found))
    if has_dominated or (directions_matter and len(solutions.points) > 1):
        from .directions import advise_on_directions

        found += advise_on_directions(
            solutions,
            groups,
            maximize,
            has_dominated=has_dominated,
            keeps_dominated=dominated == "keep",
            directions_matter=directions_matter,
            can_group=can_group,
            doubts_columns=doubts_columns,
        )
    found.append(advise_on_penalties(solutions, groups if competing is None else competing))
    return tuple(filter(None, found))
