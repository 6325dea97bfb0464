"""What a list or an object seems to hold, judged by a sample of its items."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ...tables.roles import is_objective, is_variable
from ...tables.values.cells import is_number
from .keys import names_objectives
from .syntax import Value

SAMPLED = 32
_MOST_PARTS_OF_A_ROW = 3  # variables, objectives and constraints


def sample(items: Sequence[Value]) -> list[Value]:
    """Return some items that are not null, from all over a list."""
    spread = [item for item in items[:: sample_step(len(items))] if item is not None]
    return spread or list(islice((item for item in items if item is not None), SAMPLED))


def sample_step(length: int) -> int:
    return length // SAMPLED + 1


def usual_type(items: Sequence[Value]) -> type | None:
    return commonest_type(sample(items))


def commonest_type(items: Sequence[Value]) -> type | None:
    counts = Counter(map(type, items))
    return max(counts, key=counts.__getitem__, default=None)


def fullest_row(items: Sequence[Value]) -> Value:
    """Return a row that shows the columns. That of a failed evaluation may lack some."""
    return max(sample(items), key=number_count, default=None)


def is_numeral(value: Value) -> bool:
    """Tell whether a value is a number, or one in quotes."""
    return isinstance(value, bytes) or (isinstance(value, str) and is_number(value))


def number_count(row: Value) -> int:
    """Return how many numeric columns a row would give."""
    if isinstance(row, dict):
        return sum(number_count(value) for value in row.values() if not holds_rows(value))
    return sum(map(number_count, row)) if isinstance(row, list) else is_numeral(row)


def is_list_of(kind: type, value: Value) -> bool:
    return isinstance(value, list) and usual_type(value) is kind


def holds_rows(value: Value) -> bool:
    return isinstance(value, list) and usual_type(value) in (list, dict)


def holds_numbers(value: Value) -> bool:
    return isinstance(value, list) and any(map(is_numeral, sample(value)))


def holds_sets(value: Value) -> bool:
    """Tell whether each item of a list is a table, and not a row in parts such as `[[x1, x2], [f1, f2]]`."""
    if not isinstance(value, list) or not all(isinstance(item, list) for item in value):
        return False
    tables = sample([item for item in value if item])
    if not tables or any(set(map(type, sample(table))) not in ({list}, {dict}) for table in tables):
        return False
    lengths = set(map(len, tables))
    if len(lengths) > 1 or max(lengths) > _MOST_PARTS_OF_A_ROW:
        return True
    parts = {frozenset(part) if isinstance(part, dict) else len(part) for part in sample(tables[0])}
    return len(parts) == 1 and len(value) <= max(lengths)


def is_one_solution(members: dict[str, Value]) -> bool:
    """Tell `{"x": [1, 2], "f": [3, 4]}` and `{"cost": 1}` from an object with a table in it."""
    if any(names_objectives(key) and holds_numbers(value) for key, value in members.items()):
        return True
    lengths = [len(value) for value in members.values() if holds_numbers(value)]
    inner = [value for value in members.values() if isinstance(value, dict)]
    has_table = len(set(lengths)) < len(lengths) or any(map(holds_rows, members.values()))
    return not has_table and all(map(is_one_solution, inner))


def is_numbered(members: dict[str, Value]) -> bool:
    """Tell whether the keys are like pandas' default index."""
    return bool(members) and all(key.lstrip("-").isdigit() for key in islice(members, SAMPLED))


def _is_a_series(members: dict[str, Value]) -> bool:
    """Tell whether the keys are like `design_3` and `design_7`. `f1` and `f2` are rather columns."""
    first = list(islice(members, SAMPLED))
    stems = {re.sub(r"[\d.]+", "0", key) for key in first}
    are_columns = any(is_objective(key.lower()) or is_variable(key.lower()) for key in first)
    return len(stems) == 1 and stems != set(first) and not are_columns


def is_keyed_table(value: Value) -> bool:
    """Tell whether an object's members are like objects: the columns of a table, or its rows."""
    if not (isinstance(value, dict) and value and all(isinstance(each, dict) for each in value.values())):
        return False
    first, *others = inner = sample(list(value.values()))
    if all(map(is_numbered, inner)):
        return True
    are_alike = all(2 * len(first.keys() & other.keys()) > len(first) for other in others)
    return are_alike and (bool(others) or is_numbered(value)) and all(map(is_one_solution, inner))


def members_are_rows(table: dict[str, dict[str, Value]]) -> bool | None:
    """Tell which way a keyed table lies, if its keys or its values show it: a column has one type."""
    inner = sample(list(table.values()))
    for has_labels in (is_numbered, _is_a_series):
        if has_labels(table) != has_labels(inner[0]):
            return has_labels(table)
    types = [set(map(type, sample(list(members.values())))) for members in inner]
    if any(len(each) > 1 for each in types):
        return True
    return False if len(set().union(*types)) > 1 else None
