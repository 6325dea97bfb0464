"""Pruning a large Optuna study, against Optuna's own `best_trials`: `python -m benchmarks.studies [TRIALS]`.

Both are whole processes. The study has three parameters, two objectives and a constraint. Optuna records
its first trial, and the others are copies of that one with other numbers, because a real search takes hours.
"""

import argparse
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import optuna
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend

from .timing import KNNPRUNE, duration, print_header, print_row, race, run

PARAMETERS = ("x", "y", "z")
BEST_TRIALS = """
import sys, optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage
path = sys.argv[1]
storage = f"sqlite:///{path}" if path.endswith(".db") else JournalStorage(JournalFileBackend(path))
optuna.load_study(study_name="large", storage=storage).best_trials
"""


def record_first_trial(storage: str | JournalStorage) -> None:
    study = optuna.create_study(study_name="large", storage=storage, directions=["minimize", "maximize"])
    distributions = dict.fromkeys(PARAMETERS, optuna.distributions.FloatDistribution(0, 1))
    trial = study.ask(distributions)
    trial.storage.set_trial_system_attr(trial._trial_id, "constraints", [-1.0])
    study.tell(trial, [1.0, 0.0])


def numbers_of_trials(count: int) -> list[tuple[list[float], list[float], float]]:
    """Return the parameters, the objectives and the constraint of each trial."""
    x, y, z = np.random.default_rng(0).random((3, count))
    return list(zip(np.c_[x, y, z].tolist(), np.c_[x, x**2 - y].tolist(), (z - 0.9).tolist(), strict=True))


def write_database(path: Path, count: int) -> None:
    record_first_trial(f"sqlite:///{path}")
    trials = list(enumerate(numbers_of_trials(count - 1), 2))
    with closing(sqlite3.connect(path)) as database, database:
        first = "SELECT study_id, state, datetime_start, datetime_complete FROM trials"
        record = database.execute(first).fetchone()
        (distribution,) = database.execute("SELECT distribution_json FROM trial_params").fetchone()
        database.executemany(
            "INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?)", ((key, key - 1, *record) for key, _ in trials)
        )
        for key, (parameters, values, constraint) in trials:
            database.executemany(
                "INSERT INTO trial_params VALUES (NULL, ?, ?, ?, ?)",
                [(key, *each, distribution) for each in zip(PARAMETERS, parameters, strict=True)],
            )
            database.executemany(
                "INSERT INTO trial_values VALUES (NULL, ?, ?, ?, 'FINITE')",
                [(key, *each) for each in enumerate(values)],
            )
            database.execute(
                "INSERT INTO trial_system_attributes VALUES (NULL, ?, 'constraints', ?)",
                (key, json.dumps([constraint])),
            )


def write_journal(path: Path, count: int) -> None:
    record_first_trial(JournalStorage(JournalFileBackend(str(path))))
    _, start, *suggestions, constrain, finish = map(json.loads, path.read_bytes().splitlines())
    with open(path, "a", encoding="utf-8") as journal:
        for key, (parameters, values, constraint) in enumerate(numbers_of_trials(count - 1), 1):
            operations = [
                *(
                    each | {"param_value_internal": x}
                    for each, x in zip(suggestions, parameters, strict=True)
                ),
                constrain | {"system_attr": {"constraints": [constraint]}},
                finish | {"values": values},
            ]
            lines = [start, *(each | {"trial_id": key} for each in operations)]
            journal.writelines(f"{json.dumps(line)}\n" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=int, nargs="?", default=100_000)
    parser.add_argument("--only", choices=["study.db", "journal.log"])
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    print_header(f"{arguments.trials:,} trials", "knnprune", "`load_study` and `best_trials`", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (("study.db", write_database), ("journal.log", write_journal)):
            if arguments.only in (None, name):
                write(path := Path(folder, name), arguments.trials)
                ours = partial(run, KNNPRUNE, "prune", path, "-n", "20", "--dominated", "drop", "-q")
                seconds = race(ours, partial(run, sys.executable, "-c", BEST_TRIALS, path), turns=1)
                print_row([name, *map(duration, seconds), f"{seconds[0] / seconds[1]:.2f}"])


if __name__ == "__main__":
    main()
