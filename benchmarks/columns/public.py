"""Downloads the public result tables: `python -m benchmarks.columns.public FOLDER`.

The tables are not ours to pass on. `public.jsonl` gives each one's repository on GitHub, path, commit and
SHA-256, and names its objectives. Those are model-labelled, and `basis` says from what: the code or the
README beside the table, or else the names of its columns.
"""

import argparse
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote
from urllib.request import urlopen

from knnprune_cli.inputs.model import Solutions
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions

LIST = Path(__file__).with_name("public.jsonl")
RAW_FILES = "https://raw.githubusercontent.com"

Label = dict[str, Any]


class Labelled(NamedTuple):
    solutions: Solutions
    label: Label
    objectives: set[int]
    stand_ins: dict[int, int]
    """Columns that repeat an objective, negated or in another unit, each with that objective."""


def labels() -> list[Label]:
    return [json.loads(line) for line in LIST.read_text(encoding="utf-8").splitlines()]


def public_tables(folder: Path) -> Iterator[Labelled]:
    """Yield all the listed tables. Exit before the first one if any is missing or changed."""
    check(folder)
    for label in labels():
        solutions = read_solutions([folder / label["file"]], ReadOptions(invalid="drop"))
        places = {name.strip(): at for at, name in enumerate(solutions.merger.columns.names)}
        stand_ins = {places[copy]: places[name] for copy, name in label.get("stand_ins", {}).items()}
        yield Labelled(solutions, label, {places[name] for name in label["objectives"]}, stand_ins)


def check(folder: Path) -> None:
    faults = [
        f"{folder / label['file']} {fault}; it comes from {_url(label)}"
        for label in labels()
        if (fault := _fault(label, folder))
    ]
    if faults:
        raise SystemExit(
            "\n".join([*faults, "`python -m benchmarks.columns.public FOLDER` downloads the tables."])
        )


def download(folder: Path) -> None:
    """Get the tables that the folder lacks. One that is gone does not stop the others."""
    folder.mkdir(parents=True, exist_ok=True)
    for label in labels():
        if not (path := folder / label["file"]).exists():
            try:
                with urlopen(_url(label), timeout=60) as response:
                    path.write_bytes(response.read())
            except OSError as error:
                print(f"{label['file']} could not be downloaded: {error}")
    check(folder)


def _fault(label: Label, folder: Path) -> str | None:
    if not (path := folder / label["file"]).is_file():
        return "is missing"
    return (
        None if hashlib.sha256(path.read_bytes()).hexdigest() == label["sha256"] else "has the wrong SHA-256"
    )


def _url(label: Label) -> str:
    return f"{RAW_FILES}/{label['repository']}/{label['commit']}/{quote(label['path'])}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    download(parser.parse_args().folder)


if __name__ == "__main__":
    main()
