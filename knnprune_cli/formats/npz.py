"""NumPy's NPZ bundles. Nothing is ever unpickled."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from ..errors import KnnpruneError
from ..flag_names import Flag
from ..printable import quoted
from ..storage.loading import HEAD_BYTES, Source
from ..tables.kept import Kept
from ..tables.options import OpenOptions
from ..tables.table import Table
from .named_arrays import ArraysTable, Limits, NamedArrays, UnreadableError, arrays_of, select
from .npy import claimed_shape, encode_array, load_array
from .zipped import opened_zip


class NpzTable(ArraysTable):
    unread_members: dict[str, bytes]
    """The NPY files that were not loaded, such as pickles. They are copied as they are."""


def read(source: Source, options: OpenOptions) -> Table | None:
    origin, limits = source.origin, Limits(source.origin, options.max_size)
    members = _members(source, limits)
    if members is None:
        return None
    found = NamedArrays()
    latest = dict(members)
    for name, data in latest.items():
        try:
            array = load_array(origin, data)
            if array.ndim and not array.nbytes:
                limits.add_unstored(array.shape)
            found.arrays[name] = array
        except (KnnpruneError, UnreadableError) as error:
            if b"'shape': ()" in data[:HEAD_BYTES]:
                found.settings.append(name)
            else:
                found.unreadable[name] = str(error).removeprefix(origin.says(""))
                found.unread_shapes[name] = claimed_shape(origin, data)
    table = NpzTable(origin, "npz", select(found, origin, options))
    table.unread_members = {name: data for name, data in latest.items() if name not in found.arrays}
    table.warn_of_repeats(name for name, _ in members)
    return table


def write(kept: Kept, format_name: str) -> bytes:
    first, *others = kept.inputs.tables
    copied = first.unread_members if isinstance(first, NpzTable) and not others else {}
    members = {name: encode_array(array) for name, array in arrays_of(kept, copied).items()}
    stream = io.BytesIO()
    with ZipFile(stream, "w") as container:
        for name, data in (copied | members).items():
            if "\0" in name:
                raise KnnpruneError(f"NPZ cannot hold the name {quoted(name)}; {Flag.TO} parquet keeps it")
            container.writestr(ZipInfo(f"{name}.npy"), data, ZIP_DEFLATED)  # with no date, so runs repeat
    return stream.getvalue()


def _members(source: Source, limits: Limits) -> list[tuple[str, bytes]] | None:
    """Return the name and the NPY file of each array; `None` if the ZIP file holds anything else."""
    with opened_zip(source) as container:
        entries = container.infolist()
        if not all(entry.filename.endswith(".npy") for entry in entries):
            return None
        # Python unpacks the other methods without regard to the size that a member claims.
        if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in entries):
            raise source.origin.error(
                "is packed by a method that NumPy does not use; save it with numpy.savez"
            )
        limits.add_bytes(sum(entry.file_size for entry in entries))
        members = []
        for entry in entries:
            with container.open(entry) as stream:
                name = entry.filename.removesuffix(".npy") or entry.filename
                members.append((name, stream.read(entry.file_size)))
    return members
