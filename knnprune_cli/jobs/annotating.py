"""The columns that `--annotate` adds."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from knnprune.arrays import Indices
from knnprune.selection.annotation import annotate
from knnprune.selection.candidates import CandidateSet
from knnprune.selection.options import SelectionOptions
from knnprune.selection.workers import ProgressListener

from ..errors import UsageError
from ..flag_names import Flag
from ..inputs.model import Solutions
from ..printable import quoted
from ..tables.column_specs import folded
from ..tables.inputs import Inputs
from ..tables.values.numpy_bridge import from_numpy

COLUMNS = ("kept", "front", "nearest_kept")


def require_free_names(inputs: Inputs) -> None:
    for name in (*inputs.model.columns.names, inputs.source_column or ""):
        if folded(name) in COLUMNS:
            raise UsageError(inputs.model.origin.says(f"{Flag.ANNOTATE}: {quoted(name)} is a column already"))


def added_columns(
    solutions: Solutions,
    candidate_set: CandidateSet,
    kept: Indices,
    options: SelectionOptions,
    on_progress: ProgressListener | None,
) -> dict[str, pa.ChunkedArray]:
    """Return the columns for every row of the inputs, those that never became points included."""
    annotation = annotate(candidate_set, kept, options, on_progress)
    places = solutions.all_row_numbers()

    def for_every_row(values: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros(solutions.inputs.row_count, values.dtype)
        spread[places] = values
        return spread

    competed = for_every_row(annotation.competed)
    columns = (
        from_numpy(for_every_row(annotation.is_kept)),
        from_numpy(for_every_row(annotation.fronts), competed),
        from_numpy(for_every_row(solutions.row_numbers(annotation.nearest_kept)), competed),
    )
    return dict(zip(COLUMNS, columns, strict=True))
