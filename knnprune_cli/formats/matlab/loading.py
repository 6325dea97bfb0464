"""A MAT file's variables, loaded by SciPy where they are plain, and else by mat-io, which imports pandas."""

import io
import warnings
from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

import numpy as np

from ...errors import KnnpruneError
from ...printable import reason
from ..named_arrays import Limits
from . import version4, version5
from .scratch import temporary_path
from .values import Unread, Value, Workspace
from .version5 import HEADER_BYTES, Variable

INSTALL = "install the extra 'mat'"
_OBJECT_MARK = 0xDD000000
_VERSIONS = {b"\x00\x01IM": "5", b"\x01\x00MI": "5", b"\x00\x02IM": "7.3", b"\x02\x00MI": "7.3"}


def version_of(head: bytes) -> str:
    """Return "4", "7.3", or "5" for the versions from 5 to 7, which differ only in what they can hold."""
    return "4" if b"\0" in head[:4] else _VERSIONS.get(head[HEADER_BYTES - 4 : HEADER_BYTES], "4")


class Loaded(NamedTuple):
    workspace: Workspace
    variables: list[Variable]
    """Those that have a name, as they are stored."""
    by_scipy: list[str]


def load(data: bytes, limits: Limits) -> Loaded:
    """Return the variables. One that cannot be read costs only itself."""
    origin, version = limits.origin, version_of(data)
    if data.startswith(b"MATLAB") and len(data) < HEADER_BYTES:
        raise origin.error("damaged MAT file: it is cut short, within its header")
    if not is_installed("scipy.io"):
        raise origin.error(f"is a MAT file, which needs SciPy: {INSTALL}")
    if version == "7.3" and not is_installed("matio"):
        raise origin.error(f"is a MAT file of version 7.3, which needs mat-io: {INSTALL}")
    workspace: Workspace = {}
    for_matio, why_no_objects = [], None
    variables = list(_checked_variables(data, version, limits))
    for variable in variables:
        name = variable.name
        if not name:
            why_no_objects = why_no_objects or variable.problem
        elif variable.problem:
            workspace[name] = Unread(variable.problem)
        else:
            workspace[name] = _load_with_scipy(variable)
            if isinstance(workspace[name], Unread):
                for_matio.append(name)
    if why_no_objects:  # mat-io loads all objects, whichever variable is asked for.
        workspace |= dict.fromkeys(for_matio, Unread(f"cannot be read, as an object {why_no_objects}"))
    elif for_matio and is_installed("matio"):
        workspace |= _load_with_matio(data, for_matio)
    by_scipy = [name for name in workspace if name not in for_matio]
    return Loaded(workspace, [each for each in variables if each.name], by_scipy)


def is_installed(module: str) -> bool:
    try:
        import_module(module)
    except ImportError:
        return False
    return True


def _load_with_scipy(variable: Variable) -> Value:
    from scipy.io import loadmat

    if not variable.is_plain:
        return Unread(f"needs mat-io: {INSTALL}", variable.is_function)
    try:
        with warnings.catch_warnings(action="ignore"):
            stream = io.BytesIO(b"".join(variable.pieces))
            return loadmat(stream, mat_dtype=not variable.is_stored_as_doubles)[variable.name]
    except MemoryError:
        raise
    except Exception as error:  # SciPy raises whatever a variable leads it to
        return Unread.because_of(error)


def _checked_variables(data: bytes, version: str, limits: Limits) -> Iterator[Variable]:
    try:
        if version == "7.3":
            from . import version73

            yield from version73.variables(data, limits)
        else:
            yield from (version4 if version == "4" else version5).variables(data, limits)
    except (KnnpruneError, MemoryError):
        raise
    except Exception as error:  # zlib, struct and HDF5 each have exceptions of their own
        raise limits.origin.error(f"damaged MAT file: {reason(error)}") from None


def _load_with_matio(data: bytes, names: list[str]) -> dict[str, Value]:
    """Objects stay as MATLAB stored them, so that they can be written back whole."""
    from matio import load_from_mat

    with temporary_path("input.mat") as path, warnings.catch_warnings(action="ignore"):
        path.write_bytes(data)

        def loaded(names: list[str]) -> dict[str, Value]:
            try:
                values = load_from_mat(path, variable_names=list(names), raw_data=True)
                return {name: _unless_dangling(values[name]) for name in names}
            except MemoryError:
                raise
            except Exception as error:  # Halve the list, until the variable at fault stands alone.
                if len(names) == 1:
                    return {names[0]: Unread.because_of(error)}
                return loaded(names[: len(names) // 2]) | loaded(names[len(names) // 2 :])

        return loaded(names)


def _unless_dangling(value: Value) -> Value:
    """If the values of a file's objects cannot be decoded, mat-io returns the numbers that refer to them."""
    if type(value) is np.ndarray and value.dtype == np.uint32 and value.flat[:1].tolist() == [_OBJECT_MARK]:
        return Unread("is an object whose values cannot be read")
    return value
