"""A file that is no table of ours is refused under its true name."""

import gzip
import io
import pickle
import sqlite3
import tarfile
import zipfile
from contextlib import closing

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from tests.samples import CSV, FRONT, rows


def tarred(style):
    stream, member = io.BytesIO(), tarfile.TarInfo("front.csv")
    member.size = len(CSV)
    with tarfile.open(fileobj=stream, mode="w", format=style) as bundle:
        bundle.addfile(member, io.BytesIO(CSV.encode()))
    return stream.getvalue()


def zipped(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as bundle:
        bundle.writestr(member, CSV)
    return stream.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("CREATE TABLE front (cost, mass)")
        return connection.serialize()


KINDS = [
    (tarred(tarfile.PAX_FORMAT), "a tar file; unpack"),
    (gzip.compress(tarred(tarfile.GNU_FORMAT)), "a tar file"),
    (zipped("front.csv"), "a ZIP file; unpack"),
    (zipped("model/data.pkl"), "a PyTorch pickle"),
    *(
        (pickle.dumps(front, protocol), "a Python pickle")
        for front in (FRONT, np.array(FRONT))
        for protocol in (0, 2, 5)
    ),
    (b"\x89HDF\r\n\x1a\n" + bytes(range(256)), "an HDF5 file.*h5py"),
    (database(), "an SQLite database.*sqlite3"),
    (b"FEA1" + bytes(20), "a Feather file of version 1"),
    ('<?xml version="1.0"?>\n<front>\n<a>1 2</a>\n</front>\n', "XML or HTML"),
]


@pytest.mark.parametrize(("content", "name"), KINDS, ids=[name for _, name in KINDS])
def test_true_name(read, content, name):
    with pytest.raises(KnnpruneError, match=f": is {name}"):
        read(content)


@pytest.mark.parametrize("name", ["PK", "CDF", "Obj", "FEA1", "<cost>", "cnumpy", "7z"])
def test_a_header_may_begin_like_a_signature(read, name):
    assert read(f"{name},mass\n" + rows()).objectives == (name, "mass")
