import numpy as np
import pytest

from benchmarks.paper import growth, tables
from benchmarks.paper.__main__ import main
from benchmarks.paper.assumptions import merge_twins, spacing_variant
from benchmarks.paper.quality import spacing
from benchmarks.paper.runner import OutOfTimeError, Runner
from benchmarks.paper.trial import Outcome, Trial, as_in_paper

FRONT = np.array([[0.0, 1.0], [0.25, 0.75], [1.0, 0.0]])


def test_finished_runs_are_recalled_and_missing_ones_wait_for_time(tmp_path):
    trial = Trial("ZDT1", "cd", 2, population=10, generations=5)
    first, second = Runner(tmp_path).outcomes(trial, 2)
    assert not np.array_equal(first.front, second.front)
    hurried = Runner(tmp_path, seconds=0)
    np.testing.assert_equal(hurried.outcomes(trial, 2), [first, second])
    with pytest.raises(OutOfTimeError):
        hurried.outcomes(trial, 3)


def test_a_row_has_our_figures_beside_the_papers_and_counts_collapsed_runs():
    outcomes = [Outcome(FRONT, 0.5), Outcome(FRONT[:1], 9.0)]
    assert tables.compare(as_in_paper("ZDT1", "mnn"), outcomes) == [
        *("ZDT1", "GDE3 mnn", "1 (+1 collapsed)"),
        *("471.40", "2.63 ± 0.29", "+17821%"),
        *("1.414", "1.411", "3.1875", "3.6616", "0.50", "0.23"),
    ]


def test_the_scaled_l1_variant_is_the_products_spacing():
    front = np.random.default_rng(0).random((50, 3)) * [1, 10, 100]
    assert spacing_variant(front, norm=1, scaled=True) == pytest.approx(spacing(front))


def test_only_rows_a_rounding_error_apart_are_twins():
    front = np.array([[0.3, 1.0], [0.1 + 0.2, 1.0], [0.3 + 1e-9, 1.0]])
    assert merge_twins(front).tolist() == [[0.3, 1.0], [0.300000001, 1.0]]


def test_growth_prints_each_population_and_draws(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(growth, "as_in_paper", lambda problem, measure: Trial(problem, measure, 2, 0, 20))
    growth.report(Runner(tmp_path), tmp_path / "growth.png", populations=(10, 20))
    assert capsys.readouterr().out.count("\n| 20 | ") == len(growth.PROBLEMS)
    assert (tmp_path / "growth.png").read_bytes().startswith(b"\x89PNG")


def test_the_command_says_how_to_resume(tmp_path):
    with pytest.raises(SystemExit, match="run the command again"):
        main(["--cache", str(tmp_path), "--seconds", "0"])
