"""The variables of a MAT file of version 7.3, which is HDF5, checked and measured before mat-io gets them."""

import io
import math
from collections.abc import Iterator

import h5py

from ..named_arrays import Limits, UnreadableError
from ..named_arrays.contents import BYTES_PER_ARRAY
from .version5 import Variable

_REFERENCED, _OBJECT_VALUES = "#refs#", "#subsystem#"
_ELSEWHERE = "refers to another file, which is never opened"
_BEST_COMPRESSION = 1100  # Deflate reaches 1,032 to 1.


def variables(data: bytes, limits: Limits) -> Iterator[Variable]:
    """Yield each variable. The one without a name holds the values of all objects."""
    with h5py.File(io.BytesIO(data), "r") as file:
        # mat-io opens every variable, even one that it is not asked for.
        if not all(_is_within(file, name) for name in file):
            raise limits.origin.error(_ELSEWHERE)
        sizes: dict[h5py.h5g.GroupID, int] = {}
        for name in file:
            if name != _REFERENCED:
                is_function = file[name].attrs.get("MATLAB_class") == b"function_handle"
                variable = Variable(
                    "" if name == _OBJECT_VALUES else name, is_plain=False, is_function=is_function
                )
                try:
                    _measure(file[name], limits, sizes, depth=0)
                except UnreadableError as error:
                    variable.problem = str(error)
                yield variable


def _is_within(group: h5py.Group, name: str) -> bool:
    return isinstance(group.get(name, getlink=True), h5py.HardLink)


def _measure(node: h5py.HLObject, limits: Limits, sizes: dict[h5py.h5g.GroupID, int], depth: int) -> None:
    """Count what a node expands to. It is loaded anew for each reference to it, and so counts each time."""
    limits.check_nesting(depth)
    if node.id in sizes:
        limits.add_bytes(sizes[node.id])
        return
    before, unstored_before = limits.size, limits.unstored_elements
    limits.add_bytes(BYTES_PER_ARRAY)
    for inner in _members(node) if isinstance(node, h5py.Group) else _referenced(node, limits):
        _measure(inner, limits, sizes, depth + 1)
    sizes[node.id] = limits.size - before + 8 * (limits.unstored_elements - unstored_before)


def _members(group: h5py.Group) -> Iterator[h5py.HLObject]:
    for name in group:
        if not _is_within(group, name):
            raise UnreadableError(_ELSEWHERE)
        yield group[name]


def _referenced(dataset: h5py.Dataset, limits: Limits) -> Iterator[h5py.HLObject]:
    """Count a dataset's own values, and yield the nodes that they refer to."""
    if dataset.external or dataset.is_virtual:
        raise UnreadableError(_ELSEWHERE)
    if dataset.chunks:
        limits.origin.check_size(math.prod(dataset.chunks) * dataset.dtype.itemsize, limits.max_size)
    # HDF5 fills in the values that a file leaves out.
    if dataset.nbytes > _BEST_COMPRESSION * dataset.id.get_storage_size() or not dataset.size:
        limits.add_unstored(dataset.shape or (1,))
    limits.add_bytes(dataset.nbytes)
    if dataset.attrs.get("MATLAB_empty"):  # Its values are its shape.
        limits.add_unstored([int(length) for length in dataset[()].flat])
    elif h5py.check_ref_dtype(dataset.dtype):
        limits.origin.check_size(limits.size + dataset.size * BYTES_PER_ARRAY, limits.max_size)
        file = dataset.file
        yield from (file[reference] for reference in dataset[()].flat)
