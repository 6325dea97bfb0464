"""The paper's Tables 1 and 2, with our figures beside theirs."""

from collections.abc import Sequence
from statistics import fmean

from knnprune.arrays import Floats

from ..timing import print_header, print_row
from .published import PUBLISHED, Published
from .quality import hypervolume, max_spread, mean_and_deviation, spacing
from .runner import Runner
from .trial import GDE3_MEASURES, Optimizer, Outcome, Trial, as_in_paper

OPTIMIZERS: tuple[Optimizer, ...] = ("NSGA-II", *GDE3_MEASURES, "SPEA2")
TITLES = (
    "problem",
    "method",
    "runs",
    "1000 S",
    "paper",
    "off by",
    "D",
    "paper",
    "HV",
    "paper",
    "pruning (s)",
    "paper",
)


def report(runner: Runner, problems: Sequence[str], runs: int, pymoo_runs: int) -> None:
    print_header(*TITLES)
    for problem in problems:
        for optimizer in OPTIMIZERS:
            trial = as_in_paper(problem, optimizer)
            if outcomes := runner.outcomes(trial, runs if optimizer in GDE3_MEASURES else pymoo_runs):
                print_row(compare(trial, outcomes))


def compare(trial: Trial, outcomes: Sequence[Outcome]) -> list[str]:
    """A row of the table. Runs that ended in one point have no spacing: they are counted, not averaged."""
    paper = PUBLISHED[trial.problem, trial.optimizer]
    spread_out = [outcome for outcome in outcomes if max_spread(outcome.front) > 0]
    collapsed = len(outcomes) - len(spread_out)
    method = f"GDE3 {trial.optimizer}" if trial.optimizer in GDE3_MEASURES else trial.optimizer
    labels = [
        trial.problem,
        method,
        f"{len(spread_out)}" + (f" (+{collapsed} collapsed)" if collapsed else ""),
    ]
    if not spread_out:
        return labels
    fronts = [outcome.front for outcome in spread_out]
    return [
        *labels,
        *compare_spacing(fronts, paper),
        f"{fmean(map(max_spread, fronts)):.3f}",
        f"{paper.max_spread:.3f}",
        f"{fmean(hypervolume(front, trial.problem) for front in fronts):#.5g}",
        f"{paper.hypervolume:#.5g}",
        f"{fmean(outcome.pruning_seconds for outcome in spread_out):.2f}",
        "-" if paper.pruning_seconds is None else f"{paper.pruning_seconds:.2f}",
    ]


def compare_spacing(fronts: Sequence[Floats], paper: Published) -> list[str]:
    spacings = [spacing(front) for front in fronts]
    error = round(fmean(spacings) / paper.spacing * 100) - 100
    return [mean_and_deviation(spacings), paper.spacing_in_thousandths(), f"{error:+d}%"]
