"""Data frames of each library, and arguments that name their columns."""

import pickle
import subprocess
import sys
from decimal import Decimal
from inspect import signature

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import knnprune
import knnprune_cli
from knnprune import crowding, prune, ranks, select, stats

COLUMNS = {
    "name": list("abcdef"),
    "cost": [10, 11, 20, 25, 39, 40],
    "gain": [1.0, 1.5, 3.0, 2.5, 3.95, 4.0],
    "1": [0.0, 0.0, 0.0, 2.0, 1.0, 0.0],
}
BOTH = ["cost", "gain"]
POINTS = np.column_stack([COLUMNS[name] for name in BOTH])
FRAME = pd.DataFrame(COLUMNS)[BOTH]


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, pa.table])
def make(request):
    return request.param


def test_select_returns_the_same_type_with_all_columns(make):
    frame = make(COLUMNS)
    kept = select(frame, None, objectives=BOTH, maximize="gain", dominated="drop")
    assert type(kept) is type(frame)
    assert pa.table(kept).select(COLUMNS).to_pylist() == pa.table(COLUMNS).take([0, 1, 2, 4, 5]).to_pylist()


def test_select_keeps_the_index_and_the_types_of_pandas():
    frame = pd.DataFrame(COLUMNS).astype({"name": "category", "cost": "Int16", "gain": "float32"})
    frame.index = pd.MultiIndex.from_product([["x", "y"], [3, 2, 2]], names=["run", "trial"])
    pd.testing.assert_frame_equal(select(frame, 3, objectives=BOTH), frame.iloc[prune(POINTS, 3)])


def test_select_takes_arrays_and_lists():
    assert select(POINTS.astype("f4"), 2).dtype == "f4"
    assert select([(0, 2), (1, 1), (2, 0)], 2) == [(0, 2), (2, 0)]


def test_select_has_the_arguments_of_prune():
    assert list(signature(select).parameters.values())[1:] == list(signature(prune).parameters.values())[1:]


def test_a_name_is_never_a_position(make):
    assert prune(make(COLUMNS), None, objectives="1", dominated="drop").tolist() == [0, 1, 2, 5]
    with pytest.raises(ValueError, match="objectives names 1, but the columns are 'name', 'cost'"):
        prune(make(COLUMNS), 2, objectives=1)


def test_the_columns_of_an_array_are_named_from_0():
    wide = np.column_stack([COLUMNS["1"], POINTS])
    assert prune(wide, None, violation=0).tolist() == [0, 1, 2, 5]
    assert prune(wide, None, objectives=[2, 1], maximize={2: True}, dominated="drop").tolist() == [
        0,
        1,
        2,
        4,
        5,
    ]


def test_without_objectives_all_other_columns_are_taken(make):
    assert stats(make(COLUMNS), by="name", violation="1")[0].objectives == ("cost", "gain")
    with pytest.raises(
        ValueError, match="'name' is not numeric; the numeric columns are 'cost', 'gain', '1'"
    ):
        prune(make(COLUMNS), 2)


@pytest.mark.parametrize("cells", [["1", "2"], [True, False]])
def test_text_and_truth_values_are_not_taken_for_objectives(make, cells):
    frame = {"cost": [1.0, 2.0], "other": cells}
    with pytest.raises(ValueError, match="'other' is not numeric"):
        prune(make(frame), 1)
    assert knnprune_cli.prune(pd.DataFrame(frame), 2).tolist() == [0, 1]


@pytest.mark.parametrize(
    "cells", [[2, None, 1], [2.5, None, 1.0], [Decimal(2), None, Decimal(1)], [True, None, False]]
)
def test_each_kind_of_number_may_be_missing(make, cells):
    frame = make({"cost": cells}) if make is not pd.DataFrame else make({"cost": cells}).convert_dtypes()
    assert ranks(frame, objectives="cost", invalid="worst").tolist() == [2, 3, 1]
    assert ranks(frame, objectives="cost", invalid="drop").tolist() == [2, 0, 1]
    with pytest.raises(ValueError, match="row 1 of column 'cost' is nan"):
        ranks(frame, objectives="cost")


def test_float16_is_numeric():
    assert prune(FRAME.astype("float16"), 3).tolist() == prune(POINTS.astype("f2"), 3).tolist()


@pytest.mark.parametrize(
    "labels", [["a", None, "a", None], [2**60 + 1, 2**60, 2**60 + 1, None], [0.5, np.nan, 0.5, np.nan]]
)
def test_groups_go_by_exact_labels_and_missing_ones_form_a_group(make, labels):
    frame = make({"cost": [1, 2, 3, 4], "run": pd.array(labels) if make is pd.DataFrame else labels})
    assert ranks(frame, by="run").tolist() == [1, 1, 2, 1 if labels[1] == 2**60 else 2]


@pytest.mark.parametrize(
    "by", [[7, 8, 7, 8], list("abab"), np.array([0.5, 1, 0.5, 1]), pl.Series([1, 2, 1, 2])]
)
def test_by_may_hold_a_label_for_each_row(by):
    assert ranks([[1], [2], [3], [4]], by=by).tolist() == [1, 1, 2, 2]


@pytest.mark.parametrize(
    "maximize",
    [
        "gain",
        ["gain"],
        {"gain"},
        {"gain": True},
        [False, True],
        FRAME.columns[1:],
        pd.Series({"gain": True, "cost": False}),
        pd.Series([False, True]),
    ],
)
def test_every_way_to_give_a_direction(maximize):
    assert prune(FRAME, None, maximize=maximize, dominated="drop").tolist() == [0, 1, 2, 4, 5]


@pytest.mark.parametrize("function", [prune, knnprune_cli.prune])
@pytest.mark.parametrize(
    ("name", "values", "measure"),
    [
        ("maximize", [False, True], "hv"),
        ("weights", [1, 9], "asf"),
        ("target", [10, 4], "asf"),
        ("ref_point", [30, 0], "hv"),
        ("epsilon", [100, 3], "fps"),
    ],
)
def test_labels_are_matched_to_the_columns(function, name, values, measure):
    def kept(given):
        return function(
            FRAME, 4 if name == "epsilon" else 2, measure, **{"maximize": [False, True], name: given}
        ).tolist()

    backwards = pd.Series(values, BOTH)[::-1]
    assert kept(backwards) == kept(backwards.to_dict()) == kept(values) != kept(values[::-1])
    for labels in (["cost", "mass"], ["cost", "cost"]):
        with pytest.raises(ValueError, match=f"^{name} has values for 'cost', '"):
            kept(pd.Series(values, labels))


def test_labels_of_whole_numbers_are_matched_too():
    frame = pd.DataFrame(POINTS, columns=[1, 0])
    assert prune(frame, None, maximize=pd.Series([True, False]), dominated="drop").tolist() == [0, 1, 2, 4, 5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"maximize": "mass"}, "maximize names 'mass', but the objectives are 'cost', 'gain'"),
        ({"maximize": [0, 1]}, "maximize must be one bool"),
        ({"maximize": {"gain": "yes"}}, "maximize must be one bool"),
        ({"log": "Cost"}, "log names 'Cost'"),
        ({"objectives": []}, "at least one column"),
        ({"objectives": ["cost", "cost"]}, "twice"),
        ({"objectives": [True, False]}, "objectives names True"),
        ({"by": "run"}, "by names 'run'"),
        ({"by": [1, 2]}, "for each of the 6 rows"),
        ({"objectives": {"cost": "min", "gain": "max"}}, "not a dict"),
        ({"objectives": {"cost", "gain"}}, "a set has no order"),
        ({"violation": FRAME.cost - 30}, "comes from 'cost', which would be an objective too"),
        ({"violation": np.ma.masked_less(np.arange(6), 1)}, "masked"),
        ({"by": pl.col("cost")}, "by names"),
        ({"data": FRAME[[]]}, "at least one column"),
        ({"data": POINTS[:2], "violation": [1, 0]}, "could be columns, or values"),
        ({"data": [], "n": -3}, "n must be"),
        ({"violation": FRAME.cost[::-1]}, "another index"),
        ({"violation": np.full(6, np.nan)}, "violation is missing in row 0"),
        ({"violation": np.array(list("abcdef"))}, "real numbers"),
        ({"invalid": "ignore"}, "one of error, drop, worst"),
        ({"refine": "no"}, "refine must be True or False"),
        ({"unique": "False"}, "unique must be True or False"),
        *[({"n": n}, "n must be") for n in ("0%", "101%", "10", "ten%", 0.1)],
        ({"measure": "hv", "ref_point": {"cost": 50}}, "ref_point has values for 'cost', but"),
        ({"measure": "hv", "ref_point": 0, "log": "gain"}, "ref_point must be above 0 for 'gain'"),
        ({"data": FRAME - 2, "log": True}, "row 0 of column 'gain' is -1, which has no logarithm"),
        ({"data": pl.LazyFrame(COLUMNS)}, "collect it first"),
        ({"data": "front.csv"}, "shape"),
    ],
)
def test_bad_input_raises_a_value_error_that_names_no_flag_and_can_be_pickled(arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        prune(**{"data": FRAME, "n": 3} | arguments)
    assert "--" not in str(caught.value)
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def test_an_empty_input_gives_an_empty_result(make):
    for data in ([], np.empty((0, 2)), make({"cost": [], "gain": []})):
        options = {"maximize": [False, True]}
        assert len(select(data, "10%", "hv", dominated="rank", epsilon=1, **options)) == 0
        assert ranks(data, **options).shape == crowding(data, **options).shape == (0,)
        assert (stats(data, **options).rows, stats(data, against=POINTS).igd) == (0, None)


def test_the_public_names():
    assert sorted(knnprune.__all__) == ["Archive", "Stats", "crowding", "prune", "ranks", "select", "stats"]
    assert all(callable(getattr(knnprune, name)) for name in knnprune.__all__)


def test_it_loads_nothing_heavier_than_numpy():
    code = "import sys; from knnprune import *; prune([[0], [1], [2]], 2); print(*sys.modules)"
    loaded = {
        name.split(".")[0]
        for name in subprocess.check_output([sys.executable, "-c", code], text=True).split()
    }
    assert "numpy" in loaded
    assert not loaded & {"knnprune_cli", "moocore", "narwhals", "pandas", "pyarrow", "rich", "typer"}


def test_a_list_holds_names_unless_it_has_a_value_for_each_row():
    wide = np.column_stack([POINTS, COLUMNS["1"], np.zeros(6)])
    assert prune(wide, None, violation=[2, 3]).tolist() == [0, 1, 2, 5]
    for by in (list("xyxyxy"), pd.Index([0, 1] * 3), pd.Series([2**60, 2**60 + 1] * 3, dtype="Int64")):
        assert ranks(FRAME, by=by).tolist() == [1, 1, 2, 2, 3, 3]


def test_values_for_each_row_may_be_missing():
    for violation in (
        [0, None, 0, 1, 0, 0],
        pd.Series([False, None, False, True, False, False], dtype="boolean"),
    ):
        assert prune(FRAME, None, violation=violation, invalid="drop").tolist() == [0, 2, 4, 5]


def test_a_row_of_a_frame_can_be_the_target():
    target = pd.DataFrame(COLUMNS).iloc[3][BOTH]  # It holds objects, as the row has text too.
    assert prune(FRAME, 1, "asf", target=target).tolist() == prune(FRAME, 1, "asf", target=[25, 2.5]).tolist()


def test_columns_may_be_named_by_tuples_and_an_array_takes_a_series_by_its_labels():
    frame = FRAME.set_axis(pd.MultiIndex.from_product([["f"], [1, 2]]), axis=1)
    expected = ranks(POINTS, maximize=[False, True]).tolist()
    assert ranks(frame, maximize=[("f", 2)]).tolist() == expected
    assert ranks(POINTS, maximize=pd.Series({1: True, 0: False})).tolist() == expected


def test_select_takes_the_text_that_polars_gives_to_arrow():
    table = pa.table(pl.DataFrame(COLUMNS))
    assert select(table, 2, objectives=BOTH).equals(pa.concat_tables([table[:1], table[5:]]))


def test_an_archive_refuses_labels_that_it_cannot_match():
    archive = knnprune.Archive()
    with pytest.raises(ValueError, match="another index"):
        archive.add(FRAME[::-1], violation=pd.Series(COLUMNS["1"]))
    archive.add([1, 2])
    with pytest.raises(ValueError, match="no names to match"):
        archive.add({"b": 0, "a": 3})
