"""From a database or a journal to the trials of one study, by way of Optuna's storages."""

import io
import json
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from ...errors import KnnpruneError
from ...printable import printable, reason
from ...storage.loading import Source
from ...storage.origin import Origin
from ...tables.choice import Candidate, choose_table
from ...tables.options import OpenOptions
from .database import copy_of_studies
from .table import StudyTable

if TYPE_CHECKING:
    from optuna.storages import BaseStorage

_SCHEMA_OF_OPTUNA_3_0 = "v3.0.0.d"  # It lacks only an index of the next one, but Optuna would refuse it.


def read_database(source: Source, options: OpenOptions) -> StudyTable | None:
    origin = source.origin
    try:
        copy = copy_of_studies(source)
    except sqlite3.OperationalError as error:
        raise origin.error(f"is an SQLite database that cannot be read now: {reason(error)}") from None
    except sqlite3.DatabaseError:  # Too damaged to tell whose it is.
        return None
    if copy is None:
        return None
    with closing(copy), _with_optuna(origin):
        from optuna.storages import RDBStorage

        storage = RDBStorage(
            "sqlite://", {"creator": lambda: copy}, skip_compatibility_check=True, skip_table_creation=True
        )
        try:
            if storage.get_current_version() not in (storage.get_head_version(), _SCHEMA_OF_OPTUNA_3_0):
                raise origin.error(
                    _why_incompatible(copy, storage.get_current_version() in storage.get_all_versions())
                )
            return _chosen_study(storage, origin, options)
        finally:
            storage.remove_session()
            storage.engine.dispose()


def _why_incompatible(copy: sqlite3.Connection, is_older: bool) -> str:
    (version,) = copy.execute("SELECT library_version FROM version_info").fetchone()
    cause = f"was written by Optuna {printable(str(version))}, whose tables the installed Optuna cannot read"
    if is_older:
        return f"{cause}; upgrade a copy with 'optuna storage upgrade --storage sqlite:///COPY.db'"
    return f"{cause}; install a newer Optuna"


def read_journal(source: Source, options: OpenOptions) -> StudyTable:
    with _with_optuna(source.origin):
        from optuna.storages import JournalStorage
        from optuna.storages.journal import BaseJournalBackend

        unread = _operations(source)

        class ReadOnlyBackend(BaseJournalBackend):
            def read_logs(self, log_number_from: int) -> Iterator[dict[str, Any]]:
                return unread

            def append_logs(self, logs: list[dict[str, Any]]) -> None:
                raise io.UnsupportedOperation("the journal is only read")

        return _chosen_study(JournalStorage(ReadOnlyBackend()), source.origin, options)


def _operations(source: Source) -> Iterator[dict[str, Any]]:
    """Like Optuna, pass over a last line that a running or killed search has not finished."""
    for number, line in enumerate(io.BytesIO(source.whole()), 1):
        if line.endswith(b"\n"):
            try:
                yield json.loads(line.decode())
            except ValueError as error:
                raise source.origin.error(
                    f"the journal is damaged: {reason(error)}", f"line {number}"
                ) from None


@contextmanager
def _with_optuna(origin: Origin) -> Iterator[None]:
    """Import Optuna, and turn what it raises on a damaged study into one line."""
    try:
        import optuna.storages.journal
    except ImportError:
        raise origin.error(
            "is a study of Optuna, which needs Optuna 4 or later: install the extra 'optuna'"
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # on deprecated distributions and the like
            yield
    except (KnnpruneError, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {reason(error)}"
        problem = f"is a study that Optuna {optuna.__version__} cannot read ({cause})"
        raise origin.error(f"{problem}; it is damaged, or needs a newer Optuna") from None


def _chosen_study(storage: "BaseStorage", origin: Origin, options: OpenOptions) -> StudyTable:
    """Load the other studies only if they must be listed. Those with several objectives come first."""
    studies = sorted(storage.get_all_studies(), key=lambda study: len(study.directions) < 2)
    if not studies:
        raise origin.error("is a storage of Optuna that holds no study")

    def table_of(place: int) -> StudyTable:
        study_id = storage.get_study_id_from_name(studies[place].study_name)
        trials = storage.get_all_trials(study_id, deepcopy=False)
        return StudyTable(origin, studies[place], trials, options.max_size)

    names = [study.study_name for study in studies]
    if options.table in names:
        return table_of(names.index(options.table))
    tables = list(map(table_of, range(len(studies))))
    candidates = [
        Candidate(name, each.row_count, len(each.columns.names))
        for name, each in zip(names, tables, strict=True)
    ]
    return tables[choose_table(candidates, options.table, origin)]
