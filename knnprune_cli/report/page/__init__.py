"""The interactive page: one HTML file that holds its data, its script and plotly.js."""

import json
from collections.abc import Mapping
from importlib.resources import files
from string import Template

from knnprune.arrays import Indices

from ...inputs.model import Solutions
from ..scene import Axis
from .content import page_content

_MOST_BYTES = 9_500_000
_MOST_KEPT_ROWS = 5_000  # for each method; with more, a browser is slow to follow the pointer


def render_page(solutions: Solutions, axes: list[Axis], kept_by: Mapping[str, Indices]) -> bytes:
    """Return the page, with as many of the kept rows as its size allows."""
    from plotly.offline import get_plotlyjs

    template = Template(_asset("page.html"))
    plotly = get_plotlyjs() if len(solutions.points) else ""  # With no rows, nothing is drawn.
    code = {"style": _asset("page.css"), "plotly": plotly, "script": _asset("page.js")}
    room = _MOST_BYTES - sum(len(text.encode()) for text in code.values())
    least_row_bytes = len('"",') * max(len(solutions.inputs.model.columns.names), 1)
    most = min(_MOST_KEPT_ROWS, max(map(len, kept_by.values())), room // least_row_bytes)
    while len(content := _inert_json(page_content(solutions, axes, kept_by, most))) > room and most > 1:
        most = max(1, int(0.9 * most * room / len(content)))
    return template.substitute(code, content=content).encode()


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _inert_json(content: object) -> str:
    r"""Return JSON in which no name or cell can end the element that holds it.

    >>> print(_inert_json(["</script>"]))
    ["\u003c/script>"]
    """
    return json.dumps(content, separators=(",", ":")).replace("<", r"\u003c")
