"""What the flags say of columns and rows. Their text is resolved here, once, for all later steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from knnprune.selection.population import Invalid

from ..errors import UsageError
from ..flag_names import Flag, Short
from ..printable import quoted
from ..storage.origin import Origin
from ..tables.column_specs import folded, means_all, resolve
from ..tables.columns import Columns
from ..tables.conditions import Condition
from ..tables.options import Infeasible, ReadOptions
from .merging import Merger

_AUTO = "auto"


class Named(NamedTuple):
    """The columns that a flag names."""

    columns: tuple[int, ...]
    text: str | None = None
    """As the user typed it. A suggested flag has none."""
    is_all: bool = False
    """Whether it stands for all objectives, whichever they are. It then has no `columns`."""


class RowTest(NamedTuple):
    """A condition of `--where`, which each of its columns must meet."""

    named: Named
    operator: str
    value: str
    is_text: bool = False

    @classmethod
    def on(cls, columns: Sequence[int], operator: str, value: str) -> "RowTest":
        return cls(Named(tuple(columns)), operator, value)

    def as_condition(self, columns: str) -> Condition:
        return Condition(columns, self.operator, self.value, self.is_text)


@dataclass(frozen=True)
class Request:
    """A flag that was not given is `None`."""

    columns: Columns = field(compare=False)
    origin: Origin
    objectives: Named | None = None
    is_auto: bool = False
    """Whether the values are to be searched for the objectives."""
    maximize: Named | None = None
    minimize: Named | None = None
    log: Named | None = None
    where: tuple[RowTest, ...] = ()
    group_by: Named | None = None
    """The `source_column` counts as one past the last column."""
    source_column: str | None = None
    per_set: bool = False
    infeasible: Infeasible = "warn"
    invalid: Invalid = "error"
    is_transposed: bool = False

    @property
    def grouping(self) -> list[int]:
        return list(self.group_by.columns) if self.group_by else []

    @property
    def required(self) -> frozenset[int]:
        """The columns that --maximize, --minimize or --log name, and that must therefore be objectives."""
        return frozenset(
            at for named in (self.maximize, self.minimize, self.log) if named for at in named.columns
        )

    @property
    def states_directions(self) -> bool:
        return self.maximize is not None or self.minimize is not None

    def directions(self, objectives: Sequence[int], declared: Sequence[bool]) -> tuple[bool, ...]:
        """Return whether each objective is maximized.

        --maximize replaces the `declared` directions. --minimize changes only the objectives that it names.
        """
        maximized = self._among(objectives, Flag.MAXIMIZE, self.maximize)
        minimized = self._among(objectives, Flag.MINIMIZE, self.minimize)
        for column, is_maximized, is_minimized in zip(objectives, maximized, minimized, strict=True):
            if is_maximized and is_minimized:
                name = quoted(self.columns.names[column] or str(column + 1))
                raise UsageError(f"{Flag.MAXIMIZE} and {Flag.MINIMIZE} both name {name}; leave it out of one")
        if self.maximize is not None:
            return maximized
        return tuple(more and not less for more, less in zip(declared, minimized, strict=True))

    def logarithmic(self, objectives: Sequence[int]) -> tuple[bool, ...]:
        return self._among(objectives, Flag.LOG, self.log)

    def _among(self, objectives: Sequence[int], flag: str, named: Named | None) -> tuple[bool, ...]:
        for column in named.columns if named and objectives else ():
            if column not in objectives:
                problem = f"{flag}: {self.columns.cite(column)} is not an objective"
                raise UsageError(self.origin.says(f"{problem}; name the objectives with {Short.OBJECTIVES}"))
        return tuple(named is not None and (named.is_all or at in named.columns) for at in objectives)


def resolve_flags(options: ReadOptions, merger: Merger, source_column: str | None = None) -> Request:
    """Look up every column that a flag names. An input without any column accepts all names."""
    columns, origin = merger.columns, merger.model.origin
    if source_column is not None and folded(source_column) in map(folded, columns.names):
        raise UsageError(origin.says(f"{Flag.SOURCE_COLUMN}: {quoted(source_column)} is a column already"))

    def named(flag: str, spec: str | None, among: Columns = columns) -> Named | None:
        if spec is None:
            return None
        return Named(tuple(resolve(spec, among, flag, origin)) if columns.names else (), spec)

    def some_objectives(flag: str, spec: str | None) -> Named | None:
        return Named((), spec, is_all=True) if spec is not None and means_all(spec) else named(flag, spec)

    with_source = columns
    if source_column is not None:
        with_source = replace(columns, names=[*columns.names, source_column], named=True)
    objectives, is_auto = _without_auto(options.objectives, columns)
    return Request(
        columns,
        origin,
        group_by=named(Flag.GROUP_BY, options.group_by, with_source),
        where=tuple(_row_tests(options, columns, origin)),
        maximize=some_objectives(Flag.MAXIMIZE, options.maximize),
        minimize=some_objectives(Flag.MINIMIZE, options.minimize),
        log=some_objectives(Flag.LOG, options.log),
        objectives=Named((), options.objectives) if is_auto else named(Flag.OBJECTIVES, objectives),
        is_auto=is_auto,
        source_column=source_column,
        per_set=options.per_set,
        infeasible=options.infeasible,
        invalid=options.invalid,
        is_transposed=options.transpose,
    )


def _without_auto(spec: str | None, columns: Columns) -> tuple[str | None, bool]:
    """Return the COLS of --objectives, and whether it is `auto`. A -c that auto has offered may follow."""
    first, _, rest = (spec or "").partition(",")
    if folded(first) == _AUTO and not {_AUTO, folded(spec or "")} & set(map(folded, columns.names)):
        return rest or None, not rest
    return spec, False


def _row_tests(options: ReadOptions, columns: Columns, origin: Origin) -> Iterator[RowTest]:
    for spec, operator, value, is_text in options.where if columns.names else ():
        try:
            found = resolve(spec, columns, Flag.WHERE, origin)
        except UsageError:
            if not options.where_is_optional:
                raise
        else:
            yield RowTest(Named(tuple(found), spec), operator, value, is_text)
