"""The kept rows as a workspace, and that as a MAT file of version 7."""

import io
import re
import warnings

import numpy as np

from ...errors import KnnpruneError
from ...flag_names import Flag
from ...printable import quoted, reason
from ...remarks import Remark
from ...tables.column_specs import listed
from ...tables.kept import Kept
from ...tables.table import Table
from ..named_arrays import (
    Array,
    arrays_of,
    warn_of_misreading,
    warn_of_omitted,
    warn_of_uncut,
    with_added_columns,
)
from .loading import INSTALL, is_installed
from .scratch import temporary_path
from .values import (
    RAW_BYTE,
    Value,
    Workspace,
    cell_array,
    has_emoji,
    is_cell,
    is_complete,
    is_struct,
    needs_matio,
    non_ascii_text,
    scalar_struct,
    struct_array,
)
from .workspace import WorkspaceTable

_LONGEST_NAME = 63
_DESCRIPTION = b"MATLAB 5.0 MAT-file, written by knnprune".ljust(116)  # with no date, so runs repeat


def write(kept: Kept, format_name: str) -> bytes:
    workspace = _writable_workspace(kept)
    is_for_matio = _is_for_matio(workspace, kept.inputs.tables[0])
    if is_for_matio:
        _warn_of_emoji(workspace, kept)
    try:
        with warnings.catch_warnings(action="ignore"):
            data = _save_with_matio(workspace) if is_for_matio else _save_with_scipy(workspace)
    except ImportError:
        raise KnnpruneError(f"writing a MAT file needs SciPy: {INSTALL}") from None
    except (MemoryError, OSError):
        raise
    except Exception as error:  # such as a variable above the 4 GB of version 7
        raise KnnpruneError(f"{kept.inputs.name}: cannot convert to mat: {reason(error)}") from None
    return _DESCRIPTION + data[len(_DESCRIPTION) :]


def workspace_of(kept: Kept) -> Workspace:
    """Return the variables to write. One workspace keeps its structure; other inputs give arrays."""
    (first, rows), *others = kept.shares()
    if others or not isinstance(first, WorkspaceTable):
        return _as_variables(arrays_of(kept), kept, taken=set())
    warn_of_misreading(kept, first)
    own = first.cut_workspace(rows, kept.tell)
    added = {name: array for name, array in with_added_columns(kept, own).items() if name not in own}
    return own | _as_variables(added, kept, taken=set(own))


def _writable_workspace(kept: Kept) -> Workspace:
    """Leave out what was not read. If an object that holds rows would go with it, write its arrays."""
    first, *others = kept.inputs.tables
    omitted: list[str] = []
    workspace = {}
    for name, value in workspace_of(kept).items():
        if RAW_BYTE.search(non_ascii_text(value)):
            problem = (
                f"{quoted(name)} has bytes that are no text, written as \\xNN; {Flag.TO} parquet keeps them"
            )
            kept.tell(Remark.warning("value-changed", problem))
        workspace[name] = _writable(name, value, omitted)
    if isinstance(first, WorkspaceTable):
        if name := next(filter(first.selection.travels, omitted), ""):
            problem = f"{quoted(name)} cannot be copied whole, so tables and objects are written as structs"
            kept.tell(Remark.warning("type-changed", problem))
            return _as_variables(arrays_of(kept), kept, taken=set())
        if not others:
            warn_of_uncut(kept, first, omitted)
        if names := [name for name in first.global_names if name in workspace and name not in omitted]:
            problem = f"{first.cite(names)} cannot be written as global in a MAT file"
            kept.tell(Remark.warning("type-changed", problem))
    warn_of_omitted(kept, omitted)
    return {name: value for name, value in workspace.items() if name not in omitted}


def _as_variables(arrays: dict[str, Array], kept: Kept, taken: set[str]) -> Workspace:
    values = {name: _matlab_value(name, array, kept) for name, array in arrays.items()}
    return _with_valid_names(values, kept, taken)


def _writable(name: str, value: Value, omitted: list[str]) -> Value:
    """Return a value with an empty matrix in the place of each part that was not read, and list those.

    Bytes that are no text are spelled out.
    """
    if is_complete(value) and not RAW_BYTE.search(non_ascii_text(value)):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind == "U":
        texts = [RAW_BYTE.sub(lambda byte: f"\\x{ord(byte[0]) % 256:x}", text) for text in value.flat]
        return np.array(texts).reshape(value.shape)
    if not (is_struct(value) or is_cell(value)):
        omitted.append(name)
        return np.empty((0, 0))
    if is_cell(value):
        return cell_array(
            [_writable(f"{name}{{:}}", each, omitted) for each in value.ravel("F")], value.shape
        )
    fields = {
        key: cell_array(
            [_writable(f"{name}.{key}", each, omitted) for each in value[key].ravel("F")], value.shape
        )
        for key in value.dtype.names
    }
    return struct_array(fields, value.shape)


def _matlab_value(name: str, array: Array, kept: Kept) -> Array:
    """Return an array in a type that MATLAB has, with a vector as a column, and text as a cell array."""
    if array.dtype.names:
        return scalar_struct(_as_variables({key: array[key] for key in array.dtype.names}, kept, taken=set()))
    kind, shape = array.dtype.kind, (*array.shape, 1, 1)[: max(array.ndim, 2)]
    if kind not in "biufc":
        texts = [
            each.decode(errors="backslashreplace") if isinstance(each, bytes) else str(each)
            for each in array.ravel("F")
        ]
        cells = cell_array([np.array([text]) for text in texts], shape)
        return cells if array.ndim else cells.item()
    # On Windows and on Apple silicon, NumPy takes every float64 for a long double, so we ask for the size.
    if kind in "fc" and np.finfo(array.dtype).bits > 64:
        kept.tell(Remark.warning("value-changed", f"long doubles in {quoted(name)} are rounded to float64"))
        array = array.astype(float if kind == "f" else complex)
    native = np.float32 if array.dtype.itemsize == 2 and kind == "f" else array.dtype.newbyteorder("=")
    return array.astype(native, copy=False).reshape(shape)


def _with_valid_names(values: Workspace, kept: Kept, taken: set[str]) -> Workspace:
    """Make `a.b` the field `b` of a struct `a`, and give every value a name that MATLAB allows."""
    structs: dict[str, Workspace] = {}
    members: Workspace = {}
    for name, value in values.items():
        root, _, rest = name.partition(".")
        if rest and root not in values and _valid_name(root) == root:
            members[root] = structs.setdefault(root, {})
            structs[root][rest] = value
        else:
            members[name] = value
    result: Workspace = {}
    for position, (name, value) in enumerate(members.items(), 1):
        valid = _valid_name(name)
        while valid in taken or valid in result or (valid != name and valid in members):
            position += 1
            valid = f"{_valid_name(name)[: _LONGEST_NAME - 10]}_{position}"
        if valid != name:
            problem = f"{quoted(name)} is written as {quoted(valid)}, as MATLAB does not allow its name"
            kept.tell(Remark.warning("name-changed", problem))
        result[valid] = scalar_struct(_with_valid_names(value, kept, set())) if name in structs else value
    return result


def _valid_name(name: str) -> str:
    """
    >>> [_valid_name(name) for name in ("cost", "mass (kg)", "2nd")]
    ['cost', 'mass__kg_', 'x2nd']
    """
    valid = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return (valid if valid[:1].isalpha() else f"x{valid}")[:_LONGEST_NAME]


def _is_for_matio(workspace: Workspace, first: Table) -> bool:
    """SciPy writes text as UTF-8, which Octave cuts short unless it is ASCII. mat-io writes UTF-16."""
    if any(map(needs_matio, workspace.values())):
        return True
    if isinstance(first, WorkspaceTable) and first.has_scipys_emoji:
        return False
    return any(map(non_ascii_text, workspace.values())) and is_installed("matio")


def _warn_of_emoji(workspace: Workspace, kept: Kept) -> None:
    """In UTF-16, an emoji counts as two characters. SciPy takes it for one, and fails on the shape."""
    if names := [name for name, value in workspace.items() if has_emoji(value) and not needs_matio(value)]:
        problem = (
            f"SciPy cannot load this MAT file, as {listed(names)} has an emoji or another character above"
            f" U+FFFF; Octave and mat-io can, and {Flag.TO} npz writes a file for NumPy"
        )
        kept.tell(Remark.warning("unreadable-by-scipy", problem))


def _save_with_scipy(workspace: Workspace) -> bytes:
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, workspace, long_field_names=True, do_compression=True)
    return stream.getvalue()


def _save_with_matio(workspace: Workspace) -> bytes:
    from matio import save_to_mat

    with temporary_path("output.mat") as path:
        save_to_mat(path, workspace, version="v7")
        return path.read_bytes()
