"""Any document gives rows or our own one-line error, and what is written is valid and holds those rows."""

import json
import os
import random
from contextlib import suppress

import numpy as np

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.tables.values.numpy_bridge import from_numpy
from tests.formats.test_json import ALL, LAYOUTS, RUNS, buried
from tests.samples import cut

COUNT = int(os.environ.get("KNNPRUNE_FUZZ_DOCUMENTS", "400"))
KEYS = ["F", "X", "front", "columns", "index", "data", "cost", "0", "1", "", "*", "a.b", "\ud800", "\x1b"]
SCALARS = [None, True, 0, 1, -2.5, 10**30, float("nan"), "", "7", "failed", "\ud800", '\\"]']
SPLINTERS = [*'[]{},:"\\\n 1-e', "null", "\0", "\r"]
SEEDS = [*(make(ALL) for make in LAYOUTS.values()), RUNS, [[[1, 9], [2, 8]], [[3, 7]]]]


def any_value(chance, depth=2):
    kind, size = chance.randrange(3 if depth else 1), chance.choice([0, 1, 2, 4])
    items = [any_value(chance, depth - 1) for _ in range(size if kind else 0)]
    return [chance.choice(SCALARS), items, dict(zip(chance.sample(KEYS, size), items, strict=False))][kind]


def mutated(chance, value):
    if not (isinstance(value, list | dict) and value) or chance.random() < 0.15:
        return chance.choice([any_value(chance), any_value(chance), [value, value], {"front": value}])
    if isinstance(value, list):
        at = chance.randrange(len(value))
        return [*value[:at], mutated(chance, value[at]), *value[at + 1 :]]
    key = chance.choice(list(value))
    return {**value, chance.choice([key, key, chance.choice(KEYS)]): mutated(chance, value[key])}


def any_text(chance):
    document = chance.choice(SEEDS)
    for _ in range(chance.randrange(3)):
        document = mutated(chance, document)
    text = json.dumps(chance.choice([document, buried(document)]), indent=chance.choice([None, 1]))
    if isinstance(document, list) and chance.random() < 0.3:
        text = "\n".join(map(json.dumps, document))
    if chance.random() < 0.15:
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(SPLINTERS) + text[at + chance.choice([0, 1, 1000]) :]
    return text


def test_rows_or_our_own_error(read):
    messages, successes = [], 0
    for seed in range(COUNT):
        chance = random.Random(seed)
        texts = [any_text(chance)] * chance.choice([1, 1, 2]) + [any_text(chance)] * (seed % 7 == 0)
        table = chance.choice([None] * 8 + ["*", ".", "F,X", "front", "study.result", "0", "*.*"])
        to = chance.choice([None, None, "json", "jsonl", "csv", "parquet", "npy"])
        try:
            solutions = read(
                *texts, table=table, transpose=seed % 5 == 0, invalid=chance.choice(["error", "drop"])
            )
            rows = [row for row in range(len(solutions.points)) if chance.random() < 0.7]
            extra = {"mark": from_numpy(np.arange(len(rows)))} if seed % 3 == 0 else {}
            output = cut(solutions, rows, to=to, extra=extra, warn=messages.append)
        except KnnpruneError as error:
            messages.append(str(error))
            continue
        successes += 1
        messages += [remark.text for remark in solutions.remarks]
        assert np.isfinite(solutions.points).all(), texts
        written = to or solutions.inputs.tables[0].format_name
        if written in ("json", "jsonl"):
            values = [json.loads(each) for each in ([output] if written == "json" else output.splitlines())]
            assert set(solutions.points[rows].ravel().tolist()) <= set(numbers_in(values)), texts
    assert [message for message in messages if not message.isprintable()] == []
    assert COUNT / 4 < successes < COUNT


def numbers_in(value):
    if isinstance(value, list | dict):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from numbers_in(each)
    else:
        with suppress(ValueError, TypeError):
            yield float(value)
