"""Whatever flag a message suggests, the command runs with it, and the message is gone."""

import itertools
import shlex
from functools import cache

import numpy as np
import pytest

from benchmarks.columns.made_up import PROBLEMS
from knnprune_cli.cli.entry import run as run_command
from tests.detection.pasting import follow_advice, offers_in
from tests.support import ROOT, write_csv

SAMPLES = sorted(path for path in (ROOT / "sample_data").iterdir() if path.is_file() and path.suffix != ".py")
NAMES = ["cost", "accuracy", "total mass", "it's", "a<b", "0", "f*", "all", "-x", "yield, net", "seed", "g1"]
FLAGS = [
    "",
    "--dominated drop",
    "--maximize {}",
    "--minimize {} --dominated rank",
    "--log {} --extremes best",
]


@pytest.fixture
def run(capfd):
    @cache
    def call(command):
        return run_command(shlex.split(command)), capfd.readouterr().err

    return call


def test_the_offers_of_a_message():
    assert offers_in("x; use -c a,b --maximize a (or --maximize b)") == [
        "-c a,b --maximize a",
        "-c a,b --maximize b",
    ]
    assert offers_in("x; -c COLS (see knnprune inspect x --transpose), or --where 'a, b<1'.") == [
        "--where 'a, b<1'"
    ]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_samples(run, sample):
    command = f"prune {shlex.quote(str(sample))} -n 20 --indices --threads 1"
    pasted = follow_advice(run, command) + follow_advice(run, f"{command} --dominated drop")
    assert (pasted == 0) == (sample.stem == "front")


def test_generated_tables(run):
    rng, pasted = np.random.default_rng(0), 0
    for number, (name, flags) in enumerate(zip(sorted(PROBLEMS) * 2, itertools.cycle(FLAGS))):
        variables, values = PROBLEMS[name](rng, 40, 2 + number % 2)
        table = np.c_[variables[:, : number % 4], values * rng.choice([1, -1], values.shape[1])]
        table += 0.01 - table.min(axis=0)
        table[0, -1] *= rng.choice([1, 1, 1e9])
        names = rng.choice(NAMES, table.shape[1], replace=False)
        write_csv(f"{number}.csv", table, ",".join(f'"{name}"' for name in names))
        own = flags.format(rng.integers(table.shape[1]) + 1)
        pasted += follow_advice(run, f"prune {number}.csv -n 12 --header --indices --threads 1 {own}")
    assert pasted > 30
