"""The flags that say which rows to keep. Most are made from the `OPTIONS` of selection/options.py."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from inspect import Parameter, Signature
from typing import Annotated, Any, NamedTuple

from knnprune.selection.options import COMPARED_MEASURES, OPTIONS, SelectionOptions

from ..errors import UsageError
from ..flag_names import Flag, Short, flag_name
from ..formats import OUTPUT_NAMES
from ..jobs.options import PruneSettings
from . import values
from .flags import SELECTING, flag, thread_count
from .reading_flags import ReadingFlags

_SHORT_NAMES = {"measure": Short.MEASURE}
_VARIED_BY_COMPARE = ("measure", "refine")


def _parameter(name: str) -> Parameter:
    option = OPTIONS[name]
    spelling = f"{_SHORT_NAMES.get(name, '')} {flag_name(name)} {option.placeholder}"
    kind: Any = str | None if option.placeholder else bool
    annotation = Annotated[kind, flag(SELECTING, spelling, option.help, option.choices)]
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=getattr(SelectionOptions, name), annotation=annotation
    )


def _value(name: str, given: Any) -> Any:  # noqa: ANN401
    option = OPTIONS[name]
    if given is not None and option.choices:
        return values.one_of(flag_name(name), given, option.choices)
    return values.numbers(flag_name(name), given, option.lower_limit) if option.numbers else given


def _flag_group(names: Iterable[str], needs_n: bool) -> Callable[..., SelectionOptions]:
    """Return a function that has `-n` and these options as its flags, and converts their texts."""

    def convert(n: str | None, **given: object) -> SelectionOptions:
        quota = None if n is None else values.quota(n)
        return SelectionOptions(quota=quota, **{name: _value(name, value) for name, value in given.items()})

    count = Annotated[str | None, flag(SELECTING, f"{Flag.N} N", "Keep N rows, or a percentage such as 10%.")]
    n = Parameter("n", Parameter.KEYWORD_ONLY, default=Parameter.empty if needs_n else None, annotation=count)
    convert.__signature__ = Signature([n, *map(_parameter, names)])  # type: ignore[attr-defined]
    return convert


_COMPARED = [
    name
    for name, option in OPTIONS.items()
    if name not in _VARIED_BY_COMPARE and set(option.measures) & set(COMPARED_MEASURES)
]
SelectionFlags = Annotated[SelectionOptions, _flag_group(OPTIONS, needs_n=False)]
ComparisonFlags = Annotated[SelectionOptions, _flag_group(_COMPARED, needs_n=True)]


class GroupFlags(NamedTuple):
    group_by: Annotated[
        list[str] | None,
        flag(SELECTING, f"{Flag.GROUP_BY} COLS", "Keep N rows for each value of these columns."),
    ] = None
    per_set: Annotated[
        bool,
        flag(SELECTING, Flag.PER_SET, "Keep N rows of each set. In text, blank lines separate the sets."),
    ] = False


def check_selection(selection: SelectionOptions) -> None:
    """Refuse flags that do not say how many rows to keep, or that the measure would ignore."""
    if selection.quota is None and selection.epsilon is None:
        ways = f"{Flag.N} 100 or {Flag.N} 10%, or {Flag.EPSILON} for one row in each box"
        raise UsageError(f"say how many rows to keep: {ways}")
    selection.refuse_unused()


def make_settings(
    selection: SelectionOptions,
    groups: GroupFlags,
    reading: ReadingFlags,
    threads: str | None,
    to: str | None = None,
) -> PruneSettings:
    selection = replace(selection, threads=thread_count(threads))
    return PruneSettings(
        reading=reading.options(selection.threads, groups.group_by, groups.per_set, selection.dominated),
        selection=selection,
        to=None if to is None else values.one_of(Flag.TO, to, OUTPUT_NAMES),
    )
