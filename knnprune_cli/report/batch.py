"""What is said about a batch: failures as they come, a JSON line per file, and a closing table."""

import json
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..flag_names import Flag
from ..jobs.batch.task import FileResult
from ..printable import plural, printable
from ..remarks import Remark, texts_of
from ..storage.destination import open_log
from . import messages
from .layout import Screen, columns_of_figures
from .numbers import duration

_LISTED_CHOICES = 5
_LISTED_REASONS = 10
_POOLED = "sets-pooled"
_PROMISED_WORDS = {
    "dominated-rows": "some rows are dominated",
    _POOLED: "sets pooled",
}  # Scripts look for them.


@contextmanager
def open_report(path: str | None) -> Iterator[Callable[[FileResult], None]]:
    """Yield a function that records a result at once, so that an interrupted run leaves a true report."""
    if path is None:
        yield lambda _result: None
        return
    with open_log(path) as write:
        yield lambda result: write(f"{_report_line(result)}\n".encode())


def _report_line(result: FileResult) -> str:
    """Keys are promised: add to them, but never rename or remove one."""
    record = {
        "input": result.source,
        "output": result.target,
        "status": result.status,
        "rows_in": result.rows_in,
        "rows_out": result.rows_out,
        "objectives": result.objectives,
        "maximize": result.maximize,
        "seconds": result.seconds,
        "warnings": [_PROMISED_WORDS.get(code, text) for _, code, text in sorted(result.remarks, key=_place)],
        "error": result.error,
    }
    return json.dumps(record)


def _place(remark: Remark) -> tuple[bool, int]:
    """Keep the order in which reports have always listed them."""
    return remark.code == _POOLED, ("warning", "note", "advice").index(remark.kind)


def print_problems(result: FileResult) -> None:
    source = printable(result.source)
    for warning in texts_of(result.remarks, "warning"):
        messages.warn(warning if source in warning else f"{source}: {warning}")
    if result.error:
        messages.error(result.error)


class PassedOver:
    """The files that a batch left alone, in constant memory: a line for each kind."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, source: str, reason: str, kind: str | None = None) -> None:
        """The `reason` names the file. By default, a kind is a name, whatever its digits."""
        kind = kind or re.sub(r"\d+", "0", os.path.basename(source))
        kind = kind if kind in self._counts or len(self._counts) < _LISTED_REASONS else "others"
        self._counts[kind] += 1
        self._examples[kind] = min(reason, self._examples.get(kind, reason))

    def lines(self) -> list[str]:
        return sorted(
            f"passed over {f'{count:,} files, such as ' if count > 1 else ''}{self._examples[kind]}"
            for kind, count in self._counts.items()
        )


class Tally:
    """Totals of a batch, in constant memory."""

    def __init__(self) -> None:
        self.files: Counter[str] = Counter()
        self.passed_over = PassedOver()
        self._rows_in = self._rows_out = 0
        self._pooled = self._noted = 0
        self._topics: Counter[str] = Counter()
        # For each topic, the first file by name and its advice.
        self._examples: dict[str, tuple[str, str]] = {}
        self._choices: Counter[str] = Counter()
        self._descriptions: dict[object, str] = {}  # of each listed choice of objectives and directions

    def add(self, result: FileResult) -> None:
        self.files[result.status] += 1
        if result.status == "passed over":
            self.passed_over.add(result.source, str(result.error))
        self._rows_in += result.rows_in or 0
        self._rows_out += result.rows_out or 0
        topics = {code.replace("-", " "): text for kind, code, text in result.remarks if kind == "advice"}
        for topic, text in topics.items():
            self._topics[topic] += 1
            example = (result.source, text)
            self._examples[topic] = min(example, self._examples.get(topic, example))
        noted = {code for kind, code, _ in result.remarks if kind == "note"}
        self._pooled += _POOLED in noted
        self._noted += bool(noted - {_POOLED})
        if result.objectives is not None:
            choice = (result.objective_terms, result.maximize if result.directions_matter else None)
            if choice not in self._descriptions and len(self._descriptions) < _LISTED_CHOICES:
                self._descriptions[choice] = messages.name_objectives(*choice, result.inspect_command)
            self._choices[self._descriptions.get(choice, f"others ({Flag.REPORT} lists them)")] += 1

    def print_warnings(self) -> None:
        """Warn once of each topic, as a batch's files tend to share their faults."""
        for line in self.passed_over.lines():
            messages.warn(line)
        for topic, (source, text) in sorted(self._examples.items()):
            count = self._topics[topic]
            files = f"{plural(count, 'file')}, {'such as ' if count > 1 else ''}{printable(source)}"
            messages.warn(f"{topic} in {files}: {text}")

    def show(self, seconds: float) -> None:
        rows = [("done", f"{self.files['done']:,}", f"{self._rows_in:,}", f"{self._rows_out:,}")]
        others = ("skipped", "failed", "passed over") if self.files["passed over"] else ("skipped", "failed")
        rows += [(status, f"{self.files[status]:,}", "", "") for status in others]
        colours = ["red" if status == "failed" and self.files["failed"] else None for status, *_ in rows]
        columns = columns_of_figures(("", "files", "rows in", "rows out"), rows)
        lines = [
            f"objectives in {plural(count, 'file')}: {choice}" for choice, count in self._choices.items()
        ]
        if self._pooled:
            lines.append(f"sets pooled in {plural(self._pooled, 'file')} ({Flag.PER_SET} prunes each)")
        if self._noted:
            lines.append(f"notes on {plural(self._noted, 'file')} ({Flag.REPORT} lists them)")
        screen = Screen.of(stderr=True)
        table = screen.table([each._replace(colours=colours) for each in columns])
        screen.show(table, "", lines, f"took {duration(seconds)}")
