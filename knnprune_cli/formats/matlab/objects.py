"""MATLAB's objects, as mat-io loads them: tables, strings, dates, and those of a program's own classes."""

import copy
import warnings

import numpy as np
import pandas as pd
from matio.utils.matclass import (
    EmptyMatStruct,
    MatlabCanonicalEmpty,
    MatlabFunction,
    MatlabObject,
    MatlabOpaque,
    MatlabOpaqueArray,
)
from matio.utils.matconvert import convert_mat_to_py

from knnprune.arrays import Indices

from ...errors import KnnpruneError
from ..named_arrays import Array, Limits, UnreadableError
from .values import Unread, Value, cell_array, is_cell, is_struct, scalar_struct, struct_array, text_array

_TABLES = ("table", "timetable")
# The property that holds an array's elements. A string's are packed, and so must be converted to be cut.
_ELEMENTS = {"datetime": "data", "duration": "millis", "categorical": "codes", "string": None}


def is_table(value: object) -> bool:
    return isinstance(value, MatlabOpaque) and value.classname in _TABLES


def as_array(value: Value, limits: Limits) -> Array | Unread:
    """Return strings and categories as text, dates in NumPy's types, and other objects as structs."""
    if isinstance(value, MatlabCanonicalEmpty | EmptyMatStruct):
        return np.empty((0, 0))
    if isinstance(value, MatlabFunction):
        return Unread("is a function", is_function=True)
    if isinstance(value, MatlabOpaque) and value.classname in _ELEMENTS:
        return _without_pandas(_converted(value, limits), limits)
    if isinstance(value, MatlabOpaque | MatlabOpaqueArray):
        instances = value.ravel(order="F").tolist() if isinstance(value, np.ndarray) else [value]
        if not all(isinstance(each.properties, dict) and each.properties for each in instances):
            return Unread(f"is of the class {value.classname}, which cannot be read")
        shape, absent = np.shape(value) or (1, 1), np.empty((0, 0))
        limits.add_bytes(8 * len(instances) * len(instances[0].properties))
        fields = {
            name: cell_array([each.properties.get(name, absent) for each in instances], shape)
            for name in instances[0].properties
        }
        return struct_array(fields, shape)
    return np.asarray(value)


def table_columns(table: MatlabOpaque, limits: Limits) -> dict[str, Array]:
    """Return the columns of a table, and last its row names or times. Cells stay cells."""
    frame = _converted(table, limits)
    columns = {str(name): frame[name] for name in frame}
    if not isinstance(frame.index, pd.RangeIndex):
        columns.setdefault(frame.index.name or "Row", frame.index)
    return {name: _without_pandas(column, limits) for name, column in columns.items()}


def take(value: Value, rows: Indices, axis: int, limits: Limits) -> Value:
    """Return some slices of an array of any class, or some rows of a table."""
    if isinstance(value, np.ndarray):
        return value[(slice(None),) * axis + (rows,)]
    if not (isinstance(value, MatlabOpaque) and isinstance(value.properties, dict)):
        return Unread("cannot be pruned")
    if value.classname in ("string", "timetable"):
        converted = _converted(value, limits)
        return converted.iloc[rows] if is_table(value) else converted.take(rows, axis)
    properties = dict(value.properties)
    if is_table(value):
        columns = [take(column, rows, 0, limits) for column in properties["data"].flat]
        properties["data"] = cell_array(columns, properties["data"].shape)
        properties["nrows"] = np.array([[float(len(rows))]])
        if properties["rownames"].size:
            properties["rownames"] = properties["rownames"].reshape(-1, 1)[rows]
    elif name := _ELEMENTS.get(value.classname):
        properties[name] = properties[name].take(rows, axis)
    else:
        return Unread("cannot be pruned")
    return _with_properties(value, properties)


def with_fields(value: Value, fields: Array) -> Value:
    """Return an object like `value`, whose properties are those of the struct array `fields`."""
    if isinstance(value, MatlabObject):
        return MatlabObject(fields, value.classname)
    names = fields.dtype.names or ()
    instances = [
        _with_properties(instance, dict(zip(names, properties.item(), strict=True)))
        for instance, properties in zip(np.ravel(value, "F"), fields.ravel("F"), strict=True)
    ]
    if isinstance(value, MatlabOpaque):
        return instances[0]
    return MatlabOpaqueArray(cell_array(instances, fields.shape), value.classname)


def _with_properties(instance: MatlabOpaque, properties: dict[str, Value]) -> MatlabOpaque:
    changed = copy.copy(instance)
    changed.properties = properties
    return changed


def _converted(value: MatlabOpaque, limits: Limits) -> Value:
    """Let mat-io turn an object into NumPy's or pandas' type for it."""
    try:
        properties = {name: _inner(each, limits, 1) for name, each in value.properties.items()}
        if value.classname == "timetable":  # Its row times may be given by a step and a count.
            limits.add_bytes(8 * int(properties["any"]["numRows"].item().item()))
        with warnings.catch_warnings(action="ignore"):
            converted = convert_mat_to_py(properties, value.classname, byte_order="<", add_table_attrs=True)
    except (KnnpruneError, UnreadableError, MemoryError):
        raise
    except Exception as error:  # mat-io raises whatever an unknown layout leads it to
        raise UnreadableError(Unread.because_of(error).problem) from None
    if isinstance(converted, dict):
        raise UnreadableError(f"is a {value.classname} of a version that mat-io cannot read")
    return converted


def _inner(value: Value, limits: Limits, depth: int) -> Value:
    """Convert the strings and dates within a table, as its own conversion expects."""
    limits.check_nesting(depth)
    if isinstance(value, MatlabOpaque):
        is_known = value.classname in (*_ELEMENTS, "calendarDuration")
        return _converted(value, limits) if is_known else None
    if is_struct(value) and value.size == 1:
        return scalar_struct(
            {name: _inner(value[name].item(), limits, depth + 1) for name in value.dtype.names}
        )
    if is_cell(value):
        return cell_array([_inner(each, limits, depth + 1) for each in value.ravel("F")], value.shape)
    return value


def _without_pandas(values: Value, limits: Limits) -> Array:
    """Return a NumPy array. Text gets a fixed width, and is empty where it is missing."""
    array = np.asarray(values)
    is_text = array.dtype.kind == "T" or isinstance(values.dtype, pd.CategoricalDtype | pd.StringDtype)
    if not is_text:
        return array
    texts = [each if isinstance(each, str) else "" for each in array.flat]
    return text_array(texts, limits).reshape(array.shape)
