"""The choices that say how rows are selected."""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

Measure = Literal["mnn", "2nn", "cd", "pcd", "fps", "hv", "igd", "igd+"]
SearchName = Literal["auto", "enns", "kdtree"]
Extremes = Literal["both", "best", "none"]

MEASURES: tuple[Measure, ...] = get_args(Measure)
SEARCHES: tuple[SearchName, ...] = get_args(SearchName)
EXTREMES: tuple[Extremes, ...] = get_args(Extremes)

SPREAD_MEASURES: tuple[Measure, ...] = ("mnn", "2nn", "cd", "pcd", "fps")
"""These aim at even spacing, whichever way is better. The others aim at a quality indicator."""

# The options that only some measures take. Crowding distance has its extremes built in.
_TAKEN_BY: dict[str, tuple[str, ...]] = {
    "refine": SPREAD_MEASURES,
    "extremes": tuple(measure for measure in MEASURES if measure not in ("cd", "pcd")),
    "ref_point": ("hv",),
}


class MisfitError(ValueError):
    """An option was given to a measure that has no use for it."""

    def __init__(self, option: str, measure: Measure) -> None:
        self.option = option
        self.reason = f"does not apply to {measure}, only to {', '.join(_TAKEN_BY[option])}"
        super().__init__(f"{option} {self.reason}")


@dataclass(frozen=True)
class Method:
    """`search` and `threads` decide only the time; the rest decides the rows."""

    measure: Measure = "mnn"
    search: SearchName = "auto"
    threads: int | None = None
    refine: bool = False
    extremes: Extremes | None = None
    """`None` leaves it to the measure."""
    ref_point: tuple[float, ...] | None = None
    """One value for each objective, or one for all."""
    maximize: tuple[bool, ...] = (False,)
    """One direction for each objective, or one for all. A job fills them in once it has read the file."""

    def __post_init__(self) -> None:
        require_one_of("measure", self.measure, MEASURES)
        require_one_of("search", self.search, SEARCHES)
        if self.extremes is not None:
            require_one_of("extremes", self.extremes, EXTREMES)
        for option, measures in _TAKEN_BY.items():
            if getattr(self, option) and self.measure not in measures:
                raise MisfitError(option, self.measure)

    @property
    def name(self) -> str:
        return f"{self.measure} + refine" if self.refine else self.measure

    @property
    def protects(self) -> Extremes:
        """Which of each objective's extremes are safe from removal."""
        return self.extremes or ("both" if self.measure in SPREAD_MEASURES else "none")

    def takes(self, option: str) -> bool:
        return self.measure in _TAKEN_BY[option]

    def with_measure(self, measure: Measure, **options: object) -> "Method":
        """Return this method with another measure, and those of the options that it takes.

        >>> [Method().with_measure(measure, extremes="best").extremes for measure in ("fps", "cd")]
        ['best', None]
        """
        wanted = {option: getattr(self, option) for option in _TAKEN_BY} | options
        fitting: dict[str, Any] = {
            option: value if measure in _TAKEN_BY[option] else getattr(Method, option)
            for option, value in wanted.items()
        }
        return replace(self, measure=measure, **fitting)


def require_one_of(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
