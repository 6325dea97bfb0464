"""The `knnprune` command: files, guesses and messages, on top of the library `knnprune`.

`prune` is its whole public interface. The subpackages may change.
"""

from typing import TYPE_CHECKING, Any

from knnprune import __version__ as __version__

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from knnprune.arrays import Indices
    from knnprune.selection.options import Measure

__all__ = ["prune"]


def prune(points: "ArrayLike", n: int | None, measure: "Measure" = "mnn", **options: Any) -> "Indices":  # noqa: ANN401
    """Return `knnprune.prune(points, n, measure, **options)`, which new code should call instead.

    Here NumPy converts the whole of a data frame, so truth values and text such as "1.5" count as numbers.

    >>> prune([[0, 10], [1, 9], [5, 5], [10, 0]], 3).tolist()
    [0, 2, 3]
    """
    import knnprune
    from knnprune.frames import Matrix

    names = getattr(points, "column_names" if hasattr(type(points), "column_names") else "columns", None)
    return knnprune.prune(Matrix(points, None if names is None else list(names)), n, measure, **options)
