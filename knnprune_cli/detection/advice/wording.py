"""Flags that are spelled so that they can be added to the user's command."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...flag_names import Flag, Short
from ...inputs.groups import pooled_runs
from ...inputs.model import Solutions
from ...inputs.request import Named, Request, RowTest
from ...printable import plural
from ...remarks import Remark
from ...shell import shell_word
from ...tables.column_specs import spell
from ...tables.columns import Columns
from ..inference.choices import Choice, columns_of, opposite


class Stated(NamedTuple):
    """What the user's flags and the file say of the columns. A suggestion must agree with all of it."""

    columns: Columns
    maximized: frozenset[int]
    """By --maximize or, without that flag, by the file."""
    minimized: frozenset[int]
    """By --minimize."""
    required: frozenset[int]
    """The columns that --maximize, --minimize or --log name, and that must therefore stay objectives."""

    @classmethod
    def by(cls, request: Request) -> "Stated":
        columns = request.columns

        def among(named: Named | None) -> frozenset[int]:
            return frozenset(
                () if named is None else range(len(columns.names)) if named.is_all else named.columns
            )

        declared = frozenset(at for at, is_maximized in columns.declared.items() if is_maximized)
        maximized, minimized = (
            among(request.maximize) if request.maximize else declared,
            among(request.minimize),
        )
        return cls(columns, maximized - minimized, minimized, request.required)

    @classmethod
    def of(cls, solutions: Solutions) -> "Stated":
        return cls.by(solutions.request)

    @property
    def directions(self) -> dict[int, bool]:
        """Whether each column that has a stated direction is maximized."""
        return dict.fromkeys(self.maximized, True) | dict.fromkeys(self.minimized, False)

    def allows(self, choice: Choice) -> bool:
        """Tell whether a choice reverses no stated direction."""
        return not any(at in (self.minimized if more else self.maximized) for at, more in choice)

    def fit(self, choice: Choice) -> Choice:
        """Return the nearest choice that has the required columns, in the stated directions."""
        if not self.allows(choice) and self.allows(opposite(choice)):
            choice = opposite(choice)
        stated, suggested = self.directions, dict.fromkeys(self.required, False) | dict(choice)
        return tuple((at, stated.get(at, more)) for at, more in sorted(suggested.items()))

    def flags_for(self, choice: Choice) -> str:
        """Return `-c` and, unless those directions hold already, the `--maximize` that goes with it."""
        choice = self.fit(choice)
        flags = flag_for(Short.OBJECTIVES, columns_of(choice), self.columns)
        maximized = maximized_in(choice)
        if self.maximized.issuperset(maximized):
            return flags
        return f"{flags} {flag_for(Flag.MAXIMIZE, maximized, self.columns)}"


def maximized_in(choice: Choice) -> list[int]:
    return [column for column, is_maximized in choice if is_maximized]


def all_minimized(columns: Iterable[int]) -> Choice:
    return tuple((column, False) for column in columns)


def flag_for(flag: str, chosen: list[int], columns: Columns) -> str:
    """Return such as `-c cost,mass`."""
    return f"{flag} {shell_word(spell(chosen, columns))}"


def where_flags(tests: Iterable[RowTest], columns: Columns) -> str:
    """Return such as `--where 'f2<1e9'`, for each test."""
    return " ".join(f"{Flag.WHERE} {shell_word(condition_text(test, columns))}" for test in tests)


def condition_text(test: RowTest, columns: Columns) -> str:
    return spell(list(test.named.columns), columns) + test.operator + test.value


def group_by_flag(solutions: Solutions) -> str | None:
    """Return the `--group-by` that would keep pooled runs or generations apart."""
    if solutions.groups is not None:
        return None
    pooled = pooled_runs(solutions.merger, solutions.all_row_numbers()).keys() - solutions.request.required
    return flag_for(Flag.GROUP_BY, sorted(pooled), solutions.columns) if pooled else None


def advise_on_reference(beyond: int, rows: int, noun: str) -> Iterator[Remark]:
    """Warn of rows `beyond` the reference point, since a hypervolume of 0 puzzles people."""
    if beyond:
        lie, add = ("lies", "adds") if beyond == 1 else ("lie", "add")
        counted = f"{beyond:,} of {plural(rows, noun)}"
        text = f"{counted} {lie} at or beyond the reference point and {add} no hypervolume"
        yield Remark.advice("rows-beyond-the-reference-point", f"{text}; give a worse {Flag.REF_POINT}")
