"""Mutated files give rows or our own one-line error, and pyarrow and Python agree on every cell."""

import random
import subprocess
import sys

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.text.parsing import Parser
from tests.detection.test_objectives import MOEA, NSGA2
from tests.formats.test_dialects import SPELLINGS
from tests.samples import CSV, FRONT, cut, npy, parquet, rows

TEXTS = [text for text, _ in SPELLINGS.values()] + [MOEA + rows("{} {}\n"), NSGA2 + rows("{}\t{}\t1\n")]
SEEDS = {
    "text": [text.encode() for text in TEXTS] + [CSV.encode("utf-16")],
    "npy": [npy(FRONT), npy(np.ones(2, [("a", "f4"), ("b", "i2", 2), ("c", "U2")]))],
    "parquet": [parquet({"F": FRONT, "name": list("abcd")}, compression="none")],
}
SPLINTERS = [bytes([byte]) for byte in b',;|\t "#\n\r.-eD01\0\xff\x1b'] + [
    b"//",
    b"nan",
    b'""',
    b"\xef\xbb\xbf",
]


def mutants(kind, count):
    chance = random.Random(0)
    for _ in range(count):
        data = bytearray(chance.choice(SEEDS[kind]))
        for _ in range(chance.randint(1, 4)):
            at, splinter = chance.randrange(len(data) + 1), chance.choice(SPLINTERS)
            data[at : at + (chance.choice([0, 0, 1, 5, 50]) if kind == "text" else len(splinter))] = splinter
        yield bytes(data)


@pytest.mark.parametrize(("kind", "count"), [("text", 500), ("npy", 200), ("parquet", 200)])
def test_rows_or_our_own_error(read, kind, count):
    messages, successes = [], 0
    for turn, data in enumerate(mutants(kind, count)):
        try:
            solutions = read(data, invalid=("error", "drop")[turn % 2])
            cut(solutions, to=(None, "csv", "tsv", "parquet", "npy")[turn % 5], per_set=turn % 3 == 0)
        except KnnpruneError as error:
            messages.append(str(error))
        else:
            assert np.isfinite(solutions.points).all(), data
            messages += [remark.text for remark in solutions.remarks]
            successes += 1
    assert all(message.isprintable() or "\xa0" in message for message in messages)
    assert count / 20 < successes < count


def test_both_parsers_read_the_same(read, monkeypatch):
    def outcome(data):
        try:
            solutions = read(data, invalid="drop")
        except KnnpruneError:
            return None
        return solutions.points.tolist(), solutions.inputs.row_count

    files = list(mutants("text", 300))
    with_pyarrow = list(map(outcome, files))
    monkeypatch.setattr(Parser, "_parse", lambda *_: None)
    for data, expected in zip(files, with_pyarrow, strict=True):
        assert outcome(data) == expected, data


def test_plain_text_needs_no_heavy_import():
    script = (
        "import sys, numpy;"
        "from knnprune_cli.tables import options; from knnprune_cli.jobs import reading;"
        "from knnprune_cli.formats import writing;"
        "solutions = reading.read_solutions(['-'], options.ReadOptions());"
        "writing.encode_rows(solutions.inputs, numpy.arange(2), None);"
        "heavy = {'pandas', 'numpy.ma', 'pyarrow.compute', 'pyarrow.parquet', 'rich'};"
        "print(len(solutions.points), *heavy & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], input=CSV, text=True).strip() == "4"
