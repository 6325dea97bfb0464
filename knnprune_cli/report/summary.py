"""What is said on stderr about one archive."""

from collections.abc import Iterator, Sequence

from knnprune.selection.candidates import CandidateSet

from ..detection.advice.near_copies import count_of_copies
from ..inputs.model import Solutions
from ..jobs.prune import Pruned, Written
from ..printable import plural
from ..remarks import texts_of
from .messages import name_objectives


def summary_line(pruned: Pruned, written: Written) -> str:
    solutions = pruned.solutions
    line = f"kept {len(pruned.kept):,} of {plural(len(solutions.points), 'row')}"
    if solutions.labelings:
        line += (
            f" in {plural(len(pruned.candidate_set.groups), 'set' if solutions.groups is None else 'group')}"
        )
    parts = [
        line if pruned.options.quota is None else f"{line} by {pruned.options.name}",
        describe_objectives(solutions, pruned.options.maximize if pruned.directions_matter else None),
        *who_competed(pruned.candidate_set),
        *texts_of(written.remarks, "note"),
    ]
    return "; ".join(parts)


def describe_objectives(solutions: Solutions, maximize: Sequence[bool] | None) -> str:
    """List the objectives as `-c` takes them, with their directions if those affect the result."""
    terms = solutions.objective_terms
    text = f"objectives: {name_objectives(terms, maximize, solutions.inspect_command)}"
    is_renumbered = any(
        name.isdigit() and name != term for name, term in zip(solutions.objectives, terms, strict=True)
    )
    return f"{text}; columns are counted from 1" if is_renumbered else text


def who_competed(candidate_set: CandidateSet) -> Iterator[str]:
    """Say which rules left rows out, in the order in which they did."""
    options, representatives = candidate_set.options, sum(map(len, candidate_set.representatives))
    if options.epsilon is not None:
        yield f"{representatives:,} epsilon {'box' if representatives == 1 else 'boxes'}"
    elif copies := len(candidate_set.points) - representatives:
        yield f"{count_of_copies(copies)} left out"
    if options.dominated == "drop":
        yield f"non-dominated only ({plural(sum(map(len, candidate_set.candidates)), 'row')})"
    elif options.dominated == "rank":
        yield "best fronts first"
