import copy
import pickle
import pickletools
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knnprune import Archive, prune, running_front
from tests.support import dominated_by_definition, sphere

LARGEST = np.finfo(float).max


@pytest.fixture
def short_memory(monkeypatch):
    monkeypatch.setattr(running_front, "LEAST_REMEMBERED", 20)


def converging(rows, objectives=3):
    distances = np.random.default_rng(0).exponential(np.geomspace(1, 0.01, rows))
    return sphere(rows, objectives) * (1 + distances[:, None])


def filled(log, batch_rows=50, **options):
    archive = Archive(**options)
    for start in range(0, len(log), batch_rows):
        batch = log[start : start + batch_rows]
        archive.add(batch, row=start + np.arange(len(batch)))
    return archive


def contents(archive):
    return {name: values.tolist() for name, values in archive.data().items()}


@settings(max_examples=60, deadline=None)
@given(st.integers(0, 2**32), st.integers(1, 4), st.lists(st.integers(0, 25), min_size=1, max_size=6))
def test_it_holds_the_distinct_front_of_the_good_rows_however_they_were_cut(seed, objectives, sizes):
    random = np.random.default_rng(seed)
    values, shares = [-LARGEST, -0.0, 0, 1, 2, LARGEST, np.nan, -np.inf], np.array([1, 5, 5, 9, 9, 2, 1, 1])
    log = random.choice(values, (sum(sizes), objectives), p=shares / shares.sum())
    violations = random.choice([-1, 0, 0, 0, 0, 0, 1e-300, np.nan], (len(log), 2))
    maximize = random.random(objectives) < 0.5
    archive = Archive(maximize=maximize)
    for rows in np.split(np.arange(len(log)), np.cumsum(sizes)):
        entered = archive.add(log[rows], violation=violations[rows], row=rows)
        if len(rows):
            good = np.flatnonzero(np.isfinite(log).all(axis=1) & (violations <= 0).all(axis=1))
            good = good[good <= rows[-1]]
            good = good[np.sort(np.unique(log[good], axis=0, return_index=True)[1])]
            front = good[~dominated_by_definition(np.where(maximize, -log[good], log[good]))]
            assert archive.data("row").tolist() == front.tolist()
            assert np.array_equal(archive.points, log[front])
            assert (len(archive), entered.tolist()) == (len(front), np.isin(rows, front).tolist())


@pytest.mark.parametrize("batch_rows", [1, 70, 3000])
@pytest.mark.parametrize("epsilon", [None, 0.05, [0.5, 0.1, 0.02]])
def test_it_keeps_what_one_prune_of_the_log_keeps(batch_rows, epsilon):
    log = converging(1500) * [1, -1, 1]
    options = {"maximize": [False, True, False], "epsilon": epsilon}
    archive = filled(log, batch_rows, **options)
    for n, measure in [(None, "mnn"), (12, "mnn"), ("20%", "cd"), (3, "hv"), (1, "asf")]:
        expected = prune(log, n, measure, dominated="drop", **options)
        assert archive.prune(n, measure).data("row").tolist() == expected.tolist()


def test_the_earliest_of_equally_good_rows_keeps_its_box():
    archive = Archive(epsilon=1)
    entered = [archive.add(row).item() for row in ([0.5, 0.25], [0.25, 0.5], [0.5, 0.25], [0.25, 0.25])]
    assert (entered, archive.points.tolist()) == ([True, False, False, True], [[0.25, 0.25]])


def test_a_batch_of_failed_rows_fills_no_box():
    assert Archive(epsilon=1).add([[np.nan, 0], [0, 0]], violation=[0, 1]).tolist() == [False, False]


def test_a_pruned_archive_has_the_same_settings_and_a_life_of_its_own():
    log = -sphere(60)
    archive = filled(log, maximize=True, measure="fps")
    pruned = archive.prune(5)
    assert pruned.data("row").tolist() == prune(log, 5, "fps").tolist()
    assert pruned.add([1, 1, 1], row=60).all()
    assert (len(pruned), len(archive)) == (1, 60)
    assert archive.prune(1, "asf", weights=[9, 1, 1]).data("row") == prune(
        log, 1, "asf", maximize=True, weights=[9, 1, 1]
    )


def test_an_empty_archive_can_be_read_pruned_and_stored():
    archive = Archive(maximize=[True, False])
    assert archive.add([], x=[]).tolist() == []
    assert (len(archive), len(archive.points), archive.data(), len(archive.prune(3))) == (0, 0, {}, 0)
    archive = pickle.loads(pickle.dumps(archive))
    assert archive.add([np.nan, 1], x=[1]).tolist() == [False]
    assert contents(archive.prune(3)) == {"f_0": [], "f_1": [], "x_0": []}
    assert archive.add([[1, 1], [2, 1]], x=[[1], [2]]).tolist() == [False, True]


@pytest.mark.parametrize("options", [{}, {"measure": "hv"}, {"epsilon": 0.02}])
def test_with_a_capacity_the_mask_names_the_rows_that_stayed(options):
    log, archive = converging(600), Archive(capacity=10, **options)
    for rows in np.split(np.arange(len(log)), 20):
        entered = archive.add(log[rows], row=rows)
        assert entered.tolist() == np.isin(rows, archive.data("row")).tolist()
        assert np.array_equal(archive.points, log[archive.data("row")])
        assert len(archive) <= 10
    assert len(archive) == 10
    assert not dominated_by_definition(log)[archive.data("row")].any()


@pytest.mark.parametrize("epsilon", [None, 1])
def test_a_discarded_row_keeps_out_its_copies_and_what_it_dominates(epsilon):
    archive = Archive(capacity=3, epsilon=epsilon)
    assert archive.add([[0, 20], [20, 0], [10, 10], [1, 19]]).tolist() == [True, True, True, False]
    assert archive.add([[10, -1]]).all()  # There is room again.
    for each in (archive, pickle.loads(pickle.dumps(archive))):
        assert each.add([[1, 19], [1.5, 19.5], [5, 19]]).tolist() == [False] * 3
        assert each.add([5, 18]).all()


@pytest.mark.parametrize(("capacity", "improvement"), [(5, 0), (None, 1)])
@pytest.mark.usefixtures("short_memory")
def test_memory_does_not_grow_with_the_log(capacity, improvement):
    archive, rows = Archive(capacity=capacity), np.split(sphere(30_000), 100)
    archive.add(rows[0], x=np.zeros((300, 10)))
    tracemalloc.start()
    for generation, batch in enumerate(rows):
        archive.add(batch - improvement * generation, x=np.zeros((300, 10)))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 400_000  # The log has 3 MB.


def test_fields_keep_their_values():
    archive = Archive()
    archive.add([0, 3], x=[1, 2], name="a", params={"rate": 1}, run=7)
    archive.add(
        [[1, 2], [2, 1]], x=np.array([[0.5, 1], [2, 3]]), name=["longer", 5], params=[{}, None], run=8
    )
    assert pd.DataFrame(archive.data()).to_dict("list") == {
        **{"f_0": [0, 1, 2], "f_1": [3, 2, 1], "x_0": [1, 0.5, 2], "x_1": [2, 1, 3]},
        **{"name": ["a", "longer", 5], "params": [{"rate": 1}, {}, None], "run": [7, 8, 8]},
    }
    assert archive.data("x").tolist() == [[1, 2], [0.5, 1], [2, 3]]
    with pytest.raises(ValueError, match="no field 'y'; its fields are 'x', 'name'"):
        archive.data("y")


def test_large_whole_numbers_are_not_rounded():
    archive, seeds = Archive(), [2**63 - 1, 2**63 + 1, -1]
    for at, seed in enumerate(seeds):
        archive.add([at, -at], seed=seed)
    assert archive.data("seed").tolist() == seeds


def test_it_shares_no_memory_with_the_caller():
    archive, points, x = Archive(), np.eye(2), np.eye(2)
    archive.add(points, x=x)
    for array in (points, x, archive.points, archive.data("x"), *archive.data().values()):
        array[:] = 9
    assert archive.points.tolist() == archive.data("x").tolist() == np.eye(2).tolist()


def test_named_objectives_are_matched_by_name():
    archive = Archive(maximize="gain", epsilon={"gain": 0.5, "cost": 0.1})
    archive.add(pd.DataFrame({"cost": [1, 2], "gain": [1, 0]}))
    archive.add(pd.DataFrame({"gain": [3], "cost": [2]}))
    archive = pickle.loads(pickle.dumps(archive))
    archive.add({"gain": 5, "cost": 3})
    archive.add(pd.Series({"gain": 7, "cost": 4}))
    archive.add([5, 9])
    assert contents(archive) == {"cost": [1, 2, 3, 4, 5], "gain": [1, 3, 5, 7, 9]}
    assert contents(archive.prune(1, "asf", target={"gain": 7, "cost": 4})) == {"cost": [4], "gain": [7]}
    with pytest.raises(
        ValueError, match="has the columns 'cost', 'loss', but the archive has 'cost', 'gain'"
    ):
        archive.add({"cost": 0, "loss": 0})


@pytest.mark.parametrize(
    ("points", "arguments", "message"),
    [
        ([0, 0, 0], {"x": [1, 2]}, "3 objectives, but the archive has 2"),
        ([[0, 0], [0]], {"x": 1}, "points must have the same number of values"),
        (["a", "b"], {"x": [1, 2]}, "real numbers"),
        ([0j, 0j], {"x": [1, 2]}, "real numbers"),
        (None, {"x": [1, 2]}, "shape"),
        (np.zeros((1, 1, 2)), {"x": [[1, 2]]}, "shape"),
        (np.ma.array([0, 0], mask=[True, False]), {"x": [1, 2]}, "masked"),
        ([0, 0], {}, "fields of these rows are none, but those of the archive are 'x'"),
        ([0, 0], {"x": [1, 2], "y": 1}, "fields of these rows are 'x', 'y'"),
        ([0, 0], {"x": [1, 2, 3]}, r"x has the shape \(3,\) in each row, not \(2,\)"),
        ([[0, 0]], {"x": [[1, 2]] * 2}, "x must have one entry for each of the 1 rows, not 2"),
        ([0, 0], {"x": np.zeros(2, "datetime64[s]")}, "x holds datetime64"),
        ([[0, 0]], {"x": [[1, 2]], "violation": [0, 0]}, "violation must have one entry"),
        ([0, 0], {"x": [1, 2], "violation": "none"}, "violation must hold real numbers"),
        ([[0, 0], [1e20, 0]], {"x": np.eye(2)}, "epsilon is too small"),
    ],
)
def test_a_bad_batch_changes_nothing(points, arguments, message):
    archive = Archive(epsilon=1e-300)
    archive.add([1, 1], x=[3, 4])
    with pytest.raises(ValueError, match=message):
        archive.add(points, **arguments)
    assert contents(archive) == {"f_0": [1], "f_1": [1], "x_0": [3], "x_1": [4]}
    assert archive.add([0.5, 2], x=[0, 0]).all()


def test_a_bad_first_batch_fixes_no_layout():
    archive = Archive(maximize=[True, False])
    with pytest.raises(ValueError, match="maximize must be"):
        archive.add([1, 2, 3], y=1)
    with pytest.raises(ValueError, match="several columns would have the name 'x_0'"):
        archive.add([1, 2], x=[1], x_0=1)
    assert archive.add([1, 2]).all()


@pytest.mark.parametrize("options", [{"capacity": 0}, {"capacity": 2.5}, {"measure": "best"}, {"epsilon": 0}])
def test_bad_settings_are_refused_at_once(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        Archive(**options)


def test_an_interrupted_batch_leaves_the_earlier_rows(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    archive = filled(sphere(5), capacity=5)
    before = contents(archive)
    with monkeypatch.context() as patch:
        patch.setattr(running_front, "select_rows", interrupt)
        with pytest.raises(KeyboardInterrupt):
            archive.add(sphere(50) / 2, row=0)
    assert contents(archive) == before
    assert archive.add(sphere(50) / 2, row=0).sum() == 5


def test_threads_can_add_at_once():
    log, archive = converging(8000), Archive()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda rows: archive.add(log[rows], row=rows), np.split(np.arange(len(log)), 200)))
    assert sorted(archive.data("row")) == prune(log, None, dominated="drop").tolist()


@pytest.mark.parametrize("options", [{}, {"capacity": 4}, {"epsilon": 0.05, "capacity": 4}])
@pytest.mark.parametrize("duplicate", [copy.copy, lambda archive: pickle.loads(pickle.dumps(archive))])
@pytest.mark.usefixtures("short_memory")
def test_a_stored_archive_goes_on_as_the_original_does(options, duplicate):
    log = converging(4000)
    original = filled(log[:2500], **options)
    stored = duplicate(original)
    for batch in np.split(log[2500:], 30):
        assert np.array_equal(stored.add(batch, row=-1), original.add(batch, row=-1))
    assert contents(stored) == contents(original)


def test_a_pickle_names_nothing_of_ours_but_the_class():
    stored = pickle.dumps(filled(converging(100), capacity=5, epsilon=0.01), protocol=2)
    names = {name for code, name, _ in pickletools.genops(stored) if code.name == "GLOBAL"}
    assert {name for name in names if "knnprune" in name} == {"knnprune.archive Archive"}


def test_the_first_version_of_the_state_loads():
    """Users have stored such states. Never change this one; add a test for each new version."""
    archive = Archive.__new__(Archive)
    state = {
        "version": 1,
        "settings": {"maximize": (False, True), "capacity": 3, "measure": "mnn", "epsilon": None},
        "objectives": ("cost", "gain"),
        "points": np.array([[1.0, 1], [3, 3]]),
        "fields": {"trial": np.array([4, 9])},
        "discarded": np.array([[2.0, -2]]),
    }
    archive.__setstate__(state)
    assert archive.add([[2.1, 1.9], [4, 4]], trial=[10, 11]).tolist() == [False, True]
    assert contents(archive) == {"cost": [1, 3, 4], "gain": [1, 3, 4], "trial": [4, 9, 11]}
    with pytest.raises(ValueError, match="later version"):
        archive.__setstate__(state | {"version": 2})
