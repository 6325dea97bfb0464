"""A carried value comes out equal, or the run refuses, or it warns and names the column."""

import datetime
import io
import itertools
import subprocess
import sys
import uuid
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats import BY_NAME, OUTPUT_NAMES
from tests.formats.carried import DAY, READERS, TICKS, holds, meaning_of_cell, meanings
from tests.samples import cut, from_npy, from_parquet, npy, parquet

NAN, INF = float("nan"), float("inf")
FORMATS = st.sampled_from(OUTPUT_NAMES)


def with_objectives(columns):
    """The label keeps NPY from being a plain matrix, which has no names."""
    count = len(next(iter(columns.values())))
    return {"f1": np.arange(count) + 0.5, "f2": -np.arange(count) - 0.5, "label": ["row"] * count, **columns}


def check(read, inputs, expected, formats):
    """Merges the inputs and takes them through the formats. Returns the warnings, or `None` if refused."""
    warnings, objectives = [], "f1,f2"
    for to in formats:
        try:
            inputs = [cut(read(*inputs, objectives=objectives), to=to, warn=warnings.append)]
            objectives = "F_1,F_2" if to in ("mat", "npz") else objectives
        except KnnpruneError:
            return None
        rows = (
            READERS[to](inputs[0]) if to in READERS else READERS["parquet"](cut(read(*inputs), to="parquet"))
        )
        changed = [
            (name, value, {key: row[key] for key in row if key.startswith(name)})
            for name, values in expected.items()
            if not any(f"'{name}{end}" in warning for warning in warnings for end in "'._")
            for value, row in zip(values, rows, strict=True)
            if not holds(row, name, value)
        ]
        assert changed == [], f"in {to}"
    return warnings


def tensor(rows):
    return pa.FixedShapeTensorArray.from_numpy_ndarray(np.array(rows))


EXTREMES = {
    "int8": pa.array([-128, 127, 0], pa.int8()),
    "int64": pa.array([-(2**63), 2**63 - 1, 2**53 + 1]),
    "uint64": pa.array([2**64 - 1, 2**63, 0], pa.uint64()),
    "gappy": pa.array([2**60 + 1, None, -(2**60) - 3]),
    "half": pa.array(np.array([0.1, 65504, -0.0], np.float16)),
    "single": pa.array([0.1, None, 1e-45], pa.float32()),
    "double": pa.array([0.1 + 0.2, 5e-324, 1.7976931348623157e308]),
    "unreal": pa.array([NAN, INF, -INF]),
    "nans": pa.array([NAN, None, 1.0]),
    "money": pa.array([Decimal("0.10"), None, Decimal("-12345678901234567890.12")]),
    "fine": pa.array([Decimal("0." + "123456789" * 8), Decimal(0), None], pa.decimal256(76, 72)),
    "flag": pa.array([True, None, False]),
    "byteflag": pa.ExtensionArray.from_storage(pa.bool8(), pa.array([2, None, 0], pa.int8())),
    "nothing": pa.nulls(3),
    "words": pa.array(['a,"b"\tc', "line\nbreak\r\nagain", "=1+1 名"]),
    "padded": pa.array([" a", "b\t", "#c"]),
    "blank": pa.array(["", None, "NA"]),
    "codes": pa.array(["007", "1" * 30, "12"]),
    "view": pa.array(["a" * 20, None, "b"], pa.string_view()),
    "category": pa.array(["x", None, "x"]).dictionary_encode(),
    "blob": pa.array([b"\xff\\", b"a\0", None]),
    "ascii": pa.array([b"ab", b"cd", None], pa.binary(2)),
    "uuid": pa.array([uuid.UUID(int=7).bytes, None, b"\xff" * 16], pa.uuid()),
    "day": pa.array([-719162, 2932896, None], pa.date32()),
    "aeon": pa.array([-(2**31) + 1, 2**31 - 1, 0], pa.date32()),
    "clock": pa.array([1, DAY * 10**9 - 1, None], pa.time64("ns")),
    "instant": pa.array([-(2**63) + 1, 2**63 - 1, None], pa.timestamp("ns")),
    "zoned": pa.array([1, 1_800_000_000_000, None], pa.timestamp("ms", "Asia/Kolkata")),
    "historic": pa.array([-(10**13), 0, None], pa.timestamp("ms", "Europe/Amsterdam")),
    "duration": pa.array([1, -(2**63) + 1, None], pa.duration("ns")),
    "seconds": pa.array([90, 0, 10**15], pa.duration("s")),
    "vector": pa.array([[2**60 + 1, 2], [3, None], [5, 6]]),
    "ragged": pa.array([[0.1], [], None]),
    "listview": pa.array([[1.5, 2.5]] * 3, pa.list_view(pa.float64())),
    "tensor": tensor([[1.5, 2.5]] * 3),
    "instants": pa.array([[1, None], [], None], pa.list_(pa.timestamp("ns"))),
    "record": pa.array(
        [{"took": 1, "inner": {"n": 2**63 - 1}}, None, {"took": None, "inner": None}],
        pa.struct({"took": pa.duration("ns"), "inner": pa.struct({"n": pa.int64()})}),
    ),
    "map": pa.array([[("k", Decimal("1.5"))], [], None], pa.map_(pa.string(), pa.decimal128(5, 1))),
}


@pytest.mark.parametrize("formats", list(itertools.product(OUTPUT_NAMES, repeat=2)), ids="-".join)
def test_extreme_values_through_every_pair_of_formats(read, formats):
    expected = {name: meanings(values) for name, values in EXTREMES.items()}
    assert check(read, [parquet(with_objectives(EXTREMES))], expected, formats) is not None


@pytest.mark.parametrize("to", OUTPUT_NAMES)
def test_ordinary_values_draw_no_warning(read, to):
    columns = {
        "seed": [1, None],
        "x": [0.25, 1e-9],
        "ok": [True, False],
        "note": ["a", None],
        "v": [[1, 2]] * 2,
    }
    assert check(read, [parquet(with_objectives(columns))], columns, [to, to]) == []


def _integers(kind):
    limits = np.iinfo(kind.to_pandas_dtype())
    return st.integers(int(limits.min), int(limits.max))


def _decimals(kind):
    most = 10**kind.precision - 1
    return st.integers(-most, most).map(lambda digits: Decimal(f"{digits}e{-kind.scale}"))


# Once in a text file, `1,500` and ` 1` are numbers, which a conversion respells on purpose.
_TEXTS = st.text(st.characters(codec="utf-8", exclude_categories=["Nd"]), max_size=6)
_TICK_COUNTS = st.integers(-(2**63) + 1, 2**63 - 1)
_INTEGERS = [pa.type_for_alias(f"{sign}int{bits}") for sign in ("", "u") for bits in (8, 16, 32, 64)]
_DECIMALS = [pa.decimal32(9, 2), pa.decimal64(18, 0), pa.decimal128(22, 2), pa.decimal256(60, 40)]
PLAIN = {
    **{kind: _integers(kind) for kind in _INTEGERS},
    **{kind: _decimals(kind) for kind in _DECIMALS},
    pa.float16(): st.floats(width=16).map(np.float16),
    pa.float32(): st.floats(width=32),
    pa.float64(): st.floats(),
    pa.bool_(): st.booleans(),
    pa.null(): st.none(),
    **dict.fromkeys([pa.string(), pa.large_string(), pa.string_view()], _TEXTS),
    **dict.fromkeys([pa.binary(), pa.large_binary(), pa.binary_view()], st.binary(max_size=6)),
    pa.binary(3): st.binary(min_size=3, max_size=3),
    pa.dictionary(pa.int8(), pa.string()): _TEXTS,
    pa.date32(): st.integers(-(2**31) + 1, 2**31 - 1),
    pa.date64(): st.integers(-(10**6), 10**6).map(lambda days: days * DAY * 1000),
    **{pa.time32(unit): st.integers(0, DAY * TICKS[unit] - 1) for unit in ("s", "ms")},
    **{pa.time64(unit): st.integers(0, DAY * TICKS[unit] - 1) for unit in ("us", "ns")},
    **{pa.duration(unit): _TICK_COUNTS for unit in TICKS},
    **{pa.timestamp(unit, zone): _TICK_COUNTS for unit in TICKS for zone in (None, "America/St_Johns")},
}
_LISTS = [pa.list_, pa.large_list, pa.list_view, pa.large_list_view, lambda kind: pa.list_(kind, 2)]
TYPES = st.recursive(
    st.sampled_from(list(PLAIN)),
    lambda inner: st.one_of(
        st.builds(lambda make, kind: make(kind), st.sampled_from(_LISTS), inner),
        st.builds(lambda a, b: pa.struct({"a": a, "b": b}), inner, inner),
        inner.map(lambda kind: pa.map_(pa.string(), kind)),
    ),
    max_leaves=3,
)


def values_of(kind):
    if pa.types.is_struct(kind):
        values = st.fixed_dictionaries({field.name: values_of(field.type) for field in kind})
    elif pa.types.is_map(kind):
        values = st.lists(st.tuples(st.just("key"), values_of(kind.item_type)), max_size=1)
    elif pa.types.is_nested(kind):
        values = st.lists(values_of(kind.value_type), min_size=getattr(kind, "list_size", 0), max_size=2)
    else:
        values = PLAIN[kind]
    return st.one_of(values, values, values, st.none())


@st.composite
def files(draw, types=TYPES):
    """A Parquet file with the column `k`, and the meaning of its values."""
    kind = draw(types)
    values = draw(st.lists(values_of(kind), min_size=1, max_size=3))
    try:
        data = parquet(with_objectives({"k": pa.array(values, kind)}))
        return data, meanings(from_parquet(data)["k"])
    except (pa.ArrowException, OSError):  # pyarrow cannot store every type that it has
        assume(False)


def has_long_decimal(value):
    if isinstance(value, list | dict):
        return any(map(has_long_decimal, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Decimal) and len(value.as_tuple().digits) in (16, 17)


EXAMPLES = settings(
    max_examples=80, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


@EXAMPLES
@given(files(), FORMATS, FORMATS)
def test_any_type_through_any_two_formats(read, file, first, second):
    # Text has no types, and a number of 16 or 17 digits is read as the float that such text nearly always is.
    assume(not (BY_NAME[first].is_text and has_long_decimal(file[1])))
    check(read, [file[0]], {"k": file[1]}, [first, second])


_NUMBERS = st.sampled_from([*_INTEGERS, *_DECIMALS, pa.float32(), pa.float64(), pa.null()])


@EXAMPLES
@given(
    st.sampled_from([TYPES, _NUMBERS, _NUMBERS.map(pa.list_)]).flatmap(
        lambda t: st.tuples(files(t), files(t))
    ),
    FORMATS,
)
def test_any_two_types_merged(read, pair, to):
    (first, ours), (second, theirs) = pair
    check(read, [first, second], {"k": ours + theirs}, [to])


def by_pandas(engine):
    def write(columns, stream):
        pd.DataFrame(columns, dtype=object).to_excel(stream, engine=engine, index=False)

    return write


def by_openpyxl(columns, stream):
    book = openpyxl.Workbook()
    for row in [list(columns), *zip(*columns.values(), strict=True)]:
        book.active.append(row)
    book.save(stream)


def by_xlsxwriter(columns, stream):
    codes = {
        datetime.datetime: 22,
        datetime.date: "d mmm yy",
        datetime.time: "h:mm",
        datetime.timedelta: "mm:ss",
    }
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, (name, values) in enumerate(columns.items()):
            for row, value in enumerate([name, *values]):
                sheet.write(row, at, value, book.add_format({"num_format": codes.get(type(value), 0)}))


def _milliseconds(least, most):
    """openpyxl reads no finer."""
    return st.integers(least, most).map(lambda count: datetime.timedelta(milliseconds=count))


_MS_PER_DAY = DAY * 1000
_CELLS = [
    st.from_regex(r"\$?[0-9]{1,3}([.,][0-9]{1,3}){0,2}( kg|%|D2)?", fullmatch=True),
    st.sampled_from(
        ["64,128", "32,64", "1.250", "1,250", "007", " 1", "1 000", "true", "2026-01-05", "a\nb"]
    ),
    st.integers(-(10**15) + 1, 10**15 - 1),
    st.floats(-1e300, 1e300).map(lambda number: float(f"{number:.15g}")),  # The libraries save 16 digits.
    st.booleans(),
    st.dates(datetime.date(1700, 1, 1), datetime.date(1899, 12, 1)),
    st.dates(datetime.date(1900, 1, 2)),
    _milliseconds(0, 70_000 * _MS_PER_DAY).map(lambda span: datetime.datetime(1900, 3, 1) + span),
]
_CLOCK_CELLS = [  # pandas writes these as texts and as plain numbers.
    _milliseconds(0, _MS_PER_DAY - 1).map(lambda span: (datetime.datetime.min + span).time()),
    _milliseconds(-3 * _MS_PER_DAY, 3 * _MS_PER_DAY),
]


@pytest.mark.parametrize(
    ("write", "kinds"),
    [
        pytest.param(by_pandas("openpyxl"), _CELLS, id="pandas with openpyxl"),
        pytest.param(by_pandas("xlsxwriter"), _CELLS, id="pandas with XlsxWriter"),
        pytest.param(by_openpyxl, _CELLS + _CLOCK_CELLS, id="openpyxl"),
        pytest.param(by_xlsxwriter, _CELLS + _CLOCK_CELLS, id="XlsxWriter"),
    ],
)
@settings(EXAMPLES, max_examples=40)
@given(data=st.data(), to=st.sampled_from(list(READERS)))
def test_any_cell_that_another_library_wrote(read, write, kinds, data, to):
    column = st.sampled_from([*kinds, st.one_of(kinds)]).flatmap(
        lambda cells: st.lists(st.one_of(cells, cells, st.none()), min_size=3, max_size=3)
    )
    columns, stream = {name: data.draw(column) for name in ("j", "k", "l")}, io.BytesIO()
    write(with_objectives(columns), stream)
    expected = {name: list(map(meaning_of_cell, values)) for name, values in columns.items()}
    if to == "xlsx":  # XlsxWriter and openpyxl differ on early dates, so both files get the same reader.
        rows = READERS[to](stream.getvalue())
        expected = {name: [meaning_of_cell(row[name]) for row in rows] for name in columns}
    assert check(read, [stream.getvalue()], expected, [to]) is not None


def test_bytes_merged_with_numbers_draw_a_warning(read):
    inputs = [parquet(with_objectives({"k": [value]})) for value in (0, b"\xff")]
    assert len(check(read, inputs, {"k": [0, b"\xff"]}, ["csv"])) == 1


def test_long_integers_in_text_stay_integers(read):
    seeds = [9223372036854775807, -1234567890123456789]
    solutions = read("f1,f2,seed\n" + "".join(f"{at},{-at},{seed}\n" for at, seed in enumerate(seeds)))
    assert from_parquet(cut(solutions, to="parquet"))["seed"].to_pylist() == seeds
    assert from_npy(cut(solutions, to="npy"))["seed"].tolist() == seeds


@pytest.mark.parametrize(("digits", "kind"), [("0.1", "double"), ("12345678901234567890.12", "string")])
def test_a_decimal_among_doubles_is_a_double_only_if_that_holds_it(read, digits, kind):
    inputs = [parquet(with_objectives({"k": [value]})) for value in (Decimal(digits), 0.5)]
    warnings = []
    merged = from_parquet(cut(read(*inputs), to="parquet", warn=warnings.append))["k"]
    assert (str(merged.type), [str(value) for value in merged.to_pylist()]) == (kind, [digits, "0.5"])
    assert len(warnings) == (kind == "string")


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="a long double is a double here")
def test_rounding_a_long_double_draws_a_warning(read):
    array, warnings = np.ones(2, [("f1", "f8"), ("f2", "f8"), ("third", "g")]), []
    array["third"] /= 3
    assert from_npy(cut(read(npy(array)), to="npy", warn=warnings.append)).tolist() == array.tolist()
    assert warnings == []
    cut(read(npy(array)), warn=warnings.append)
    assert ["'third'" in warning for warning in warnings] == [True]


CONVERT = """
import sys
from knnprune_cli.formats import OUTPUT_NAMES
from knnprune_cli.tables.options import ReadOptions
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.formats.writing import encode_rows
import numpy as np

def convert(paths, target, to):
    objectives = "F" if paths[0].endswith(".npz") else "f1,f2"
    inputs = read_solutions(paths, ReadOptions(objectives=objectives)).inputs
    with open(target, "wb") as stream:
        stream.write(encode_rows(inputs, np.arange(inputs.row_count), None, to))

for path in sys.argv[1:]:
    for to in set(OUTPUT_NAMES) - {"mat"}:  # whose text, unless it is ASCII, is written by mat-io
        convert([path, path], f"{path}.{to}", to)
        convert([f"{path}.{to}"], f"{path}.again", "parquet")
assert "pandas" not in sys.modules
"""


def test_no_conversion_loads_pandas(save):
    frame = pd.DataFrame(
        {"f1": [1, 2], "f2": [2, 1], "month": pd.period_range("2026-01", periods=2, freq="M")},
        pd.RangeIndex(7, 9, name="design"),
    ).assign(band=pd.interval_range(0, 2), took=pd.to_timedelta([1, 90], "s"))
    paths = [save(frame.to_parquet()), save(parquet(with_objectives(EXTREMES)))]
    subprocess.run([sys.executable, "-c", CONVERT, *paths], check=True)
    assert pd.read_parquet(f"{paths[0]}.parquet").equals(pd.concat([frame, frame]))
    assert paths[0].with_suffix(".csv").read_text().splitlines()[:2] == [
        "f1,f2,month,band,took,design",
        '1,2,2026-01,"(0, 1]",PT1S,7',
    ]
