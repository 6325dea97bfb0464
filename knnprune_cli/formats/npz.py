"""NumPy's NPZ bundles. Nothing is ever unpickled."""

from ..errors import KnnpruneError
from ..storage.loading import HEAD_BYTES, Source
from ..tables.options import ReadOptions
from ..tables.table import Table
from .named_arrays import NamedArrays, table_of
from .npy import load_array
from .zipped import opened_zip, unpacked_size


def read(source: Source, options: ReadOptions) -> Table | None:
    origin, found = source.origin, NamedArrays()
    with opened_zip(source) as container:
        members = container.namelist()
        if not all(member.endswith(".npy") for member in members):
            return None
        origin.check_size(unpacked_size(container), options.max_size)
        for member in members:
            name, data = member.removesuffix(".npy") or member, container.read(member)
            try:
                found.arrays[name] = load_array(origin, data)
            except KnnpruneError as error:
                if not _is_scalar(data):  # A setting such as the seed belongs to no row.
                    found.unreadable[name] = str(error).removeprefix(origin.says(""))
    return table_of(found, origin, "npz", options)


def _is_scalar(data: bytes) -> bool:
    return b"'shape': ()" in data[:HEAD_BYTES]
