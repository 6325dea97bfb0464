"""PlatEMO's results."""

from pathlib import Path

import numpy as np
import pytest
from matio.utils.matclass import MatlabOpaque, MatlabOpaqueArray

from knnprune_cli.errors import KnnpruneError
from tests.formats.matlab_files import F, X, cells, from_mat_with_objects, from_npz, mat_with_objects
from tests.samples import FRONT, cut


def population(objectives, classname="SOLUTION"):
    """Its second solution is infeasible."""
    solutions = [
        MatlabOpaque(
            {"dec": x[None], "obj": f[None], "con": np.array([[g]]), "add": np.empty((0, 0))}, classname
        )
        for x, f, g in zip(X, objectives, [0.0, 0.5, -1.0, 0.0], strict=False)
    ]
    return MatlabOpaqueArray(cells(*solutions), classname) if len(solutions) > 1 else solutions[0]


def result(*populations, version="v7", **others):
    generations = [cells(np.array([[100.0 * at]]), each) for at, each in enumerate(populations, 1)]
    metric = {"runtime": 1.5, "IGD": np.ones((len(populations), 2))}
    return mat_with_objects(version, result=np.vstack(generations), metric=metric, **others)


@pytest.mark.parametrize(("classname", "version"), [("SOLUTION", "v7"), ("INDIVIDUAL", "v7.3")])
def test_each_generation_is_a_set(read, classname, version):
    solutions = read(result(population(F[:1] + 1, classname), population(F, classname), version=version))
    assert (solutions.objectives, solutions.guessed) == (("f1", "f2"), False)
    assert (solutions.points[1:].tolist(), solutions.set_numbers().tolist()) == (FRONT, [0, 1, 1, 1, 1])
    assert cut(solutions, [2]).decode().split() == [
        "f1,f2,x1,x2,x3,g1,evaluations",
        "2.0,30.5,3.0,4.0,5.0,0.5,200",
    ]


def test_a_constraint_is_broken_above_zero(read):
    assert read(result(population(F)), infeasible="drop").all_row_numbers().tolist() == [0, 2, 3]


def test_it_is_written_back_as_a_result_without_stale_metrics(read):
    solutions, warnings = read(result(population(F + 2), population(F + 1), population(F))), []
    data = cut(solutions, [1, 8, 11], to="mat", warn=warnings.append)
    written = from_mat_with_objects(data)
    assert [each.item() for each in written["result"][:, 0]] == [100, 300]
    assert (written["result"][1, 1].classname, written["result"][1, 1].shape) == ("SOLUTION", (1, 2))
    assert written["metric"].dtype.names == ("runtime",)
    assert ["'metric.IGD'" in warning for warning in warnings] == [True]
    assert cut(read(data)) == cut(solutions, [1, 8, 11])


def test_as_npz_it_has_a_matrix_for_each_property(read):
    arrays = from_npz(cut(read(result(population(F))), [0, 2], to="npz"))
    assert (arrays["obj"].tolist(), arrays["dec"].tolist()) == (F[[0, 2]].tolist(), X[[0, 2]].tolist())


def test_a_matrix_beside_the_result_can_be_meant(read):
    data = result(population(F), front=F[:3] + 1)
    assert read(data).points.tolist() == (F[:3] + 1).tolist()
    assert read(data, table="result").points.tolist() == FRONT


def test_objectives_of_unequal_number_are_refused(read):
    with pytest.raises(KnnpruneError, match="different numbers of them"):
        read(result(population(F), population(X)))


def test_a_folder_of_runs_needs_no_flags(knnprune):
    Path("Data").mkdir()
    for run in (1, 2):
        Path(f"Data/NSGAII_{run}.mat").write_bytes(result(population(F + run)))
    knnprune("batch Data -n 3 --out-dir small -j 1")
    assert [len(Path(f"small/NSGAII_{run}.csv").read_text().split()) for run in (1, 2)] == [4, 4]
    by_name = knnprune("stats Data/NSGAII_1.mat Data/NSGAII_2.mat").out
    assert knnprune("stats Data").out.replace("\\", "/") == by_name
