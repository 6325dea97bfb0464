"""What a warning is, and flags that are spelled so that they can be added to the user's command."""

from collections.abc import Iterable
from typing import NamedTuple

from ...inputs.groups import pooled_runs
from ...inputs.merging import Merger
from ...inputs.model import Solutions
from ...shell import shell_word
from ...tables.column_specs import means_all, resolve, spell
from ...tables.columns import Columns
from ...tables.options import ReadOptions
from ..inference.choices import Choice, columns_of, opposite


class Advice(NamedTuple):
    topic: str
    """The same words for every file, so that a batch can count them: "dominated rows" in 12 files."""
    text: str
    """What is wrong with this file, and the flag that helps. It says "use" only if that flag is certain."""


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
    def by(cls, options: ReadOptions, merger: Merger) -> "Stated":
        columns, required = merger.columns, set[int]()

        def named_by(flag: str, spec: str | None) -> frozenset[int]:
            if spec is None or means_all(spec):
                return frozenset(range(len(columns.names)) if spec else ())
            named = resolve(spec, columns, flag, merger.model.origin)
            required.update(named)
            return frozenset(named)

        maximize, minimize = options.directions
        maximized, minimized = named_by("--maximize", maximize), named_by("--minimize", minimize)
        named_by("--log", options.log)
        if maximize is None:
            maximized = frozenset(at for at, is_maximized in columns.declared.items() if is_maximized)
        return cls(columns, maximized - minimized, minimized, frozenset(required))

    @classmethod
    def of(cls, solutions: Solutions) -> "Stated":
        return cls.by(solutions.options, solutions.merger)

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
        flags = flag_for("-c", columns_of(choice), self.columns)
        maximized = maximized_in(choice)
        if self.maximized.issuperset(maximized):
            return flags
        return f"{flags} {flag_for('--maximize', maximized, self.columns)}"


def maximized_in(choice: Choice) -> list[int]:
    return [column for column, is_maximized in choice if is_maximized]


def all_minimized(columns: Iterable[int]) -> Choice:
    return tuple((column, False) for column in columns)


def flag_for(flag: str, chosen: list[int], columns: Columns, condition: str = "") -> str:
    """Return such as `-c cost,mass` or `--where 'f2<1e9'`."""
    return f"{flag} {shell_word(spell(chosen, columns) + condition)}"


def group_by_flag(solutions: Solutions) -> str | None:
    """Return the `--group-by` that would keep pooled runs or generations apart."""
    if solutions.groups is not None:
        return None
    pooled = pooled_runs(solutions.merger, solutions.all_row_numbers()).keys() - Stated.of(solutions).required
    return flag_for("--group-by", sorted(pooled), solutions.columns) if pooled else None
