"""Optuna's studies, in an SQLite database or in a journal file. They are read, and never written.

Optuna itself does the reading, but only ever sees a copy, so it cannot lock, migrate or change the files.
"""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from ...remarks import Remark
from ...storage.loading import Source
from . import database

if TYPE_CHECKING:
    from ...tables.options import OpenOptions
    from ...tables.table import Table


def read(source: Source, options: "OpenOptions") -> "Table | None":
    if source.head.startswith(database.SIGNATURE):
        from .loading import read_database

        return read_database(source, options)
    if _asks_for_lines(source, options):
        return _read_lines(source, options)
    from .loading import read_journal

    return read_journal(source, options)


def is_optunas(path: Path, head: bytes) -> bool:
    """Tell a file that has this format's signature from any other SQLite database."""
    return not head.startswith(database.SIGNATURE) or database.looks_like_optunas(path, head)


def _asks_for_lines(source: Source, options: "OpenOptions") -> bool:
    """A journal is JSON Lines too. Commands that name its own fields, such as `op_code`, keep working."""
    from ...tables.column_specs import folded

    directions = re.search(rb'"directions": ?\[(.*?)\]', source.head)
    last_value = f"values_{directions[1].count(b',') + 1 if directions else 1}"  # a study counts from 0
    field = rf"op_code|worker_id|study_id|trial_id|values|{last_value}|state=\d+"
    return options.table is None and any(re.fullmatch(field, folded(term)) for term in options.cited_terms())


def _read_lines(source: Source, options: "OpenOptions") -> "Table | None":
    from ..json import read as read_json

    if table := read_json(source, options):
        cause = "is a journal of Optuna, but was read line by line, without its directions and constraints"
        remedy = "a flag names a field of those lines; without such flags, the study is read"
        table.remarks.append(Remark.warning("journal-as-lines", source.origin.says(f"{cause}; {remedy}")))
        table.why_irreplaceable = "the study"
    return table
