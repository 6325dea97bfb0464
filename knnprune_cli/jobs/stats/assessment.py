"""The scores of one file or group, with its name."""

from dataclasses import dataclass

from knnprune.selection.statistics.scores import Scores

from ...inputs.model import Solutions
from .groups import GroupName


@dataclass(frozen=True, kw_only=True)
class Assessment(Scores):
    objectives: tuple[str, ...]
    file: str
    group: GroupName

    @classmethod
    def of(cls, solutions: Solutions, group: GroupName, scores: Scores) -> "Assessment":
        return cls(file=solutions.inputs.name, group=group, **vars(scores))
