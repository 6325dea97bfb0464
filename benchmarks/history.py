"""How quick is `stats --cumulative` on an Optuna log, beside Optuna's own hypervolume history?

python -m benchmarks.history [--trials N] [--only REGEX] [--timeout SECONDS]

Ours is the whole command, which reads the CSV, finds every statistic and prints JSON. Optuna's is a script
that loads the pickled study and finds the values of `plot_hypervolume_history`, without drawing them.
The time of that last call alone is shown too. The searches are on DTLZ2 with three objectives.
"""

import argparse
import json
import pickle
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from knnprune.arrays import Floats

from .fronts import make_front
from .timing import KNNPRUNE, duration, print_header, print_row

OBJECTIVES = 3
REF_POINT = 3.5
POPULATION = 100
OPTUNA_SCRIPT = f"""
import json, pickle, sys, time, numpy
from optuna.visualization._hypervolume_history import _get_hypervolume_history_info
study = pickle.load(open(sys.argv[1], "rb"))
start = time.perf_counter()
values = _get_hypervolume_history_info(study, numpy.full({OBJECTIVES}, {REF_POINT})).values
print(json.dumps([values, time.perf_counter() - start]))
"""


def random_search(trials: int) -> Floats:
    from pymoo.problems import get_problem

    problem = get_problem("dtlz2", n_obj=OBJECTIVES)
    return np.asarray(problem.evaluate(np.random.default_rng(0).random((trials, problem.n_var))))


def nsga2(trials: int) -> Floats:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    offspring: list[Floats] = []
    minimize(
        get_problem("dtlz2", n_obj=OBJECTIVES),
        NSGA2(POPULATION),
        ("n_eval", trials),
        seed=1,
        callback=lambda algorithm: offspring.append(algorithm.off.get("F")),
    )
    return np.concatenate(offspring)[:trials]


SEARCHES: dict[str, Callable[[int], Floats]] = {
    "random search": random_search,
    "NSGA-II": nsga2,
    "every trial on the front": lambda trials: make_front("concave", trials, OBJECTIVES),
}


def save_study(points: Floats, log: Path, pickled: Path) -> None:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(directions=["minimize"] * OBJECTIVES)
    study.add_trials(optuna.trial.create_trial(values=values) for values in points.tolist())
    study.trials_dataframe().to_csv(log)
    pickled.write_bytes(pickle.dumps(study))


def timed_json(*command: str | Path, timeout: float | None = None) -> tuple[Any, float]:
    start = time.perf_counter()
    output = subprocess.check_output(command, timeout=timeout)
    seconds = time.perf_counter() - start
    return json.loads(output), seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--trials", type=int, default=10_000)
    parser.add_argument("--only", default="", metavar="REGEX")
    parser.add_argument("--timeout", type=float, default=30, help="seconds until Optuna is stopped")
    options = parser.parse_args()
    flags = f"--group-by number --cumulative --ref-point {REF_POINT} --json".split()
    print_header(
        "search", "final front", "knnprune", "Optuna", "speed-up", "its call alone", "largest difference"
    )
    with tempfile.TemporaryDirectory() as folder:
        log, pickled = Path(folder, "trials.csv"), Path(folder, "study.pickle")
        for name, search in SEARCHES.items():
            if not re.search(options.only, name):
                continue
            save_study(search(options.trials), log, pickled)
            lines, ours = timed_json(KNNPRUNE, "stats", log, *flags)
            ours_cells = [name, f"{lines[-1]['rows']:,}", duration(ours)]
            try:
                (values, call), theirs = timed_json(
                    sys.executable, "-c", OPTUNA_SCRIPT, pickled, timeout=options.timeout
                )
            except subprocess.TimeoutExpired:
                print_row([*ours_cells, f"stopped after {duration(options.timeout)}", "", "", ""])
                continue
            difference = np.abs(np.divide([line["hypervolume"] for line in lines], values) - 1).max()
            print_row(
                [*ours_cells, duration(theirs), f"{theirs / ours:.1f}×", duration(call), f"{difference:.0e}"]
            )


if __name__ == "__main__":
    main()
