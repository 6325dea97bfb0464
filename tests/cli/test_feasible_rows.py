"""--where, --infeasible and --log through the commands, and Optuna's exports against Optuna."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

from tests.support import read_report, write_csv

TRIALS = "number,values_0,values_1,system_attrs_constraints,state\n" + "".join(
    f"{at},{point},{constraint},COMPLETE\n"
    for at, (point, constraint) in enumerate(
        [("0,0", "[7]"), ("1,9", "[-1]"), ("4,4", "[0]"), ("9,1", "[-2]")]
    )
)


@pytest.mark.parametrize(
    ("flags", "rows", "said"),
    [
        ("", [0, 1, 2, 3], "warning: 1 row is infeasible"),
        ("--dominated drop", [1, 2, 3], "1 infeasible row left out"),
        ("--dominated rank", [1, 2, 3], "1 infeasible row left out"),
        ("--infeasible drop", [1, 2, 3], "1 infeasible row left out"),
        ("--dominated drop --infeasible keep", [0], None),
        ("--where 'number>0'", [1, 2, 3], None),
        ("--where 'number==0' --dominated drop", [], "warning: 1 infeasible row left out, and none is left"),
    ],
)
def test_infeasible_rows(knnprune, flags, rows, said):
    outcome = knnprune(f"prune -n 4 --indices {flags}", stdin=TRIALS.encode())
    assert outcome.numbers == rows
    assert said in outcome.err if said else "infeasible" not in outcome.err


def test_every_command_takes_the_flags(knnprune):
    Path("in.csv").write_text(TRIALS)
    flags = "--infeasible drop --where 'values_0<9' --log values_1"
    assert json.loads(knnprune(f"stats in.csv --json {flags}").out)[0]["rows"] == 2
    assert "1 row left out by --where" in knnprune(f"compare in.csv -n 2 {flags}").err
    knnprune(f"batch in.csv -n 4 --out-dir out --report report -j 1 {flags}")
    assert read_report("report")["in.csv"]["rows_out"] == 2


def test_indices_and_companions_count_every_row(knnprune):
    Path("in.csv").write_text("f1,f2,status\nx,,failed\n1,9,ok\n0,0,late\n9,1,ok\n")
    Path("x.txt").write_text("10\n11\n12\n13\n")
    outcome = knnprune("prune in.csv -n 9 --indices --where status==ok --companion x.txt=y.txt")
    assert (outcome.numbers, Path("y.txt").read_text()) == ([1, 3], "11\n13\n")
    assert "2 rows left out by --where" in outcome.err


def test_log_spaces_by_decades_and_writes_the_same_values(knnprune):
    write_csv("in.csv", np.c_[10.0 ** -np.arange(9), np.arange(9)], "error,size")
    lines = Path("in.csv").read_text().splitlines()
    assert knnprune("prune in.csv -n 3 --log error").out.splitlines() == [lines[at] for at in (0, 1, 5, 9)]


@pytest.mark.parametrize("style", ["sampler", "named"])
def test_the_optuna_recipe_gives_its_best_trials(knnprune, style):
    import optuna

    def constraints(trial):
        return np.float64(0.4 - trial.params["x"]), trial.params["y"] - 0.8

    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
        if trial.number % 9 == 4:
            raise optuna.TrialPruned
        if trial.number % 9 == 7:
            return np.nan, np.nan
        for name, value in zip("ab", constraints(trial), strict=True) if style == "named" else ():
            trial.set_constraint(name, float(value))
        return round(x + y, 1), round(x * y, 1)

    if style == "named" and not hasattr(optuna.Trial, "set_constraint"):
        pytest.skip("needs Optuna 5")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        sampler = optuna.samplers.NSGAIISampler(
            seed=1, constraints_func=None if style == "named" else constraints
        )
        study = optuna.create_study(directions=["minimize", "maximize"], sampler=sampler)
        study.optimize(objective, n_trials=45)
    study.trials_dataframe().to_csv("flat.csv")
    study.trials_dataframe().to_csv("german.csv", sep=";", decimal=",")
    study.trials_dataframe().to_parquet("flat.parquet")
    study.trials_dataframe(multi_index=True).to_csv("nested.csv")
    study.trials_dataframe(multi_index=True).to_csv("bare.csv", index=False)

    best = [trial.number for trial in study.best_trials]
    recipe = "-n 100% --dominated drop --maximize values_1 --indices"
    for name in ("flat.csv", "german.csv", "flat.parquet", "nested.csv", "bare.csv"):
        assert knnprune(f"prune {name} {recipe}").numbers == best
    assert knnprune(f"prune flat.csv {recipe} --infeasible keep").numbers != best
