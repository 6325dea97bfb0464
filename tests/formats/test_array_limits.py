"""Small MAT and NPZ files that claim gigabytes are read, or refused by the name of a limit."""

import io
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from matio.utils.matclass import MatlabOpaque, MatlabOpaqueArray
from numpy.lib import format as npy_format

from tests.formats.matlab_files import F, cells, mat, mat_with_objects, npz

CELL, STRUCT, CHARACTERS, DOUBLE = 1, 2, 4, 6
UNSTORED = "elements that the file does not store, and the limit is 1,000,000"
TOO_LARGE = "--max-size raises the limit"

# The libraries are loaded before the caps are set, and the cap on time counts only this process.
UNDER_CAPS = """
import resource, sys
import matio, psutil
from knnprune_cli.errors import KnnpruneError
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions

process = psutil.Process()
resource.setrlimit(resource.RLIMIT_AS, (process.memory_info().vms + 400 * 2**20, -1))
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(process.cpu_times()[:2])) + 20, -1))
for path in sys.argv[1:]:
    for table in ("s", None):
        try:
            print(len(read_solutions([path], ReadOptions(table=table, max_size=100 * 2**20)).points), "rows")
        except KnnpruneError as error:
            print(error)
"""


def element(kind, body):
    return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)


def array(array_class, shape, *parts):
    head = element(6, struct.pack("<II", array_class, 0)) + element(5, struct.pack("<2i", *shape))
    return element(14, head + element(1, b"s") + b"".join(parts))


def version5(variable):
    packed = zlib.compress(variable, 1)
    return mat(F=F) + struct.pack("<II", 15, len(packed)) + packed


def nested_cells(depth):
    inner = element(14, b"")
    for _ in range(depth):
        inner = array(CELL, (1, 1), inner)
    return inner


def version73(add):
    stream = io.BytesIO(mat_with_objects("v7.3", F=F))
    with h5py.File(stream, "r+") as file:
        add(file)
    return stream.getvalue()


def classed(node, matlab_class, **attributes):
    node.attrs.update(MATLAB_class=np.bytes_(matlab_class), **attributes)
    return node


def doubling_cells(file):
    inner = classed(file.require_group("#refs#").create_dataset("0", data=np.ones((1, 1))), "double")
    for level in range(1, 41):
        name = "s" if level == 40 else f"#refs#/{level}"
        inner = classed(
            file.create_dataset(name, data=[[inner.ref, inner.ref]], dtype=h5py.ref_dtype), "cell"
        )


def external_values(file):
    classed(file.create_dataset("s", (2, 4), "f8", external=[("other.bin", 0, 64)]), "double")


def bundle(shape, descr="<f8"):
    stream = io.BytesIO(npz(F=F))
    with zipfile.ZipFile(stream, "a") as container, container.open("s.npy", "w") as member:
        npy_format.write_array_header_1_0(member, {"descr": descr, "fortran_order": False, "shape": shape})
    return stream.getvalue()


def one_object_many_times():
    shared = MatlabOpaque({"values": np.zeros((1, 100_000))}, "Shared")
    return mat_with_objects(F=F, s=MatlabOpaqueArray(cells(*[shared] * 2000), "Shared"))


def octave(kind, body):
    front = "# name: F\n# type: matrix\n# rows: 4\n# columns: 2\n" + "1 2\n" * 4
    return f"# name: s\n# type: {kind}\n{body}\n{front}".encode()


def cases():
    no_fields = element(5, struct.pack("<i", 8)) + element(1, b"")
    huge = (20_000, 20_000)
    return {
        "no fields": (version5(array(STRUCT, huge, no_fields)), UNSTORED),
        "no characters": (version5(array(CHARACTERS, huge, element(16, b""))), UNSTORED),
        "no columns": (version5(array(DOUBLE, (2**31 - 1, 0), element(9, b""))), UNSTORED),
        "deep": (version5(nested_cells(2000)), "the limit is 50 levels"),
        "narrow": (version5(array(DOUBLE, (10**7, 2), element(2, bytes(2 * 10**7)))), TOO_LARGE),
        "empty cells": (version5(array(CELL, (10**6, 1), element(14, b"") * 10**6)), TOO_LARGE),
        "one long text": (mat(F=F, s=cells("a" * 10**6, *[""] * 1000)), TOO_LARGE),
        "one object": (one_object_many_times(), TOO_LARGE),
        "version 4": (mat("4", F=F) + struct.pack("<5i", 1, 2**31 - 1, 0, 0, 2) + b"s\0", UNSTORED),
        "fill value": (
            version73(lambda file: classed(file.create_dataset("s", huge, "f8"), "double")),
            UNSTORED,
        ),
        "marked empty": (
            version73(lambda file: classed(file.create_dataset("s", data=huge), "cell", MATLAB_empty=1)),
            UNSTORED,
        ),
        "references": (version73(doubling_cells), TOO_LARGE),
        "external": (version73(external_values), "refers to another file, which is never opened"),
        "npz without columns": (bundle((10**10, 0)), UNSTORED),
        "npz of nothing": (bundle((10**10, 2), "|V0"), UNSTORED),
        "octave range": (octave("double_range", "1 1e10 1"), "the limit is 1,000,000"),
        "octave without columns": (octave("matrix", "# rows: 10000000000\n# columns: 0"), UNSTORED),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce a cap on memory")
def test_each_file_is_read_or_refused_by_its_limit_under_caps():
    files = cases()
    for name, (data, _) in files.items():
        Path(name).write_bytes(data)
    lines = subprocess.check_output([sys.executable, "-c", UNDER_CAPS, *files], text=True).splitlines()
    for (_, limit), asked_for, beside in zip(files.values(), lines[::2], lines[1::2], strict=True):
        assert limit in asked_for
        assert beside == (asked_for if limit == TOO_LARGE else "4 rows")
