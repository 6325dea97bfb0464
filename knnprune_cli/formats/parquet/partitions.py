"""What the names of a dataset's folders say of the rows in them."""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from ...tables.values.narrowing import narrowed
from ...tables.values.numpy_bridge import from_numpy, from_strings

_NULL = "__HIVE_DEFAULT_PARTITION__"
_ENDS_IN_A_SPARE_ZERO = re.compile(r"\d*\.\d+0")


def partition_columns(parts: list[Path]) -> dict[str, pa.ChunkedArray]:
    """Return each partition column's value in each of the parts, whose paths start at the dataset."""
    keys = [_partition_of(part) for part in parts]
    names = dict.fromkeys(name for key in keys for name in key)
    return {name: _typed([key.get(name, _NULL) for key in keys]) for name in names}


def unkeyed_folders(parts: list[Path]) -> list[str]:
    """Return the names of the folders that tell parts apart, but give no column.

    >>> unkeyed_folders([Path("data/sms/seed=1/0.parquet"), Path("data/nsga2/seed=2/0.parquet")])
    ['nsga2', 'sms']
    """
    routes = {tuple(name for name in part.parent.parts if name.find("=") < 1) for part in parts}
    shared = set.intersection(*(set(enumerate(route)) for route in routes)) if routes else set()
    return sorted({name for route in routes for _, name in set(enumerate(route)) - shared})


def _partition_of(path: Path) -> dict[str, str]:
    """Return what the folders above a part say of its rows.

    >>> _partition_of(Path("algorithm=NSGA%20II/2026/seed=3/part-0.parquet"))
    {'algorithm': 'NSGA II', 'seed': '3'}
    """
    pairs = [name.partition("=") for name in path.parent.parts]
    return {unquote(name): unquote(value) for name, sign, value in pairs if name and sign}


def _typed(values: list[str]) -> pa.ChunkedArray:
    """Keep the names as text if two would become one value, or if one may be a version, as 1.10 may."""
    valid = np.array([value != _NULL for value in values])
    cells = ["" if value == _NULL else value for value in values]
    column = narrowed(cells)
    if len(column.unique()) < len(set(cells)) or any(map(_ENDS_IN_A_SPARE_ZERO.fullmatch, cells)):
        column = from_strings(cells)
    return column.take(from_numpy(np.arange(len(values)), valid))
