"""Cut the output of a multi-objective optimizer down to n evenly spread rows.

The names in `__all__` and the modules `pymoo`, `deap` and `optuna` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Archive", "Stats", "crowding", "prune", "ranks", "select", "stats"]
__version__ = "0.4.0"

_HOSTS = ("deap", "optuna", "pymoo")
_MODULE_OF = {
    "Archive": "archive",
    "Stats": "scoring",
    "crowding": "api",
    "prune": "api",
    "ranks": "api",
    "select": "api",
    "stats": "scoring",
}

if TYPE_CHECKING:
    from . import deap as deap
    from . import optuna as optuna
    from . import pymoo as pymoo
    from .api import crowding, prune, ranks, select
    from .archive import Archive
    from .scoring import Stats, stats
else:
    # All is loaded on first use, so that the command can set itself up before NumPy starts.
    def __getattr__(name: str) -> object:
        if name in _HOSTS:
            return import_module(f".{name}", __name__)
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
