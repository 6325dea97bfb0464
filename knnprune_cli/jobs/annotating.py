"""The columns that `--annotate` adds."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..archive.model import Archive
from ..arrays import Indices
from ..errors import UsageError
from ..printable import quoted
from ..selection.annotation import annotate
from ..selection.candidates import CandidateSet
from ..selection.options import SelectionOptions
from ..selection.workers import ProgressListener
from ..tables.column_specs import folded
from ..tables.inputs import Inputs
from ..tables.values.numpy_bridge import from_numpy

COLUMNS = ("kept", "front", "nearest_kept")


def require_free_names(inputs: Inputs) -> None:
    for name in (*inputs.model.columns.names, inputs.source_column or ""):
        if folded(name) in COLUMNS:
            raise UsageError(inputs.model.origin.says(f"--annotate: {quoted(name)} is a column already"))


def added_columns(
    archive: Archive,
    candidate_set: CandidateSet,
    kept: Indices,
    options: SelectionOptions,
    on_progress: ProgressListener | None,
) -> dict[str, pa.ChunkedArray]:
    """Return the columns for every row of the inputs, those that never became points included."""
    annotation = annotate(candidate_set, kept, options, on_progress)
    places = archive.all_row_numbers()

    def for_every_row(values: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros(archive.inputs.row_count, values.dtype)
        spread[places] = values
        return spread

    competed = for_every_row(annotation.competed)
    columns = (
        from_numpy(for_every_row(annotation.is_kept)),
        from_numpy(for_every_row(annotation.fronts), competed),
        from_numpy(for_every_row(archive.row_numbers(annotation.nearest_kept)), competed),
    )
    return dict(zip(COLUMNS, columns, strict=True))
