"""The weights follow from the stored features, and those from today's code and list of tables."""

import hashlib
import json

import numpy as np
import pyarrow.parquet as pq
import pytest

from benchmarks.columns import derive, fit, public
from knnprune_cli.detection.inference.features import FEATURE_NAMES
from knnprune_cli.detection.inference.weights import WEIGHTS

DERIVE_AGAIN = "derive the features and fit the weights again, as docs/detection.md describes"
TABLE = b"width,cost,mass\n3,1,9\n1,2,5\n4,3,4\n2,5,1\n"


@pytest.fixture(scope="module")
def stored():
    return pq.read_table(derive.FEATURES_FILE)


def test_the_fit_gives_the_weights_in_use(stored):
    weights = fit.fit(fit.Examples(fit.rows_of(stored, *fit.FITTED_SPLITS)))
    assert list(WEIGHTS) == FEATURE_NAMES
    np.testing.assert_allclose(list(WEIGHTS.values()), weights.T, rtol=0, atol=0.006)  # They are rounded.


def test_the_code_gives_the_stored_features(stored):
    fresh, probes = derive.derive(derive.probe_examples()), fit.rows_of(stored, "probe")
    assert (fresh.column_names, len(fresh)) == (probes.column_names, len(probes)), DERIVE_AGAIN
    for name in ("is_true", "names_are_alike", *FEATURE_NAMES):
        # Another processor may round a value the other way.
        np.testing.assert_allclose(
            fresh[name],
            probes[name],
            rtol=0,
            atol=1.5 * 10**-derive.DECIMALS,
            err_msg=f"{name}: {DERIVE_AGAIN}",
        )


def test_the_probes_exercise_every_feature(stored):
    probes = fit.rows_of(stored, "probe")
    assert [name for name in FEATURE_NAMES if len(probes[name].unique()) == 1] == ["intercept"]


def test_the_stored_features_are_those_of_the_listed_tables(stored):
    assert stored.schema.metadata[b"labels"].decode() == derive.digest_of_labels(), DERIVE_AGAIN


@pytest.fixture
def origin(tmp_path, monkeypatch):
    """List one table, and let a local folder stand in for GitHub. Return the table's place in that folder."""
    label = {"file": "front.csv", "repository": "owner/name", "path": "my results.csv", "commit": "abc"}
    label |= {
        "sha256": hashlib.sha256(TABLE).hexdigest(),
        "kind": "variables",
        "objectives": ["cost", "mass"],
    }
    (tmp_path / "list.jsonl").write_text(json.dumps(label))
    monkeypatch.setattr(public, "LIST", tmp_path / "list.jsonl")
    monkeypatch.setattr(public, "RAW_FILES", tmp_path.as_uri())
    path = tmp_path / "owner/name/abc/my results.csv"
    path.parent.mkdir(parents=True)
    path.write_bytes(TABLE)
    return path


@pytest.mark.usefixtures("origin")
def test_a_downloaded_table_gives_features(tmp_path):
    public.download(tmp_path / "tables")
    rows = derive.derive(derive.public_examples(tmp_path / "tables")).to_pylist()
    (truth,) = [row for row in rows if row["is_true"] and row["example"] == 0]
    assert (truth["source"], truth["has_costs_or_profits"], truth["has_settings"]) == ("front.csv", 2, 0)


def test_a_missing_table_is_an_error(origin, tmp_path):
    with pytest.raises(SystemExit, match=r"front\.csv is missing"):
        next(derive.public_examples(tmp_path))
    origin.unlink()
    with pytest.raises(SystemExit, match=r"front\.csv is missing"):
        public.download(tmp_path)


@pytest.mark.usefixtures("origin")
def test_a_changed_table_is_an_error(tmp_path):
    (tmp_path / "front.csv").write_bytes(TABLE + b"5,6,0\n")
    with pytest.raises(SystemExit, match=r"front\.csv has the wrong SHA-256"):
        next(derive.public_examples(tmp_path))
