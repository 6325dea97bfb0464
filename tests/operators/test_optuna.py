import pickle

import numpy as np
import pytest

optuna = pytest.importorskip("optuna")

from benchmarks.fronts import make_front  # noqa: E402
from knnprune import prune  # noqa: E402
from knnprune.optuna import Sampler, best_trials  # noqa: E402

DIRECTIONS = ["minimize", "maximize", "minimize"]
MAXIMIZE = [False, True, False]


def objectives(trial):
    x, y, z = (trial.suggest_float(name, 0, 1) for name in "xyz")
    return x, -y, 2 - x - y + z


def run(sampler, trials, function=objectives):
    study = optuna.create_study(directions=DIRECTIONS, sampler=sampler)
    study.optimize(function, n_trials=trials)
    return study


def parents(study, generation):
    return study.sampler.get_parent_population(study, generation)


def study_of(rows):
    study = optuna.create_study(directions=DIRECTIONS)
    study.add_trials(optuna.create_trial(values=row) for row in rows)
    return study


@pytest.mark.filterwarnings("error")
def test_the_measure_chooses_the_parents():
    study = run(Sampler(measure="mnn", population_size=12, seed=1), 25)
    kept = prune([trial.values for trial in study.trials[:24]], 12, maximize=MAXIMIZE, dominated="rank")
    assert [trial.number for trial in parents(study, 2)] == kept.tolist()


def test_infinite_and_failed_trials_are_no_parents():
    def fragile(trial):
        values = objectives(trial)
        return {0: (0, 0, np.inf), 1: (np.nan, 0, 0), 2: (0, -1e12, 0)}.get(trial.number % 8, values)

    study = run(Sampler(population_size=8, seed=1), 40, fragile)
    assert [trial.number % 8 > 2 for trial in parents(study, 3)] == [True] * 8


@pytest.mark.filterwarnings("ignore:.*constraints_func")
@pytest.mark.parametrize("by_function", [True, False])
def test_the_least_violation_wins(by_function):
    def constrained(trial):
        values = objectives(trial)
        if not by_function:
            trial.set_constraint("x", 2 - values[0])
        return values

    if not by_function and not hasattr(optuna.Trial, "set_constraint"):
        pytest.skip("needs Optuna 5")
    options = {"constraints_func": lambda trial: [2 - trial.params["x"], -5]} if by_function else {}
    study = run(Sampler(population_size=8, seed=1, **options), 17, constrained)
    largest = sorted(trial.params["x"] for trial in study.trials[:16])[8:]
    assert sorted(trial.params["x"] for trial in parents(study, 2)) == largest
    assert best_trials(study, 3) == []


def checkpoint(study):
    try:
        pickle.dumps(optuna.samplers.NSGAIISampler())
    except TypeError:
        pytest.skip("this Optuna cannot pickle its own sampler")
    return pickle.loads(pickle.dumps(study))


@pytest.mark.parametrize("pause", [lambda study: study, checkpoint])
def test_a_seeded_study_repeats(pause):
    resumed = pause(run(Sampler(population_size=8, seed=2), 20))
    resumed.optimize(objectives, n_trials=20)
    whole = run(Sampler(population_size=8, seed=2), 40)
    assert [trial.values for trial in resumed.trials] == [trial.values for trial in whole.trials]


def test_one_objective_is_optimized():
    study = optuna.create_study(direction="maximize", sampler=Sampler(population_size=4, seed=1))
    study.optimize(lambda trial: trial.suggest_float("x", 0, 1), n_trials=9)
    assert min(trial.value for trial in parents(study, 2)) == sorted(t.value for t in study.trials[:8])[4]
    assert best_trials(study, 1)[0].value == study.best_value


@pytest.mark.parametrize("measure", ["hv", "mnn", "asf"])
def test_the_short_list_is_that_of_prune(measure):
    front = make_front("concave", 40, 3)
    study = study_of((np.vstack([front, front + 1]) * [1, -1, 1]).tolist())
    assert [trial.number for trial in best_trials(study, 5, measure)] == prune(front, 5, measure).tolist()


def test_the_short_list_takes_infinite_values_last():
    study = study_of([[0, 0, np.inf], [1, 0, 2], [2, 0, 1]])
    assert [trial.number for trial in best_trials(study, 2)] == [1, 2]
    assert best_trials(study, 10) == study.best_trials


@pytest.mark.parametrize("options", [{"measure": "volume"}, {"elite_population_selection_strategy": print}])
def test_bad_options_are_refused_at_once(options):
    with pytest.raises(ValueError, match="measure"):
        Sampler(**options)
