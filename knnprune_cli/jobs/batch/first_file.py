"""Make a batch's flags mean the same objectives in every file, whatever the order of its columns."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ..objective_order import ObjectiveOrder
from ..options import Recipe
from .plan import Entry
from .strays import refuse_likely_settings

_POSITIONS = re.compile(r"[0-9\s-]+")


def follow_first_file(recipe: Recipe, entries: Iterable[Entry]) -> Recipe:
    """Return the recipe with the order of the first file that has rows, if any flag depends on an order."""
    if not _depends_on_order(recipe):
        return recipe
    from ...archive.reading import read_archive
    from ..selecting import directions_in

    for entry in entries:
        if not os.path.isfile(entry.source):  # A pipe cannot be read twice.
            continue
        with suppress(Exception):  # A bad file is reported when its turn comes.
            archive, order = read_archive([entry.source], recipe.reading), ObjectiveOrder()
            if entry.optional:
                refuse_likely_settings(archive)
            if len(archive.points) > 0:
                directions_in(archive, recipe.maximize, order)
                order.places(archive.objectives)
                order.close()
                return replace(recipe, order=order)
    return recipe


def _depends_on_order(recipe: Recipe) -> bool:
    has_lists = any(len(values or ()) > 1 for values in (recipe.goal.epsilon, recipe.method.ref_point))
    terms = [term for flag in (recipe.maximize, recipe.reading.log) if flag for term in flag.split(",")]
    return has_lists or any(map(_POSITIONS.fullmatch, terms))
