"""Optuna's databases and journals. Optuna writes them, and its own answers are the right ones."""

import csv
import gzip
import io
import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import optuna
import pyarrow.parquet as pq
import pytest
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from sqlalchemy.pool import NullPool

from knnprune_cli.formats.studies import database
from tests.support import tree

BEST = "-n 100% --dominated drop --indices"
KINDS = ("study.db", "journal.log")


def storage_at(path):
    """No connection stays open, as Windows could then not move the file."""
    if str(path).endswith(".db"):
        return optuna.storages.RDBStorage(f"sqlite:///{path}", {"poolclass": NullPool})
    return JournalStorage(JournalFileBackend(str(path), JournalFileOpenLock(str(path))))


def add_study(storage, name, trials=16):
    study = optuna.create_study(study_name=name, storage=storage, directions=["minimize", "maximize"])
    for number, (x, y) in enumerate(np.random.default_rng(0).random((trials, 2)).tolist()):
        state = {3: "FAIL", 5: "PRUNED", 7: "RUNNING"}.get(number, "COMPLETE")
        study.add_trial(
            optuna.trial.create_trial(
                state=optuna.trial.TrialState[state],
                values=[x, x - y / 5] if state == "COMPLETE" else None,
                params={"x": x, "kind": ["a", 2][number % 2]},
                distributions={
                    "x": optuna.distributions.FloatDistribution(0, 1),
                    "kind": optuna.distributions.CategoricalDistribution(["a", 2]),
                },
                user_attrs={"layers": [1, number], "seed": 10**30} if number % 3 else {},
                system_attrs={"constraints": [-1.0, x - 0.8]},
            )
        )
    return study


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    studies = [add_study(storage_at(folder / name), "first") for name in KINDS]
    best = [trial.number for trial in studies[0].best_trials]
    assert 3 < len(best) < 12
    return folder, best, list(studies[0].trials_dataframe().columns)


@pytest.fixture
def best(originals):
    for name in KINDS:
        shutil.copy(originals[0] / name, name)
    return originals[1]


def execute(*statements):
    with closing(sqlite3.connect("study.db")) as connection, connection:
        for statement in statements:
            connection.execute(statement)


@pytest.mark.parametrize("name", KINDS)
def test_the_rows_are_the_best_trials_under_optunas_columns(knnprune, originals, best, name):
    before = tree(".")
    outcome = knnprune(f"prune {name} -n 100% --dominated drop")
    header, *rows = csv.reader(io.StringIO(outcome.out))
    assert (header, [int(row[0]) for row in rows]) == (originals[2], best)
    assert "values_0 (min), values_1 (max)" in outcome.err
    assert "warning" not in outcome.err
    assert tree(".") == before
    knnprune(f"prune {name} -n 100% --dominated drop -o best.parquet")
    assert pq.read_table("best.parquet")["number"].to_pylist() == best


@pytest.mark.parametrize("name", KINDS)
def test_the_other_commands(knnprune, best, name):
    inspection = json.loads(knnprune(f"inspect {name} --json").out)
    assert (inspection["maximize"], inspection["suggestions"][0]["nondominated"]) == (
        [False, True],
        len(best),
    )
    history = json.loads(knnprune(f"stats {name} --group-by number --cumulative --json").out)
    assert history[-1]["rows"] == len(best)
    assert "mnn" in knnprune(f"compare {name} -n 3 --dominated drop").out


@pytest.mark.parametrize("name", KINDS)
def test_a_compressed_study(knnprune, best, name):
    Path("packed.gz").write_bytes(gzip.compress(Path(name).read_bytes()))
    assert knnprune(f"prune packed.gz {BEST}").numbers == best


@pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")
@pytest.mark.parametrize("name", KINDS)
def test_several_studies_and_named_objectives(knnprune, refused, best, name):
    storage = storage_at(name)
    add_study(storage, "second", trials=3).set_metric_names(["latency", "accuracy"])
    optuna.create_study(study_name="empty", storage=storage, directions=["minimize"] * 2)
    assert "'first' (16 × 12), 'second' (3 × 12)" in refused(f"prune {name} -n 2", status=1)
    assert knnprune(f"prune {name} --table first {BEST}").numbers == best
    assert (
        "values_latency (min), values_accuracy (max)" in knnprune(f"prune {name} --table second {BEST}").err
    )
    assert knnprune(f"prune {name} --table empty {BEST}").numbers == []


def test_a_batch_finds_studies_by_their_content(knnprune, best):
    Path("runs").mkdir()
    for name in KINDS:
        shutil.move(name, "runs")
    Path("runs/other.log").write_text("1 2\n2 1\n")
    with closing(sqlite3.connect("runs/other.db")) as connection:
        connection.execute("CREATE TABLE studies (cost, mass)")
    before = tree("runs")
    knnprune("batch runs -n 100% --dominated drop --out-dir out --jobs 1")
    assert sorted(path.name for path in Path("out").iterdir()) == ["journal.csv", "study.csv"]
    assert len(Path("out/study.csv").read_text().splitlines()) == 1 + len(best)
    assert tree("runs") == before


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    "command",
    [
        "prune {} -n 2 --in-place",
        "prune front.csv -n 2 -o {}",
        "prune front.csv -n 2 --indices -o {}",
        "prune {} -n 2 -o new.db",
    ],
)
def test_a_study_is_never_written(refused, best, name, command):
    Path("front.csv").write_text("a,b\n1,2\n2,1\n")
    before = tree(".")
    assert "stud" in refused(command.format(name), status=2).removeprefix(f"error: {name}")
    assert tree(".") == before


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
def test_a_database_that_is_being_written(knnprune, best, mode):
    with closing(sqlite3.connect("study.db")) as writer:
        writer.execute(f"PRAGMA journal_mode={mode}")
        with writer:
            writer.execute("UPDATE trials SET state = 'FAIL' WHERE number = ?", best[:1])
        writer.execute("UPDATE trials SET state = 'FAIL'")  # not committed
        names = sorted(Path().iterdir())
        kept = knnprune(f"prune study.db {BEST}").numbers
        assert sorted(Path().iterdir()) == names
    before = tree(".")
    assert best[0] not in kept
    assert set(best[1:]) <= set(kept)
    assert knnprune(f"prune study.db {BEST}").numbers == kept
    assert tree(".") == before


@pytest.mark.parametrize(("mode", "sidecar"), [("DELETE", "-journal"), ("WAL", "-wal")])
def test_the_database_of_a_killed_search(knnprune, best, mode, sidecar):
    Path("killed").mkdir()
    with closing(sqlite3.connect("study.db")) as writer:
        writer.execute(f"PRAGMA journal_mode={mode}")
        writer.execute("PRAGMA cache_size=1")  # so that the transaction reaches the disk
        writer.execute("UPDATE trials SET state = 'FAIL'")
        writer.execute("CREATE TABLE filler AS SELECT zeroblob(500000)")
        for name in ("study.db", f"study.db{sidecar}"):
            shutil.copy(name, "killed")
    before = tree("killed")
    assert knnprune(f"prune killed/study.db {BEST}").numbers == best
    assert tree("killed") == before


def test_a_database_that_stays_locked(monkeypatch, refused, best):
    monkeypatch.setattr(database, "_SECONDS_TO_WAIT_FOR_A_WRITER", 0.01)
    with closing(sqlite3.connect("study.db")) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        assert "database is locked" in refused("prune study.db -n 2", status=1)


def test_the_tables_of_optuna_3_0_are_read_as_they_are(knnprune, best):
    execute("DROP INDEX ix_trials_study_id", "UPDATE alembic_version SET version_num = 'v3.0.0.d'")
    assert knnprune(f"prune study.db {BEST}").numbers == best


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE alembic_version SET version_num = 'v2.6.0.a'", "upgrade a copy"),
        ("UPDATE alembic_version SET version_num = 'v99.0.0.a'", "install a newer Optuna"),
        ("UPDATE trial_params SET distribution_json = '{'", "it is damaged"),
        ("DELETE FROM studies", "holds no study"),
        ("DROP TABLE trials", "is an SQLite database; export a table"),
    ],
)
def test_a_database_that_cannot_be_read(refused, best, statement, message):
    execute(statement)
    assert message in refused("prune study.db -n 2", status=1)


def test_only_the_last_line_of_a_journal_may_be_cut(knnprune, refused, best):
    journal = Path("journal.log").read_bytes()
    Path("journal.log").write_bytes(journal + b'{"op_code":4,"work')
    assert knnprune(f"prune journal.log {BEST}").numbers == best
    Path("journal.log").write_bytes(journal + b'{"op_code":4,"work' + journal)
    assert "line 18: the journal is damaged" in refused("prune journal.log -n 2", status=1)


@pytest.mark.parametrize("flags", ["-c values_1,values_2", "-c values", "--where 'op_code>=0'"])
def test_flags_that_name_the_fields_of_a_journal_get_its_lines(knnprune, best, flags):
    outcome = knnprune(f"prune journal.log -n 3 --invalid drop {flags}")
    assert [json.loads(line)["op_code"] for line in outcome.out.splitlines()] == [4, 4, 4]
    assert "journal-as-lines" in outcome.codes


@pytest.mark.parametrize("name", KINDS)
def test_the_extra_is_named(monkeypatch, refused, best, name):
    monkeypatch.setitem(sys.modules, "optuna.storages.journal", None)
    assert "install the extra 'optuna'" in refused(f"prune {name} -n 2", status=1)


def test_our_names_for_the_values_in_optunas_json_are_explained(knnprune, save):
    values = [[1, 0.5], [2, 0.7], [3, 0.6]]
    save(
        json.dumps([{"number": at, "values": each, "state": "COMPLETE"} for at, each in enumerate(values)]),
        "t.json",
    )
    doubtful = knnprune(f"prune t.json {BEST} --maximize values_1")
    assert "warning: t.json: 'values_1' is objective 1 of 2" in doubtful.err
    assert "Optuna's values_1 is 'values_2' here" in doubtful.err
    clear = knnprune(f"prune t.json {BEST} --maximize values_2")
    assert (clear.numbers, "warning" in clear.err) == ([0, 1], False)
    assert "'values_2' is objective 2 of 2, which Optuna calls values_1" in clear.err
    assert "optuna-numbering" not in knnprune(f"prune t.json {BEST} --maximize 3").codes
