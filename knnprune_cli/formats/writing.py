"""From kept rows to the bytes of an output: choose the format, let it write, and compress."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from knnprune.arrays import Indices

from ..errors import KnnpruneError, UsageError
from ..flag_names import Flag, Short
from ..printable import printable, reason
from ..remarks import Remark, Tell, ignore
from ..storage.compression import compress
from ..storage.destination import file_identity
from ..storage.names import STANDARD_STREAM, compression_named, extension
from ..tables.inputs import Inputs
from ..tables.kept import Kept
from ..tables.table import Table
from . import BY_NAME, FOR_STDOUT, OUTPUT_NAMES
from .format import Format
from .names import format_named, holds_studies

_DATABASES = (".db", ".sqlite", ".sqlite3")


def encode_rows(
    inputs: Inputs,
    rows: Indices,
    path: str | Path | None,
    to: str | None = None,
    *,
    per_set: bool = False,
    extra: Mapping[str, pa.ChunkedArray] | None = None,
    tell: Tell = ignore,
) -> bytes:
    """Return the file that holds the ascending `rows`, and after their own columns the `extra` ones.

    Nothing is written: `path` only names the format and the compression.
    """
    first = inputs.tables[0]
    target = None if path is None or path == STANDARD_STREAM else Path(path)
    refuse_lossy_replacement(inputs, target)
    is_companion = not inputs.objectives  # whose other warnings do not matter, as its rows are only copied
    if is_companion and first.last_row_looks_cut and first.row_count - 1 in rows[-1:]:
        problem = first.origin.says("is kept, but has no line end and looks cut off", first.place(rows[-1]))
        tell(Remark.warning("cut-last-line", problem))
    chosen = BY_NAME[to] if to else _format_for(first, target)
    try:
        payload = chosen.module().write(Kept(inputs, rows, tell, per_set, extra or {}), chosen.name)
    except pa.ArrowException as error:
        raise KnnpruneError(f"{inputs.name}: cannot convert to {chosen.name}: {reason(error)}") from None
    keeps_name_and_format = _is_namesake(first, target) and chosen.name == first.format_name
    if target is not None and not keeps_name_and_format:
        _warn_if_misnamed(target, chosen, tell)
    if _is_namesake(first, target):
        return compress(payload, first.origin.compression)
    return compress_for(target, payload)


def encode_row_numbers(rows: Indices, path: str, tell: Tell) -> bytes:
    """Return the file that holds a number on each line."""
    named = format_named(Path(path))
    if named and named.text != "lines":
        tell(_misnamed(Path(path), "plain text", "name it .txt"))
    return compress_for(path, "".join(f"{row}\n" for row in rows.tolist()).encode())


def _warn_if_misnamed(target: Path, written: Format, tell: Tell) -> None:
    """Say so if a program that trusts the extension would fail on the output."""
    named = format_named(target)
    if named is None or named == written or (_is_plain_text(named) and _is_plain_text(written)):
        return
    if named.on_request or _is_plain_text(named):
        fitting = named if named.on_request else FOR_STDOUT
        advice = f"{Flag.TO} {fitting.name} writes what the extension suggests"
    else:
        advice = f"{Short.OUTPUT} can write {', '.join(BY_NAME[name].extensions[0] for name in OUTPUT_NAMES)}"
    tell(_misnamed(target, "plain text" if _is_plain_text(written) else written.name.upper(), advice))


def _misnamed(target: Path, content: str, advice: str) -> Remark:
    problem = f"{printable(str(target))} holds {content}, which does not match its extension"
    return Remark.warning("misleading-extension", f"{problem}; {advice}")


def _is_plain_text(candidate: Format) -> bool:
    return candidate.module_name == FOR_STDOUT.module_name or candidate.name == "octave"


def compress_for(path: str | Path | None, payload: bytes) -> bytes:
    """Return `payload` with the compression that the extension of `path` asks for."""
    return compress(payload, None if path is None else compression_named(Path(path)))


def spell_cells(inputs: Inputs, rows: Indices) -> tuple[list[str], list[list[str]]]:
    """Return the names and the columns of the ascending `rows`, with each cell as CSV would hold it."""
    from ..tables.converting import text_cells

    return text_cells(Kept(inputs, rows, ignore))


def _is_namesake(table: Table, target: Path | None) -> bool:
    """An output with its input's name keeps that input's format and compression, whatever the name says."""
    return target is not None and target.name == Path(table.origin.path).name


def _format_for(first: Table, target: Path | None) -> Format:
    stored = BY_NAME[first.format_name]
    own = BY_NAME[stored.written_as or stored.name]
    if target is None:
        return own if own.is_text else FOR_STDOUT
    named = format_named(target)
    if stored.on_request and (named == stored or file_identity(target) == file_identity(first.origin.path)):
        return stored
    if named is None or not named.on_request or _is_namesake(first, target):
        return own
    # A FUN.tsv may hold spaces, and a .csv tabs: the same extension asks for no other spelling.
    same_extension = extension(target) == extension(Path(first.origin.path))
    return own if same_extension and named.module_name == own.module_name else named


def _refuse_study(inputs: Inputs, target: Path) -> None:
    """A study that is pruned to `best.db` is expected to be a study again."""
    is_expected = inputs.tables[0].format_name == "optuna" and extension(target) in _DATABASES
    if is_expected or holds_studies(target):
        problem = "is a file for Optuna's studies, which are never written"
        raise UsageError(
            f"{printable(str(target))} {problem}; use {Short.OUTPUT} with another name, such as best.csv"
        )


def refuse_lossy_replacement(inputs: Inputs, target: str | Path | None) -> None:
    """Fail if the target is a study, or an input that holds more than we have read, or can write back."""
    if target is None or target == STANDARD_STREAM:
        return
    _refuse_study(inputs, Path(target))
    identity = file_identity(target)
    for table in inputs.tables:
        if table.stamp is None or file_identity(table.origin.path) != identity:
            continue
        if table.why_irreplaceable:
            raise UsageError(
                table.origin.says(f"{Flag.IN_PLACE} would lose {table.why_irreplaceable}; use {Short.OUTPUT}")
            )
        if table.stamp.has_changed(table.origin):
            raise table.origin.error("changed while it was being pruned, so it is not replaced")
