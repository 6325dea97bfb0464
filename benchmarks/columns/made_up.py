"""Made-up tables: clean fronts, fronts beside their variables, and logs that are no front."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import moocore
import numpy as np

from knnprune import prune

from ..fronts import SHAPES, Front, linear
from .table import Table

Generator = np.random.Generator
Problem = Callable[[Generator, int, int], tuple[Front, Front]]
"""Gives the variables and the objectives of so many designs."""

OBJECTIVES = (2, 3, 4, 5, 6, 8, 10, 15)
ROWS = (5, 10, 20, 50, 100, 400)
MOST_OBJECTIVES_BESIDE_VARIABLES = 8
DESIGNS = 1500
RESULTS = "cost mass time error energy risk drag stress delay water noise volume"
SETTINGS = "width height depth angle speed radius alpha beta length thickness"
PROBE_SHAPES = [*product((5, 6, 12, 16, 25), (2, 3)), (15, 8), (40, 3), (40, 14), (60, 5), (300, 3)]
PROBE_NAMES = "cost profit yield energy latency_median latency_p95 loss_a loss_b risk_limit w1 w2 width ka kb"
NSGA2_RUNS = [("zdt1", {}), ("zdt3", {}), ("kursawe", {}), ("welded_beam", {}), ("carside", {}), ("osy", {})]
NSGA2_RUNS += [("dtlz2", {"n_obj": 3}), ("dtlz2", {"n_obj": 5}), ("dtlz7", {"n_obj": 4}), ("tnk", {})]


def chained(along: Front, across: Front) -> Front:
    """The products by which DTLZ and WFG turn M - 1 positions into M objectives."""
    ones = np.ones(len(along))
    return (np.c_[ones, np.cumprod(along, axis=1)] * np.c_[across, ones])[:, ::-1]


def dtlz1(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    place = rng.random((rows, objectives - 1))
    return np.c_[place, rng.normal(0.5, 0.001, (rows, 5))], chained(place, 1 - place) / 2


def dtlz2(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    place, offsets = rng.random((rows, objectives - 1)), rng.normal(0, rng.choice([1e-4, 0.03]), (rows, 5))
    sphere = chained(np.cos(place * np.pi / 2), np.sin(place * np.pi / 2))
    return np.c_[place, 0.5 + offsets], sphere * (1 + (offsets**2).sum(axis=1, keepdims=True))


def dtlz7(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    front = SHAPES["disconnected"](rng, rows, objectives)
    return np.c_[front[:, :-1], rng.random((rows, 4)) / 100], front


def wfg1(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    place = rng.random((rows, objectives - 1))
    front = chained(1 - np.cos(place * np.pi / 2), 1 - np.sin(place * np.pi / 2))
    front[:, -1] = 1 - place[:, 0] + np.sin(10 * np.pi * place[:, 0]) / (10 * np.pi)
    return np.c_[place, rng.random((rows, 4))], front * np.arange(2, 2 * objectives + 1, 2)


def design(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    """Smooth responses to a few variables, as in engineering. Many of them agree."""
    variables = rng.random((rows, rng.integers(3, 8)))
    slopes = rng.normal(size=(variables.shape[1], objectives))
    slopes[:, :2] = np.abs(slopes[:, :2]) * [1, -1]
    responses = variables @ slopes + ((variables[:, :, None] - rng.random(slopes.shape)) ** 2).sum(axis=1)
    return variables, responses * 10 ** rng.uniform(-1, 3, objectives)


def dtlz5(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    """A curve on the sphere, whatever the number of objectives."""
    place = np.c_[rng.random(rows), np.full((rows, objectives - 2), 0.5)]
    return np.c_[place[:, 0], rng.random((rows, 6))], chained(
        *np.sin(np.pi / 2 * np.array([1 - place, place]))
    )


def lattice(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    """The points that reference directions give on a plane or a sphere."""
    steps = max(3, round(120 / objectives**1.5))
    points = np.unique(rng.multinomial(steps, linear(rng, rows, objectives)), axis=0) / steps
    return rng.random((len(points), 7)), points / np.linalg.norm(points, rng.choice([1, 2]), 1, keepdims=True)


def knapsack(rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    amounts = rng.multinomial(20, linear(rng, rows, 8))
    return amounts.astype(float), -amounts @ rng.uniform(10, 100, (8, objectives)).round()


def shape_beside_noise(shape: str, rng: Generator, rows: int, objectives: int) -> tuple[Front, Front]:
    return rng.random((rows, round(1.4 * 22 ** rng.random()))), SHAPES[shape](rng, rows, objectives)


PROBLEMS: dict[str, Problem] = {
    **{each.__name__: each for each in (dtlz1, dtlz2, dtlz5, dtlz7, wfg1, design, lattice, knapsack)},
    **{shape: partial(shape_beside_noise, shape) for shape in SHAPES.keys() - {"disconnected", "degenerate"}},
}


def made_up_tables(seed: int) -> Iterator[Table]:
    rng = np.random.default_rng(seed)
    for table in _without_names(rng, seed):
        yield _with_names(table, rng) if rng.random() < 0.25 else table


def probe_tables() -> Iterator[Table]:
    """Varied tables that are quick to make, and on which every feature takes several values."""
    rng = np.random.default_rng(0)
    for _, problem in sorted(PROBLEMS.items()):
        for rows, objectives in PROBE_SHAPES:
            variables, values = problem(rng, rows, objectives)
            values = values + rng.choice([0, 0, 0.01, 0.1]) * rng.normal(0, values.std(axis=0), values.shape)
            # An exact ratio between columns can sit on a threshold, where processors round differently.
            values = values * (1 + 1e-9 * np.arange(objectives))
            yield Table("clean", values, frozenset(range(objectives)))
            derived = [values[:, :0], -3 * values[:, 0], values[:, :2] @ [2, 1], variables[:, 0].round(1)]
            unrelated = rng.random((len(values), rng.choice([0, 2, 20, 35], p=[0.6, 0.3, 0.05, 0.05])))
            others = np.c_[variables[:, : rng.integers(6)], derived[rng.integers(len(derived))], unrelated]
            table = _side_by_side("variables", others, _blemished(values, rng), rng)
            names, width = rng.permutation(PROBE_NAMES.split()).tolist(), table.values.shape[1]
            yield table._replace(names=names[:width]) if width <= len(names) and rng.random() < 0.5 else table


def _with_names(table: Table, rng: Generator) -> Table:
    """Only some of the names say anything."""
    telling, width = rng.choice([0, 0.5, 0.8]), table.values.shape[1]
    results, settings = (iter(rng.permutation(names.split()).tolist()) for names in (RESULTS, SETTINGS))
    words = [next(results if at in table.objectives else settings, "") for at in range(width)]
    blanks = [chr(97 + at // 26) + chr(97 + at % 26) + "q" for at in range(width)]
    names = [
        word if word and rng.random() < telling else blank for word, blank in zip(words, blanks, strict=True)
    ]
    return table._replace(names=names)


def _without_names(rng: Generator, seed: int) -> Iterator[Table]:
    for _, problem in sorted(PROBLEMS.items()):
        for objectives in OBJECTIVES:
            yield from _tables_of(*problem(rng, DESIGNS, objectives), rng)
    for name, options in NSGA2_RUNS:
        yield from _tables_of(*_nsga2_population(name, options, seed), rng)
    for rows in ROWS[1:] * 20:
        log = rng.random((rows, round(3 * 10 ** rng.random())))
        derived = [log[:, :0], 3 * log[:, 0], log[:, -2:].sum(axis=1), log[:, :3].prod(axis=1)]
        log = np.c_[log, derived[rng.integers(len(derived))], rng.random((rows, rng.choice([0, 0, 2])))]
        yield Table("log", log, frozenset())


def _tables_of(variables: Front, values: Front, rng: Generator) -> Iterator[Table]:
    optimal = np.flatnonzero(moocore.is_nondominated(values))
    for rows in (count for count in ROWS if count <= len(optimal)):
        drawn = rng.choice(optimal, rows, replace=False)
        for kept in (drawn, optimal[prune(values[optimal], rows)]) if values.shape[1] > 2 else ():
            yield Table("clean", _blemished(values[kept], rng), frozenset(range(values.shape[1])))
        if values.shape[1] <= MOST_OBJECTIVES_BESIDE_VARIABLES:
            yield _side_by_side("variables", variables[drawn], _blemished(values[drawn], rng), rng)
        if len(optimal) < len(values) / 4 and rows > ROWS[0]:
            yield _side_by_side("log", variables[:rows], values[:rows], rng)


def _blemished(front: Front, rng: Generator) -> Front:
    """Now and then some objectives are maximized, or on other scales, or a few rows are dominated."""
    front = front.copy()
    if rng.random() < 0.05:
        front[: len(front) // 30] = front[len(front) - len(front) // 30 :] + front.std(axis=0) / 10
    scaling = rng.random()
    if scaling < 0.15:
        front *= 2.0 ** np.arange(front.shape[1])
    elif scaling < 0.3:
        front = (front - front.min(axis=0)) / np.maximum(np.ptp(front, axis=0), 1e-300)
    return front * rng.choice([1, 1, -1], front.shape[1]) if rng.random() < 0.08 else front


def _side_by_side(kind: str, variables: Front, values: Front, rng: Generator) -> Table:
    if rng.random() < 0.4:  # Optimal variables often crowd near a bound.
        variables = np.abs(variables) ** np.exp(rng.normal(0, 0.8, variables.shape[1]))
    if rng.random() < 0.4:
        variables = variables * 10 ** rng.uniform(0, 2, variables.shape[1] if rng.random() < 0.5 else 1)
    count, width = values.shape[1], values.shape[1] + variables.shape[1]
    first = rng.choice([width - count, 0, rng.integers(width - count + 1)], p=[0.62, 0.28, 0.1])
    places = np.arange(first, first + count)
    if rng.random() < (0.3 if count <= 3 else 0.03):
        places = np.sort(rng.choice(width, count, replace=False))
    table = np.empty((len(values), width))
    table[:, places], table[:, np.delete(np.arange(width), places)] = values, variables
    return Table(kind, table, frozenset(places.tolist()))


def _nsga2_population(name: str, options: dict[str, int], seed: int) -> tuple[Front, Front]:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    result = minimize(get_problem(name, **options), NSGA2(120), ("n_gen", 40), seed=seed)
    return result.X, result.F
