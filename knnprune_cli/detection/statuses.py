"""A column that says which runs succeeded. A crashed run may report zeros, which look like a good design."""

import re
from typing import NamedTuple

import numpy as np

from ..inputs.groups import read_key
from ..inputs.model import Solutions
from ..tables.column_specs import folded

_STATUS = r"(?:.*[ _.])?(?:status|state|outcome)"
_SUCCESS = r"(?i)ok|success(?:ful)?|succeeded|completed?|done|finished|converged|passed"


class Status(NamedTuple):
    column: int
    success: str
    commonest_other: str


def find_status(solutions: Solutions) -> Status | None:
    """Return a column such as `status` in which the archive's rows have one word for success, and others."""
    merger = solutions.merger
    for column, name in enumerate(merger.columns.names):
        if merger.columns.numeric[column] or not re.fullmatch(_STATUS, folded(name)):
            continue
        key = read_key(merger, column, None)
        codes, counts = np.unique(key.codes[solutions.all_row_numbers()], return_counts=True)
        values = [key.texts[code] for code in codes[np.argsort(-counts, kind="stable")]]
        successes = [value for value in values if re.fullmatch(_SUCCESS, value)]
        others = [value for value in values if value and value not in successes]
        # With two words for success, a test for one of them would lose good rows.
        if len(successes) == 1 and others:
            return Status(column, successes[0], others[0])
    return None
