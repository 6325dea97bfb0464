"""The flags that say which rows to keep, and the recipe that they make with the reading flags."""

from typing import Annotated, NamedTuple

from ..errors import UsageError
from ..formats import OUTPUT_NAMES
from ..jobs.options import PruneSettings
from ..selection.goal import DOMINATED, Goal
from ..selection.method import EXTREMES, MEASURES, SEARCHES, Method, MisfitError
from . import values
from .flags import SELECTING, flag
from .reading_flags import ReadingFlags

_MEASURES_HELP = (
    "For an even spread: mnn (default), 2nn, cd, pcd, or fps for huge archives."
    " For a short list: hv (most hypervolume), igd or igd+ (most typical rows)."
)
_DOMINATED_HELP = "keep (default), drop, or rank: best fronts first."

DominatedRows = Annotated[str, flag(SELECTING, "--dominated RULE", _DOMINATED_HELP, DOMINATED)]
ProtectedExtremes = Annotated[
    str | None,
    flag(SELECTING, "--extremes WHICH", "Protect each objective's ends: both, best or none.", EXTREMES),
]
Unique = Annotated[bool, flag(SELECTING, "--unique", "Keep no two rows that agree to 12 digits.")]
Epsilon = Annotated[
    str | None, flag(SELECTING, "--epsilon E[,E...]", "Keep at most one row per box of this size.")
]


class SelectionFlags(NamedTuple):
    """Which rows to keep, in `prune` and `batch`."""

    n: Annotated[str | None, flag(SELECTING, "-n N", "Rows to keep: a count, or a share such as 10%.")] = None
    measure: Annotated[str, flag(SELECTING, "-m --measure NAME", _MEASURES_HELP, MEASURES)] = "mnn"
    refine: Annotated[bool, flag(SELECTING, "--refine", "Then swap rows, for a more even spread.")] = False
    ref_point: Annotated[
        str | None, flag(SELECTING, "--ref-point VALUES", "The reference point of -m hv.")
    ] = None
    extremes: ProtectedExtremes = None
    dominated: DominatedRows = "keep"
    unique: Unique = False
    epsilon: Epsilon = None
    group_by: Annotated[
        list[str] | None, flag(SELECTING, "--group-by COLS", "Keep N rows for each value of these columns.")
    ] = None
    per_set: Annotated[
        bool, flag(SELECTING, "--per-set", "Keep N rows of each set, between blank lines.")
    ] = False


def make_settings(
    selecting: SelectionFlags, reading: ReadingFlags, search: str, threads: int | None, to: str | None = None
) -> PruneSettings:
    goal = _goal(selecting)
    return PruneSettings(
        reading=reading.options(threads, values.columns(selecting.group_by), goal.dominated),
        goal=goal,
        method=_method(selecting, search, threads),
        maximize=values.columns(reading.maximize),
        per_set=selecting.per_set,
        to=None if to is None else values.one_of("--to", to, OUTPUT_NAMES),
    )


def _goal(selecting: SelectionFlags) -> Goal:
    if selecting.n is None and selecting.epsilon is None:
        raise UsageError("say how many rows to keep: -n 100 or -n 10%, or --epsilon for one in each box")
    return Goal(
        quota=None if selecting.n is None else values.quota(selecting.n),
        dominated=values.one_of("--dominated", selecting.dominated, DOMINATED),
        unique=selecting.unique,
        epsilon=values.epsilon(selecting.epsilon),
    )


def _method(selecting: SelectionFlags, search: str, threads: int | None) -> Method:
    extremes = selecting.extremes
    try:
        return Method(
            measure=values.one_of("--measure", selecting.measure, MEASURES),
            search=values.one_of("--search", search, SEARCHES),
            threads=threads,
            refine=selecting.refine,
            extremes=None if extremes is None else values.one_of("--extremes", extremes, EXTREMES),
            ref_point=values.ref_point(selecting.ref_point),
        )
    except MisfitError as misfit:
        raise UsageError(f"--{misfit.option.replace('_', '-')} {misfit.reason}") from None
