"""Which file goes where. The whole plan is checked before any work starts."""

import os
import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...errors import KnnpruneError, UsageError
from ...flag_names import Command, Flag
from ...formats.names import format_named, holds_studies, may_be_archive, with_format
from ...printable import printable
from ...storage.datasets import VersionedTables
from ...storage.destination import file_identity
from .discovery import find_inputs
from .optional_files import is_own_document, is_text_in_disguise

_SCHEMA = """
CREATE TABLE plan (source, target, optional, source_id, target_id PRIMARY KEY);
CREATE INDEX planned_sources ON plan (source_id);
CREATE TABLE optional (source, relative, source_id, UNIQUE (source_id, relative));
CREATE TABLE passed_over (source, reason);
"""


@dataclass(frozen=True)
class Layout:
    """Where a batch reads and writes. No `out_dir` means in place."""

    arguments: Sequence[str]
    include: Sequence[str]
    out_dir: Path | None
    to: str | None
    report: str | None = None


class Entry(NamedTuple):
    source: str
    target: str
    optional: bool = False


class Plan:
    """The entries of a batch, in order of their source.

    They live in a temporary SQLite file, so that a million files need no more memory than a thousand.
    """

    def __init__(self, database: sqlite3.Connection, layout: Layout) -> None:
        self._database, self._layout = database, layout
        self._tables = VersionedTables()
        database.executescript(_SCHEMA)
        for argument in layout.arguments:
            for source, relative, optional in find_inputs(argument, layout.include, layout.out_dir):
                # A part that is named outright is read, with a warning.
                if source != Path(argument) and (table := self._tables.owner_of(source)):
                    raise table.reading_error()
                if optional:
                    row = (os.fsencode(source), os.fsencode(relative), _identity(source))
                    database.execute("INSERT OR IGNORE INTO optional VALUES (?, ?, ?)", row)
                elif layout.out_dir is None:
                    if not layout.include and source != Path(argument):
                        _refuse_decision_variables(source)
                    # Hard links are replaced one by one, so here only the real path tells files apart.
                    self._add(source, source, os.fsencode(os.path.realpath(source)))
                else:
                    target = layout.out_dir / _output_names(source, relative, layout.to)[0]
                    self._add(source, target, _identity(target))
        if layout.out_dir is not None:
            self._refuse_overwritten_inputs()
        # These come last, so that they get only the outputs that no other file needs.
        for source, relative in database.execute("SELECT source, relative FROM optional ORDER BY source"):
            if reason := self._add_optional(Path(os.fsdecode(source)), Path(os.fsdecode(relative))):
                database.execute("INSERT INTO passed_over VALUES (?, ?)", (source, reason))

    def __len__(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM plan").fetchone()[0])

    def __iter__(self) -> Iterator[Entry]:
        query = "SELECT source, target, optional FROM plan ORDER BY source, target"
        for source, target, optional in self._database.execute(query):
            yield Entry(os.fsdecode(source), os.fsdecode(target), bool(optional))

    def passed_over(self) -> Iterator[tuple[str, str]]:
        """Yield the optional files that are not in the plan, each with the reason."""
        for source, reason in self._database.execute("SELECT source, reason FROM passed_over"):
            yield os.fsdecode(source), reason

    def touches(self, path: str | Path) -> bool:
        """Tell whether the batch reads or writes this file."""
        return self._has("SELECT 1 FROM plan WHERE source_id = :file OR target_id = :file", path)

    def _add(self, source: Path, target: Path, target_id: bytes, optional: bool = False) -> None:
        query, source_id = "SELECT source, source_id FROM plan WHERE target_id = ?", _identity(source)
        rival = self._database.execute(query, [target_id]).fetchone()
        if rival is None:
            self._tables.refuse_replacing(target)
            row = (os.fsencode(source), os.fsencode(target), optional, source_id, target_id)
            self._database.execute("INSERT INTO plan VALUES (?, ?, ?, ?, ?)", row)
        elif rival[1] != source_id:
            raise UsageError(
                printable(f"{os.fsdecode(rival[0])} and {source} would both be written to {target}")
                + ("; name a folder above both, or quote the glob" if _same_name(rival[0], source) else "")
            )

    def _add_optional(self, source: Path, relative: Path) -> str | None:
        """Plan for a file, or return why not."""
        layout = self._layout
        if self._has("SELECT 1 FROM plan WHERE source_id = :file AND NOT optional", source):
            return None
        if self._is_report(source) or is_own_document(source):
            return "is a report that knnprune wrote"
        if layout.out_dir is None:
            return _why_not_replaced(source)
        for name in _output_names(source, relative, layout.to):
            target = layout.out_dir / name
            if not (self.touches(target) or self._is_report(target) or self._is_optional_input(target)):
                self._add(source, target, _identity(target), optional=True)
                return None
        return "its output would overwrite another file of this batch"

    def _is_report(self, path: Path) -> bool:
        return self._layout.report is not None and _identity(path) == _identity(self._layout.report)

    def _is_optional_input(self, path: Path) -> bool:
        return self._has("SELECT 1 FROM optional WHERE source_id = :file", path)

    def _has(self, query: str, path: str | Path) -> bool:
        return self._database.execute(query, {"file": _identity(path)}).fetchone() is not None

    def _refuse_overwritten_inputs(self) -> None:
        query = """SELECT target FROM plan
            WHERE target_id IN (SELECT source_id FROM plan UNION SELECT source_id FROM optional)"""
        if clash := self._database.execute(query).fetchone():
            raise UsageError(
                f"{printable(os.fsdecode(clash[0]))} is both an input and an output;"
                f" choose another {Flag.OUT_DIR}, or {Flag.IN_PLACE}"
            )


@contextmanager
def make_plan(layout: Layout) -> Iterator[Plan]:
    try:
        with closing(sqlite3.connect("")) as database:
            yield Plan(database, layout)
    except sqlite3.OperationalError as error:
        raise KnnpruneError(f"cannot keep the list of files in the temporary folder: {error}") from error


def _output_names(source: Path, relative: Path, to: str | None) -> list[Path]:
    """Return the name of a file's output, and a longer one for when that is taken.

    >>> [name.name for name in _output_names(Path("a.mat"), Path("a.mat"), to=None)]
    ['a.csv', 'a.mat.csv']
    """
    if holds_studies(source):
        return [
            with_format(name, to or "csv", keep_extension=True)
            for name in (relative.with_suffix(""), relative)
        ]
    if is_text_in_disguise(source):
        return [with_format(relative, to, keep_extension=True)]
    named = format_named(source)
    to = to or (named.written_as if named and may_be_archive(source) else None)
    return [with_format(relative, to, keep_extension) for keep_extension in (False, True)]


def _why_not_replaced(source: Path) -> str:
    named = format_named(source)
    if not holds_studies(source) and (named is None or named.module_name != "workbook"):
        return (
            f"{Flag.IN_PLACE} replaces such a file only if it is named, or {Flag.INCLUDE} names its extension"
        )
    return f"{Flag.IN_PLACE} cannot replace such a file; use {Flag.OUT_DIR} to prune it"


def _refuse_decision_variables(source: Path) -> None:
    """Pruned each on its own, jMetal's VAR and FUN or pymoo's X and F would never match row for row again."""
    partner = source.with_name(re.sub(r"^X(?=\.)", "F", re.sub("^VAR", "FUN", source.name)))
    if partner != source and partner.exists():
        raise UsageError(
            printable(
                f"{source} and {partner.name} seem to match row by row, and {Flag.IN_PLACE} would break that;"
            )
            + f" use '{Command.PRUNE} {Flag.COMPANION}', or choose the files with {Flag.INCLUDE}"
        )


def _identity(path: str | Path) -> bytes:
    return ascii(file_identity(path)).encode()


def _same_name(first: bytes, second: Path) -> bool:
    return Path(os.fsdecode(first)).name == second.name
