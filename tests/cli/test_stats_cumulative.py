"""`stats --cumulative` and `hypervolume_ratio`."""

import json
import warnings
from pathlib import Path

import moocore
import numpy as np
import pytest

from tests.support import sphere, write_csv

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def column(outcome, name):
    return [each[name] for each in json.loads(outcome.out)]


def study_with_failed_and_infeasible_trials():
    import optuna

    def objective(trial):
        x, y, z = (trial.suggest_float(name, 0, 1) for name in "xyz")
        if trial.number % 9 == 4:
            raise optuna.TrialPruned
        if trial.number % 9 == 7:
            raise ArithmeticError
        return round(x + y, 1), x * y + z, z + 1 - x

    def constraints(trial):
        return [1.0 if trial.number < 2 else trial.params["x"] - 0.6]

    optuna.logging.set_verbosity(optuna.logging.CRITICAL)
    sampler = optuna.samplers.NSGAIISampler(population_size=20, seed=1, constraints_func=constraints)
    study = optuna.create_study(directions=["minimize", "maximize", "minimize"], sampler=sampler)
    study.optimize(objective, n_trials=90, catch=[ArithmeticError])
    return study


def test_the_history_is_optunas(knnprune):
    from optuna.visualization import plot_hypervolume_history

    with warnings.catch_warnings(action="ignore"):
        study = study_with_failed_and_infeasible_trials()
        curve = plot_hypervolume_history(study, [1.6, 0.2, 1.5]).data[0]
    trials = study.trials_dataframe()
    trials.to_csv("trials.csv")
    trials.sort_values("values_0").to_parquet("sorted.parquet")
    assert (curve.y[0], len(curve.y)) == (0, 70)

    flags = "--group-by number --cumulative --maximize values_1 --ref-point 1.6,0.2,1.5 --json"
    for name in ("trials.csv", "sorted.parquet"):
        outcome = knnprune(f"stats {name} {flags}")
        assert column(outcome, "group") == [{"number": number} for number in curve.x]
        assert column(outcome, "hypervolume") == pytest.approx(list(curve.y), rel=1e-12)
        assert ("groups-reordered" in outcome.codes) == (name == "sorted.parquet")
    assert column(knnprune(f"stats trials.csv {flags} --infeasible keep"), "hypervolume")[10] > curve.y[10]


@pytest.mark.parametrize(("objectives", "size"), [(1, 1), (2, 1), (3, 1), (3, 4), (5, 2), (3, 12)])
@pytest.mark.parametrize("flags", ["", "--log f1 --maximize f1"])
def test_a_line_is_that_of_a_file_with_the_best_rows_so_far(knnprune, objectives, size, flags):
    names = ",".join(f"f{number + 1}" for number in range(objectives))
    points = np.random.default_rng(size).integers(1, 12, (24 * size, objectives))  # with ties and copies
    write_csv("log.csv", np.c_[np.arange(len(points)) // size, points], f"step,{names}")
    write_csv("full.csv", points[::2], names)
    maximize = np.array([bool(flags), *[False] * (objectives - 1)])
    for step in range(24):
        known = np.unique(points[: (step + 1) * size], axis=0)
        write_csv(f"{step}.csv", known[moocore.is_nondominated(np.where(maximize, -known, known))], names)

    flags += f" -c {names} --against full.csv --json"
    lines = json.loads(knnprune(f"stats log.csv --group-by step --cumulative {flags}").out)
    files = json.loads(knnprune(f"stats {' '.join(f'{step}.csv' for step in range(24))} {flags}").out)
    for step, (line, file) in enumerate(zip(lines, files, strict=True)):
        assert line.pop("group") == {"step": step}
        assert list(line) == list(file)
        for name in ("objectives", "maximize", "ranges", "ref_point"):
            assert line.pop(name) == file.pop(name)
        assert line == pytest.approx(file | {"file": "log.csv"}, abs=1e-7)


def test_the_curve_does_not_fall_and_each_file_starts_anew(knnprune):
    Path("a.txt").write_text("1 3\n3 1\n\n3 3\n\n2 2\n1 3\n")
    Path("b.txt").write_text("3 3\n\n0 0\n")
    line = "stats a.txt b.txt --per-set --ref-point 4"
    assert column(knnprune(f"{line} --json"), "hypervolume") == [5, 1, 5, 1, 16]
    outcome = knnprune(f"{line} --cumulative --json")
    assert column(outcome, "hypervolume") == [5, 5, 6, 1, 16]
    assert column(outcome, "rows") == [2, 2, 3, 1, 1]
    assert column(outcome, "set") == [1, 2, 3, 1, 2]
    assert "all earlier ones" in knnprune(f"{line} --cumulative").out


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["10", "9", "", "1,5"], ["1,5", 9, 10, ""]),
        (["10", "nan", "9"], [9, 10, "nan"]),
        (["010", "009", "100"], ["009", "010", 100]),
        (["warm", "10", "cold", "9"], ["warm", 10, "cold", 9]),
    ],
)
def test_numbers_ascend_and_texts_come_as_they_appear(knnprune, cells, expected):
    Path("log.csv").write_text("step;a;b\n" + "".join(f"{cell};1,5;2,5\n" for cell in cells))
    outcome = knnprune("stats log.csv --group-by step --cumulative --json -q")
    assert [group["step"] for group in column(outcome, "group")] == expected
    assert outcome.err == ""


def test_the_first_column_decides_first(knnprune):
    Path("log.csv").write_text("phase,step,a,b\nwarm,2,1,2\ncold,1,2,1\nwarm,1,3,3\n")
    groups = column(knnprune("stats log.csv --group-by phase,step --cumulative --json"), "group")
    assert [tuple(group.values()) for group in groups] == [("warm", 1), ("warm", 2), ("cold", 1)]


def test_a_group_that_is_filtered_out_or_invalid_gets_no_line(knnprune):
    Path("log.csv").write_text("step,a,b\n1,3,3\n2,nan,1\n3,0,0\n4,2,2\n")
    outcome = knnprune("stats log.csv --group-by step --cumulative --invalid drop --where 'a>0' --json")
    assert column(outcome, "group") == [{"step": 1}, {"step": 4}]


def test_only_the_final_front_is_warned_of_for_lying_beyond_the_reference_point(knnprune):
    write_csv("log.csv", [[1, 9, 9], [2, 1, 3], [3, 3, 1]], "step,f1,f2")
    line = "stats log.csv --group-by step --cumulative --ref-point"
    assert knnprune(f"{line} 4").err == ""
    assert "1 of 2 final non-dominated rows lies at or beyond" in knnprune(f"{line} 2,4").err


@pytest.mark.parametrize("scale", [1e200, 1.7e308])
def test_volumes_beyond_float64_have_no_value(knnprune, scale):
    write_csv(
        "log.csv", np.c_[[1, 2, 3], scale * np.array([[0, 0.9], [0.9, -0.9], [-0.9, 0.5]])], "step,f1,f2"
    )
    write_csv("unit.csv", [[0, 1], [1, 0]])
    outcome = knnprune("stats log.csv --group-by step --cumulative --against all --json")
    assert column(outcome, "hypervolume")[1:] == column(outcome, "hypervolume_ratio")[1:] == [None, None]
    assert column(outcome, "igd")[-1] == 0
    far = knnprune("stats log.csv --group-by step --cumulative --against unit.csv --json")
    assert column(far, "rows") == [1, 2, 2]


def test_trials_of_many_objectives_get_exact_volumes_where_a_file_gets_an_estimate(knnprune, monkeypatch):
    monkeypatch.setattr("knnprune.selection.statistics.hypervolume._EXACT_ROWS", {4: 40})
    points = sphere(100, 4)
    write_csv("log.csv", np.c_[np.arange(100), points], "step,f1,f2,f3,f4")
    last = json.loads(knnprune("stats log.csv --group-by step --cumulative --ref-point 1.1 --json").out)[-1]
    assert not last["hypervolume_estimated"]
    assert last["hypervolume"] == pytest.approx(moocore.hypervolume(points, 1.1), rel=1e-9)


def test_a_penalty_value_is_found_though_each_trial_is_a_group(knnprune):
    write_csv("log.csv", [*([step, step, 9 - step] for step in range(9)), [9, 1e12, 1e12]], "step,f1,f2")
    assert "--where 'f1<1e12'" in knnprune("stats log.csv --group-by step --cumulative").err


def test_cumulative_needs_groups(refused):
    assert "--group-by COLS or --per-set" in refused("stats a.csv --cumulative")


def test_the_ratio_is_to_the_volume_of_full_at_the_same_point(knnprune):
    write_csv("full.csv", [[1, 30], [2, 20], [3, 10]], "cost,mass")
    write_csv("some.csv", [[20, 2]], "mass,cost")
    write_csv("better.csv", [[0, 0]], "cost,mass")
    Path("none.csv").write_text("cost,mass\n")
    line = "stats full.csv some.csv better.csv none.csv --against full.csv --ref-point 4,40"
    outcome = knnprune(f"{line} --json")
    assert column(outcome, "hypervolume_ratio") == [1, 40 / 60, 160 / 60, None]
    assert not any(column(outcome, "hypervolume_ratio_estimated"))
    assert "0.6667" in knnprune(line).out
    assert "hypervolume_ratio" not in knnprune("stats full.csv --json").out


def test_there_is_no_ratio_to_a_volume_of_zero(knnprune):
    write_csv("full.csv", [[1, 3], [3, 1]])
    write_csv("best.csv", [[0, 0]])
    outcome = knnprune("stats best.csv --against full.csv --ref-point 2 --json")
    assert (column(outcome, "hypervolume"), column(outcome, "hypervolume_ratio")) == ([4], [None])


def test_a_ratio_to_an_estimate_is_marked(knnprune, monkeypatch):
    monkeypatch.setattr("knnprune.selection.statistics.hypervolume._MOST_SAMPLES", 2**10)
    write_csv("some.csv", write_csv("full.csv", sphere(40, 10))[:5])
    (line,) = json.loads(knnprune("stats some.csv --against full.csv --json").out)
    assert (line["hypervolume_estimated"], line["hypervolume_ratio_estimated"]) == (False, True)
    assert "~ estimated" in knnprune("stats some.csv --against full.csv").out
