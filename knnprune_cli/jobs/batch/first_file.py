"""Make a batch's flags mean the same objectives in every file, whatever the order of its columns."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ..objective_order import ObjectiveOrder
from ..options import PruneSettings
from .plan import Entry
from .strays import refuse_likely_settings

_POSITIONS = re.compile(r"[0-9\s-]+")


def follow_first_file(settings: PruneSettings, entries: Iterable[Entry]) -> PruneSettings:
    """Return the recipe with the order of the first file that has rows, if any flag depends on an order."""
    if not _depends_on_order(settings):
        return settings
    from ..reading import read_archive
    from ..selecting import directions_in

    for entry in entries:
        if not os.path.isfile(entry.source):  # A pipe cannot be read twice.
            continue
        with suppress(Exception):  # A bad file is reported when its turn comes.
            archive, order = read_archive([entry.source], settings.reading), ObjectiveOrder()
            if entry.optional:
                refuse_likely_settings(archive)
            if len(archive.points) > 0:
                directions_in(archive, settings.maximize, order)
                order.places(archive.objectives)
                order.close()
                return replace(settings, order=order)
    return settings


def _depends_on_order(settings: PruneSettings) -> bool:
    has_lists = any(len(values or ()) > 1 for values in (settings.goal.epsilon, settings.method.ref_point))
    terms = [term for flag in (settings.maximize, settings.reading.log) if flag for term in flag.split(",")]
    return has_lists or any(map(_POSITIONS.fullmatch, terms))
