"""Cut the output of a multi-objective optimizer down to n evenly spread rows.

`prune` is the whole public interface. The subpackages serve the `knnprune` command and may change.
"""

from typing import TYPE_CHECKING

__all__ = ["prune"]
__version__ = "0.3.0"

if TYPE_CHECKING:
    from knnprune.api import prune
else:
    # Loaded on first use, so that the command can set itself up before NumPy starts.
    def __getattr__(name: str) -> object:
        if name != "prune":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from knnprune.api import prune

        globals()[name] = prune
        return prune

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
