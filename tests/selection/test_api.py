"""`knnprune_cli.prune` as a caller meets it: any array in, clear errors, no side effects."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import knnprune_cli
from knnprune.selection.options import MEASURES, SPREAD_MEASURES
from knnprune_cli import prune

from .shapes import sphere

POINTS = np.random.default_rng(0).integers(0, 120, (150, 3)).astype(float)


def read_only(points):
    points = points.copy()
    points.flags.writeable = False
    return points


def unaligned(points):
    return np.frombuffer(b"\0" + points.tobytes(), offset=1).reshape(points.shape)


LAYOUTS = {
    "list": np.ndarray.tolist,
    "fortran": np.asfortranarray,
    "strided": lambda points: points.repeat(2, axis=0).repeat(2, axis=1)[::2, ::2],
    "reversed": lambda points: points[::-1].copy()[::-1],
    "read-only": read_only,
    "unaligned": unaligned,
    "nothing masked": np.ma.masked_invalid,
    **{dtype: lambda points, dtype=dtype: points.astype(dtype) for dtype in ("f4", ">f8", "i1", "u8", "O")},
}


@pytest.mark.parametrize("measure", SPREAD_MEASURES)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("refine", [False, True])
def test_layout_and_dtype_do_not_matter(measure, layout, refine):
    expected = prune(POINTS, 20, measure, refine=refine)
    assert np.array_equal(prune(LAYOUTS[layout](POINTS), 20, measure, refine=refine), expected)


@pytest.mark.parametrize("measure", SPREAD_MEASURES)
@pytest.mark.parametrize("search", ["enns", "kdtree"])
def test_points_are_left_alone(measure, search):
    points = POINTS.copy()
    prune(points, 5, measure, search=search, refine=True)
    assert np.array_equal(points, POINTS)


@pytest.mark.parametrize("rows", [0, 1, 4])
def test_few_rows_are_all_kept(rows):
    kept = prune(np.zeros((rows, 2)), np.int8(4))
    assert kept.tolist() == list(range(rows))
    assert kept.dtype == np.intp


def test_products_that_overflow_keep_their_order():
    points = np.random.default_rng(0).integers(0, 2, (260, 250)).astype(float)
    points = np.vstack([points, np.where(np.arange(250) < 2, 0.5, points[100]), points[-1]])
    # Row 261 is a copy, and rows 100 and 260 are by far the closest pair.
    assert set(range(262)) - set(prune(points, 260).tolist()) in ({100, 261}, {260, 261})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [[0, 1], [2, np.nan]]}, "row 1 of column 1 is nan"),
        ({"points": [[-np.inf, 1]]}, "row 0 of column 0 is -inf"),
        ({"points": [[None, 1]]}, "finite"),
        ({"points": [1, 2, 3]}, "shape"),
        ({"points": np.zeros((3, 0))}, "shape"),
        ({"points": [[1, 2], [3]]}, "shape"),
        ({"points": [["1", "2"]]}, "real numbers"),
        ({"points": [[1j, 2]]}, "real numbers"),
        ({"points": [[{}, 2]]}, "real numbers"),
        ({"points": [[10**400, 2]]}, "real numbers"),
        ({"points": np.ma.masked_equal([[1, 2]], 2)}, "masked"),
        *[({"n": n}, "n must be") for n in (0, -1, 2.5, "3", True)],
        *[({"threads": threads}, "threads must be") for threads in (0, 1.5)],
        ({"measure": "3nn"}, "one of mnn, 2nn, cd, pcd, fps"),
        ({"dominated": "no"}, "one of keep, drop, rank"),
        ({"dominated": "drop", "points": [[0, 0], [1, np.inf]]}, "row 1 of column 1 is inf"),
        ({"extremes": "all"}, "one of both, best, none"),
        ({"extremes": "both", "measure": "cd"}, "extremes does not apply to cd"),
        ({"refine": True, "measure": "igd+"}, "refine does not apply to igd"),
        ({"ref_point": 1.1}, "ref_point does not apply to mnn, only to hv"),
        *[({"ref_point": each, "measure": "hv"}, "ref_point must") for each in ([1, 2], np.nan, "1", [])],
        *[({"maximize": each}, "maximize must") for each in ([True, False], [0, 1, 0], "all", None)],
        ({"search": "octree"}, "one of auto, enns, kdtree"),
    ],
)
def test_bad_input_raises_value_error(arguments, message):
    with pytest.raises(ValueError, match=message):
        prune(**{"points": POINTS, "n": 5, **arguments})


@pytest.mark.parametrize("cells", [["a", "b"], ["1", "x"], np.array(["2020", "2021"], "M8[s]")])
def test_a_column_that_is_not_numeric_is_named(cells):
    import pandas as pd

    with pytest.raises(ValueError, match="column 'label' is not numeric"):
        prune(pd.DataFrame({"cost": [1.0, 2.0], "mask": [2, 1], "label": cells}), 1)


def test_text_that_spells_numbers_counts_as_numbers():
    import pandas as pd

    frame = pd.DataFrame({"cost": [0.0, 1, 2, 3], "mass": ["9", "8.5", "4", "0"]})
    assert prune(frame, 3).tolist() == prune(frame.astype(float), 3).tolist()


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("dominated", ["drop", "rank"])
def test_maximizing_is_minimizing_the_negative(measure, dominated):
    points = np.random.default_rng(0).random((60, 3))
    turned = prune(points * [1, -1, 1], 9, measure, maximize=[False, True, False], dominated=dominated)
    assert turned.tolist() == prune(points, 9, measure, dominated=dominated).tolist()


def test_dominated_rows_and_the_reference_point():
    points = [[0, 10], [4, 4], [10, 0], [5, 5], [20, 20]]
    assert prune(points, 4, dominated="drop").tolist() == [0, 1, 2]
    assert prune(points, 4, dominated="rank").tolist() == [0, 1, 2, 3]
    assert prune(points, 4, dominated="drop", maximize=True).tolist() == [4]
    assert prune(points, 1, "hv", ref_point=11).tolist() == [1]
    assert prune(points, 1, "hv", ref_point=[5, 100]).tolist() == [0]
    assert prune(np.zeros((0, 2)), 1, dominated="rank").tolist() == []


def test_concurrent_calls_do_not_disturb_each_other():
    points = sphere(np.random.default_rng(0), 6000, 3)
    cases = [(measure, n) for measure in SPREAD_MEASURES for n in (30, 900)]

    def keep(case):
        return prune(points, case[1], case[0], threads=2, refine=case[1] == 30).tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(keep, cases)) == [keep(case) for case in cases]


def test_prune_is_the_only_public_name():
    assert knnprune_cli.__all__ == ["prune"]
    assert "prune" in dir(knnprune_cli)
    assert not hasattr(knnprune_cli, "select_rows")


def test_using_it_loads_no_command_line_library():
    code = "import sys, knnprune_cli; knnprune_cli.prune([[0], [1], [2]], 2); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"typer", "pyarrow", "rich", "moocore"} & set(loaded)
