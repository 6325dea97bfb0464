"""Every selection option means the same in `prune`, `batch`, `compare` and the Python function."""

import inspect

import pytest

from knnprune import prune
from knnprune.selection import groups, pruning
from knnprune.selection.options import COMPARED_MEASURES, OPTIONS, SelectionOptions
from knnprune_cli.cli.app import build_command
from knnprune_cli.flag_names import flag_name
from tests.support import sphere, write_csv


def flags_of(command):
    return {name for parameter in build_command().commands[command].params for name in parameter.opts}


def test_the_python_function_has_each_option_with_its_default():
    parameters = dict(inspect.signature(prune).parameters)
    assert set(parameters) > set(OPTIONS)
    assert all(parameters[name].default == getattr(SelectionOptions, name) for name in OPTIONS)


def test_compare_lacks_only_what_it_varies_and_what_its_measures_do_not_take():
    flags = set(map(flag_name, OPTIONS))
    assert flags <= flags_of("prune") & flags_of("batch")
    assert flags - flags_of("compare") == {"--measure", "--refine", "--weights", "--target"}


@pytest.mark.parametrize("name", [name for name in OPTIONS if name != "measure"])
def test_an_option_reaches_the_measure_from_everywhere(knnprune, monkeypatch, name):
    option, seen = OPTIONS[name], []
    measure = option.measures[0]
    value = option.choices[-1] if option.choices else (2.0, 3.0, 4.0) if option.numbers else True
    text = flag_name(name) + (" 2,3,4" if option.numbers else f" {value}" if option.choices else "")

    def select_rows(points, n, options, on_progress=None):
        seen.append((options.measure, getattr(options, name)))
        return pruning.select_rows(points, n, options, on_progress)

    monkeypatch.setattr(groups, "select_rows", select_rows)
    monkeypatch.setattr("knnprune.api.select_rows", select_rows)
    points = write_csv("a.csv", sphere(20))
    prune(points, 5, measure, **{name: value})
    knnprune(f"prune a.csv -n 5 -m {measure} {text}")
    assert seen == [(measure, value)] * 2
    if measure in COMPARED_MEASURES:
        seen.clear()
        knnprune(f"compare a.csv -n 5 {'' if name == 'refine' else text}")
        assert (measure, value) in seen


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("-n 9 --unique", {"n": 9, "unique": True}),
        ("-n 9 --epsilon 0.3", {"n": 9, "epsilon": 0.3}),
        ("--epsilon .2,.3,.4 --dominated drop", {"n": None, "epsilon": [0.2, 0.3, 0.4], "dominated": "drop"}),
    ],
)
def test_python_keeps_the_rows_of_the_command(knnprune, flags, keywords):
    points = sphere(40).round(1)
    points = write_csv("a.csv", points[[*range(6)] * 4] if "unique" in keywords else points)
    kept = prune(points, **keywords).tolist()
    assert kept == knnprune(f"prune a.csv --indices {flags}").numbers
    assert kept != prune(points, keywords["n"] or 40).tolist()


@pytest.mark.parametrize("keywords", [{"epsilon": 0}, {"epsilon": 1e-320}, {"epsilon": [1, 2]}, {"n": 0}])
def test_python_refuses_what_the_command_refuses(keywords):
    with pytest.raises(ValueError, match=f"^{next(iter(keywords))} "):
        prune(sphere(9), **{"n": 3} | keywords)
