"""The note that names `--search approximate`. The clocks and the search are made up, so nothing is timed."""

import numpy as np
import pytest

from knnprune.selection import groups
from knnprune_cli.jobs import long_search
from knnprune_cli.report.messages import note


@pytest.fixture
def run(knnprune, monkeypatch):
    """Prune with a search that seems to take so many seconds, and return the lines of stderr."""

    def call(flags="-n 10", seconds=60, rows=12_000, objectives=6, processor_share=1):
        clock = [0.0]

        def search(_points, n, _options, on_progress):
            for percent in range(1, 100):
                clock[0] += seconds / 100
                if on_progress:
                    on_progress(percent / 100)
                if percent == 20:
                    note("a fifth is done")
            return np.arange(n)

        monkeypatch.setattr(groups, "select_rows", search)
        monkeypatch.setattr(long_search, "monotonic", lambda: clock[0])
        monkeypatch.setattr(long_search, "process_time", lambda: clock[0] * processor_share)
        np.save("front.npy", np.random.default_rng(0).dirichlet(np.ones(objectives), rows))
        return knnprune(f"prune front.npy -c 1-{objectives} --indices {flags}").err.splitlines()

    return call


@pytest.mark.parametrize("flags", ["-n 10", "-n 10% -m 2nn", "-n 10 --search kdtree"])
def test_it_comes_once_and_before_the_wait(run, flags):
    first, second, *others = run(flags)
    assert "--search approximate" in first
    assert second == "a fifth is done"
    assert "approximate" not in "".join(others)


@pytest.mark.parametrize(
    "case",
    [
        {"seconds": 8},
        {"processor_share": 1e-4},  # The machine is busy, and the search is not slow.
        {"objectives": 3},
        {"rows": 8000},
        {"flags": "-n 30%"},
        {"flags": "-n 10 -m fps"},
        {"flags": "-n 10 --search approximate"},
        {"flags": "-n 10 -q"},
    ],
    ids=str,
)
def test_it_is_left_out_where_it_would_not_help_or_is_not_wanted(run, case):
    assert "approximate" not in "".join(run(**case))
