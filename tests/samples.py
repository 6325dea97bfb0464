"""One small front, and ways to put it into files and get it out of them."""

import io
import random

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.writing import encode_rows
from knnprune_cli.remarks import texts_of

FRONT = [[1.5, 40.25], [2.0, 30.5], [3.25, -20.0], [400.5, -100.125]]


def rows(template="{},{}\n", points=FRONT):
    """Fills the template with each point; `{i}` is the row's number."""
    return "".join(template.format(*point, i=i) for i, point in enumerate(points))


CSV = "cost,mass\n" + rows()


def npy(array, **options):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, np.asanyarray(array), **options)
    return stream.getvalue()


def parquet(columns, **options):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, **options)
    return stream.getvalue()


def from_npy(data):
    return np.load(io.BytesIO(data))


def from_parquet(data):
    return pq.ParquetFile(io.BytesIO(data)).read()


def cut(solutions, kept=None, path=None, to=None, warn=None, **options):
    """The output that keeps those points, or all of them. `warn` gets the text of each warning."""
    kept = np.arange(len(solutions.points)) if kept is None else np.array(kept, np.intp)
    remarks = []
    output = encode_rows(
        solutions.inputs, solutions.row_numbers(kept), path, to, tell=remarks.append, **options
    )
    for text in texts_of(remarks, "warning") if warn else ():
        warn(text)
    return output


def codes_of(solutions):
    return [remark.code for remark in solutions.remarks]


def notes_on(solutions):
    return texts_of(solutions.remarks, "note")


def warnings_on(solutions):
    return texts_of(solutions.remarks, "warning")


def check_damaged_copies(read, whole, intact):
    """Cut or with a bit flipped behind its `intact` bytes, a file of FRONT is refused or reads true."""
    chance, refusals = random.Random(0), 0
    for turn in range(60):
        data, at = bytearray(whole), chance.randrange(intact, len(whole))
        data[at:] = b"" if turn % 4 == 0 else bytes([data[at] ^ 1 << turn % 8]) + data[at + 1 :]
        try:
            assert read(bytes(data)).points.tolist() == FRONT
        except KnnpruneError:
            refusals += 1
    assert refusals > 30
