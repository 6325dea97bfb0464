"""The options that say how rows are selected. Each is declared here once, for all commands and for Python."""

# ruff: noqa: RUF009 (`_option` returns a dataclass field)

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple, TypeVar, get_args

Measure = Literal["mnn", "2nn", "cd", "pcd", "fps", "hv", "igd", "igd+", "asf"]
SearchName = Literal["auto", "enns", "kdtree", "approximate"]
Extremes = Literal["both", "best", "none"]
Dominated = Literal["keep", "drop", "rank"]
Numbers = tuple[float, ...]
"""One value for each objective, or one for all."""

MEASURES: tuple[Measure, ...] = get_args(Measure)
SEARCHES: tuple[SearchName, ...] = get_args(SearchName)

SPREAD_MEASURES: tuple[Measure, ...] = ("mnn", "2nn", "cd", "pcd", "fps")
"""These aim at even spacing, whichever way is better."""
INDICATOR_MEASURES: tuple[Measure, ...] = ("hv", "igd", "igd+")
"""These aim at a quality indicator."""
COMPARED_MEASURES = (*SPREAD_MEASURES, *INDICATOR_MEASURES)
"""These all try to stand for the whole front, so `compare` can set them side by side."""

_MOST_DIGITS = 18
_Value = TypeVar("_Value")


class Option(NamedTuple):
    """What an option takes: one of the `choices`, or `numbers`. With neither, it is a switch."""

    help: str
    placeholder: str = ""
    """How the help shows its value."""
    choices: tuple[str, ...] = ()
    numbers: Literal["positive", "point"] | None = None
    """A point is any finite values in the objectives' own units."""
    measures: tuple[Measure, ...] = MEASURES
    """The measures that take it."""

    @property
    def lower_limit(self) -> float:
        """Its numbers must be above this."""
        return 0 if self.numbers == "positive" else -math.inf


def _option(default: _Value, option: Option) -> _Value:
    return field(default=default, metadata={"option": option})


class OptionError(ValueError):
    """An option has a value that cannot be used. The command line spells its name as a flag."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(f"{option} {reason}")
        self.option, self.reason = option, reason

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        """Let it travel back from a caller's worker process."""
        return OptionError, (self.option, self.reason)


def check_choice(argument: str, value: Any, choices: Sequence[str]) -> Any:  # noqa: ANN401
    if not isinstance(value, str) or value not in choices:
        raise OptionError(argument, f"must be one of {', '.join(choices)}, not {value!r}")
    return value


@dataclass(frozen=True)
class Quota:
    """A count of rows or, with `out_of`, a share of them: 2.5% is 25 out of 1,000."""

    count: int
    out_of: int | None = None

    @classmethod
    def of_percentage(cls, text: str) -> "Quota | None":
        """Read a share above 0% and up to 100%. As a ratio of whole numbers, it has no rounding error.

        >>> Quota.of_percentage("2.5%"), Quota.of_percentage("101%")
        (Quota(count=25, out_of=1000), None)
        """
        match = re.fullmatch(r"([0-9]*)\.?([0-9]*)%", text)
        if not match or not 0 < len(digits := match[1] + match[2]) <= _MOST_DIGITS:
            return None
        count, out_of = int(digits), 100 * 10 ** len(match[2])
        return cls(count, out_of) if 0 < count <= out_of else None

    def of(self, rows: int) -> int:
        """Return how many of `rows` to keep. A share rounds to the nearest count, a half up, and not to 0.

        >>> Quota(7).of(5), Quota(10, out_of=100).of(25), Quota(1, out_of=100).of(25)
        (5, 3, 1)
        """
        if self.out_of is None:
            return min(self.count, rows)
        nearest = (2 * rows * self.count + self.out_of) // (2 * self.out_of)
        return min(max(nearest, 1), rows)


@dataclass(frozen=True)
class SelectionOptions:
    """`threads` and the choice among the exact searches decide only the time. All else decides the rows."""

    measure: Measure = _option(
        "mnn",
        Option(
            "For an even spread, use mnn (default), 2nn, cd, pcd, or fps (fast on huge files). For a"
            " short list, use hv (largest hypervolume), igd or igd+ (most typical rows). For the best"
            " compromise, use asf.",
            "NAME",
            MEASURES,
        ),
    )
    refine: bool = _option(
        False, Option("Swap rows afterwards, for a more even spread.", measures=SPREAD_MEASURES)
    )
    weights: Numbers | None = _option(
        None,
        Option(
            "For asf, give each objective a weight. A larger weight makes it more important. Default: 1.",
            "W,W,...",
            numbers="positive",
            measures=("asf",),
        ),
    )
    target: Numbers | None = _option(
        None,
        Option(
            "For asf, give the value that you aim at in each objective. Default: its best value.",
            "VALUES",
            numbers="point",
            measures=("asf",),
        ),
    )
    ref_point: Numbers | None = _option(
        None,
        Option(
            "Set the hypervolume's reference point: one value for each objective, or one for all.",
            "VALUES",
            numbers="point",
            measures=("hv",),
        ),
    )
    extremes: Extremes | None = _option(
        None,
        Option(
            "Keep the best and the worst row of each objective ('both'), only the 'best', or protect 'none'.",
            "WHICH",
            get_args(Extremes),
            measures=("mnn", "2nn", "fps", *INDICATOR_MEASURES),  # Crowding distance has its own rule.
        ),
    )
    dominated: Dominated = _option(
        "keep",
        Option(
            "'keep' (default) or 'drop' the dominated rows, or 'rank' the rows and take the best fronts"
            " first.",
            "RULE",
            get_args(Dominated),
        ),
    )
    unique: bool = _option(False, Option("Keep only the first of rows whose objectives agree to 12 digits."))
    epsilon: Numbers | None = _option(
        None,
        Option(
            "Divide the objective space into boxes of this size, and keep at most one row in each.",
            "E[,E...]",
            numbers="positive",
        ),
    )
    search: SearchName = _option(
        "auto",
        Option(
            "For mnn and 2nn, find neighbours exactly, by 'auto' (default), 'enns' or 'kdtree'. 'approximate'"
            " is much faster on huge files with many objectives, and keeps other rows of similar quality.",
            "NAME",
            SEARCHES,
        ),
    )
    quota: Quota | None = None
    """`None` keeps every row that competes."""
    maximize: tuple[bool, ...] = (False,)
    """One direction for each objective, or one for all. `Population.fit` fills them in."""
    threads: int | None = None

    @property
    def name(self) -> str:
        return f"{self.measure} + refine" if self.refine else self.measure

    @property
    def protects(self) -> Extremes:
        """Which of each objective's extremes are safe from removal."""
        return self.extremes or ("both" if self.measure in SPREAD_MEASURES else "none")

    @property
    def uses_directions(self) -> bool:
        """Whether the kept rows depend on which objectives are maximized."""
        starts_at_a_best_row = self.measure == "fps" and self.protects == "none"
        return (
            self.dominated != "keep"
            or self.epsilon is not None
            or self.measure in ("hv", "igd+", "asf")
            or self.protects == "best"
            or starts_at_a_best_row
        )

    def places(self, rows: int) -> int:
        """Return how many of so many competing rows to keep."""
        return rows if self.quota is None else self.quota.of(rows)

    def takes(self, option: str) -> bool:
        return self.measure in OPTIONS[option].measures

    def refuse_unused(self) -> None:
        """Refuse an option that the measure would ignore."""
        for name, option in OPTIONS.items():
            if getattr(self, name) and self.measure not in option.measures:
                raise OptionError(
                    name, f"does not apply to {self.measure}, only to {', '.join(option.measures)}"
                )

    def with_measure(self, measure: Measure) -> "SelectionOptions":
        """Return these options for another measure, without those that it does not take.

        >>> [SelectionOptions(extremes="best").with_measure(each).extremes for each in ("fps", "cd")]
        ['best', None]
        """
        unused = [name for name, option in OPTIONS.items() if measure not in option.measures]
        defaults: dict[str, Any] = {name: getattr(SelectionOptions, name) for name in unused}
        return replace(self, measure=measure, **defaults)


OPTIONS: dict[str, Option] = {
    each.name: each.metadata["option"] for each in fields(SelectionOptions) if each.metadata
}
"""Each is a flag of `prune`, `batch` and `compare`, and a keyword of the Python function."""
