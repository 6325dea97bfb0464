"""Make a flag's list of values mean the same objectives in every file, whatever the order of its columns."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from knnprune.selection.options import OPTIONS

from ..objective_order import ObjectiveOrder
from ..options import PruneSettings
from .optional_files import refuse_likely_settings
from .plan import Entry


def follow_first_file(settings: PruneSettings, entries: Iterable[Entry]) -> PruneSettings:
    """Return the settings with the order of the first file that has rows, if any flag depends on an order."""
    lists = [getattr(settings.selection, name) for name, option in OPTIONS.items() if option.numbers]
    if all(len(values or ()) <= 1 for values in lists):
        return settings
    from ..reading import read_solutions

    for entry in entries:
        if not os.path.isfile(entry.source):  # A pipe cannot be read twice.
            continue
        with suppress(Exception):  # A bad file is reported when its turn comes.
            solutions, order = read_solutions([entry.source], settings.reading), ObjectiveOrder()
            if entry.optional:
                refuse_likely_settings(solutions)
            if len(solutions.points) > 0:
                order.places(solutions.objectives)
                order.close()
                return replace(settings, order=order)
    return settings
