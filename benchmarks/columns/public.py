"""Public result tables, which are not ours to pass on.

`public.jsonl` says where each is on GitHub, and names its objectives. Those are model-labelled, from the code
or the README beside the table, or else from the names. Save them under the listed names in one folder.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from knnprune_cli.archive.model import Archive
from knnprune_cli.jobs.reading import read_archive
from knnprune_cli.tables.options import ReadOptions

LIST = Path(__file__).with_name("public.jsonl")


class Labelled(NamedTuple):
    archive: Archive
    label: dict[str, Any]
    objectives: set[int]
    stand_ins: dict[int, int]
    """Columns that repeat an objective, negated or in another unit, each with that objective."""


def public_tables(folder: Path, held_out: bool) -> Iterator[Labelled]:
    """Yield those of the listed tables that the folder has. No weight was fitted to the `held_out` ones."""
    for label in map(json.loads, LIST.read_text(encoding="utf-8").splitlines()):
        if label.get("held_out", False) == held_out and (folder / label["file"]).exists():
            archive = read_archive([folder / label["file"]], ReadOptions(invalid="drop"))
            places = {name.strip(): at for at, name in enumerate(archive.merger.columns.names)}
            stand_ins = {places[copy]: places[name] for copy, name in label.get("stand_ins", {}).items()}
            yield Labelled(archive, label, {places[name] for name in label["objectives"]}, stand_ins)
