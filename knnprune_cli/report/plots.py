"""`--plot`: the kept rows over the faded input, as a picture or as a page."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path

from knnprune.arrays import Indices

from ..errors import KnnpruneError, UsageError
from ..flag_names import Flag
from ..inputs.model import Solutions
from ..printable import printable
from ..storage.destination import write_outputs

PICTURE_FORMATS = ("png", "svg", "pdf")
# Each format with the module that draws it.
_NEEDS = {**dict.fromkeys(PICTURE_FORMATS, "matplotlib.figure"), "html": "plotly.offline"}


def check_plot(path: str, formats: Sequence[str] = tuple(_NEEDS)) -> None:
    """Refuse now what would otherwise fail after the work."""
    import logging

    if format_of(path) not in formats:
        endings = f".{', .'.join(formats[:-1])} or .{formats[-1]}"
        raise UsageError(f"{Flag.PLOT} {printable(path)}: the name must end in {endings}")
    module = _NEEDS[format_of(path)]
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It chats about its font cache.
    try:
        import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        raise KnnpruneError(f"{Flag.PLOT} needs {library}: pip install {library}") from error


def write_plot(path: str, solutions: Solutions, kept_by: Mapping[str, Indices]) -> None:
    """Draw the points that each named method kept, in the path's format."""
    from .page import render_page
    from .picture import render_picture
    from .scene import axes_of, caption

    axes, kind = axes_of(solutions), format_of(path)
    if kind == "html":
        payload = render_page(solutions, axes, kept_by)
    else:
        if len(kept_by) == 1:
            kept_by = {caption(method, kept, solutions.points): kept for method, kept in kept_by.items()}
        payload = render_picture(kind, solutions.points, axes, kept_by)
    write_outputs([(path, payload)])


def is_page(path: str | None) -> bool:
    return path is not None and format_of(path) == "html"


def format_of(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")
