"""Files of named arrays, made and opened by the libraries that users have."""

import io
import tempfile
import warnings
from pathlib import Path

import numpy as np
from scipy.io import loadmat, savemat

from tests.samples import FRONT

F = np.array(FRONT)
X = np.arange(12.0).reshape(4, 3)


def npz(**arrays):
    stream = io.BytesIO()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()


def from_npz(data):
    return dict(np.load(io.BytesIO(data)))


def mat(version="5", /, **variables):
    stream = io.BytesIO()
    savemat(stream, variables, format=version, do_compression=True)
    return stream.getvalue()


def from_mat(data):
    variables = loadmat(io.BytesIO(data), mat_dtype=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def mat_with_objects(version="v7", /, **variables):
    from matio import save_to_mat

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        save_to_mat(path := Path(folder, "made.mat"), variables, version=version)
        return path.read_bytes()


def from_mat_with_objects(data, **options):
    from matio import load_from_mat

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "written.mat")).write_bytes(data)
        return load_from_mat(path, **options)


def cells(*values):
    """A cell array of one row."""
    return np.fromiter(values, object, len(values)).reshape(1, -1)
