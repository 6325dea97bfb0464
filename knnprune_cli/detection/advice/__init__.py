"""The warnings that the rows' values call for. Each names a flag that helps, and a clean front draws none."""

from collections.abc import Iterator, Sequence

from ...archive.model import Archive
from ...selection.candidates import CandidateSet
from ...selection.groups import Group, seems_dominated
from ...selection.options import Dominated
from .constraints import advise_on_constraints
from .near_copies import advise_on_noise
from .penalties import advise_on_penalties
from .wording import Advice

__all__ = ["Advice", "advise", "advise_on_candidates"]


def advise_on_candidates(archive: Archive, candidate_set: CandidateSet, can_group: bool) -> Iterator[Advice]:
    """Warn of what would mislead any measure that selects among these candidates."""
    options = candidate_set.options
    yield from advise(
        archive,
        candidate_set.groups,
        options.maximize,
        options.dominated,
        can_group=can_group,
        competing=candidate_set.candidates,
    )
    yield from advise_on_noise(archive, candidate_set)


def advise(
    archive: Archive,
    groups: Sequence[Group],
    maximize: Sequence[bool],
    dominated: Dominated | None,
    *,
    can_group: bool = False,
    competing: Sequence[Group] | None = None,
) -> tuple[Advice, ...]:
    """Return what to warn of. A command without those flags has no `dominated` and no `can_group`.

    `competing` are the `groups` without the rows that dominance has settled or ruled out.
    """
    found: list[Advice | None] = [*advise_on_constraints(archive)]
    # The search among columns is imported late, as a clean front with named objectives does without.
    if archive.guessed and len(archive.points) > 1:
        from .columns import advise_on_columns

        advice, are_wrong = advise_on_columns(archive, maximize, can_group)
        found.insert(0, advice)
        if are_wrong:  # What else the values say of them would only lead astray.
            return tuple(filter(None, found))
    if len(maximize) > 1 and seems_dominated(archive.points, groups, maximize):
        from .directions import advise_on_dominated_rows

        found.append(advise_on_dominated_rows(archive, maximize, dominated, can_group))
    found.append(advise_on_penalties(archive, groups if competing is None else competing))
    return tuple(filter(None, found))
