"""The `knnprune` command: files, guesses and messages, on top of the library `knnprune`.

`prune` is its whole public interface. The subpackages may change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from knnprune import __version__ as __version__

if TYPE_CHECKING:
    from collections.abc import Sequence

    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from knnprune.arrays import Indices
    from knnprune.selection.options import Dominated, Extremes, Measure, SearchName

__all__ = ["prune"]


def prune(
    points: ArrayLike,
    n: int | None,
    measure: Measure = "mnn",
    *,
    maximize: bool | Sequence[bool] | NDArray[np.bool_] = False,
    dominated: Dominated = "keep",
    extremes: Extremes | None = None,
    ref_point: ArrayLike | None = None,
    refine: bool = False,
    weights: ArrayLike | None = None,
    target: ArrayLike | None = None,
    unique: bool = False,
    epsilon: ArrayLike | None = None,
    search: SearchName = "auto",
    threads: int | None = None,
) -> Indices:
    """Return what `knnprune.prune` does, which new code should call instead.

    Here NumPy converts the whole of a data frame, so truth values and text such as "1.5" count as numbers.

    >>> prune([[0, 10], [1, 9], [5, 5], [10, 0]], 3).tolist()
    [0, 2, 3]
    """
    options: dict[str, Any] = {name: value for name, value in locals().items() if name != "points"}
    import knnprune
    from knnprune.frames import Matrix

    names = getattr(points, "column_names" if hasattr(type(points), "column_names") else "columns", None)
    return knnprune.prune(Matrix(points, None if names is None else list(names)), **options)
