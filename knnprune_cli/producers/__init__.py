"""A module for each optimizer whose conventions say what its columns and rows mean."""

from .ax import Ax
from .coco import Coco
from .dakota import Dakota
from .design_explorer import DesignExplorer
from .moea_framework import MoeaFramework
from .nsga2 import Nsga2
from .optuna import Optuna
from .producer import Declaration, Producer
from .smac import Smac

PRODUCERS: tuple[Producer, ...] = (
    Nsga2(),
    MoeaFramework(),
    Coco(),
    Optuna(),
    Dakota(),
    DesignExplorer(),
    Smac(),
    Ax(),
)


def find_declaration(comments: list[str]) -> Declaration | None:
    """Return what the comments above the first row declare."""
    comments = [" ".join(line.split()) for line in comments]
    return next(filter(None, (producer.declaration(comments) for producer in PRODUCERS)), None)


def join_header(upper: list[str], lower: list[str]) -> list[str] | None:
    """Return the names, if the cells of these two lines are one header."""
    return next(filter(None, (producer.joined_header(upper, lower) for producer in PRODUCERS)), None)
