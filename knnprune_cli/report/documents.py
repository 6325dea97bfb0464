"""The JSON that the commands write. Keys are promised: add to them, but never rename or remove one."""

import json
import math
from contextlib import suppress
from typing import Any

from knnprune.selection.statistics.distances import Statistics
from knnprune.selection.statistics.scores import volume_by_name

from ..jobs.compare import Comparison
from ..jobs.prune import Pruned
from ..jobs.stats.assessment import Assessment
from ..jobs.stats.groups import GroupName
from ..remarks import Remark


def prune_json(
    pruned: Pruned, before: Statistics, after: Statistics, seconds: dict[str, float], remarks: list[Remark]
) -> bytes:
    return _encode(
        {
            "rows_in": len(pruned.solutions.points),
            "rows_out": len(pruned.kept),
            "measure": pruned.options.measure,
            "objectives": pruned.solutions.objectives,
            "maximize": pruned.options.maximize,
            "before": before,
            "after": after,
            "seconds": seconds,
            "remarks": [remark._asdict() for remark in remarks],
        }
    )


def stats_json(assessments: list[Assessment]) -> bytes:
    return _encode([{"file": each.file, **_group(each.group), **each.by_name()} for each in assessments])


def compare_json(comparison: Comparison) -> bytes:
    return _encode(
        {
            "rows_in": len(comparison.solutions.points),
            "rows_out": len(comparison.trials[0].kept),
            "objectives": comparison.solutions.objectives,
            "maximize": comparison.candidate_set.options.maximize,
            "ref_point": comparison.ref_point,
            "results": [
                {
                    "measure": trial.options.measure,
                    "refine": trial.options.refine,
                    **trial.figures,
                    **volume_by_name(trial.hypervolume),
                    "seconds": trial.seconds,
                }
                for trial in comparison.trials
            ],
        }
    )


def _group(group: GroupName) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if group.cells is not None:
        keys["group"] = {name: _number_or_text(cell) for name, cell in group.cells.items()}
    if group.set_number is not None:
        keys["set"] = group.set_number
    return keys


def _number_or_text(cell: str) -> object:
    """Let a generation be plotted as it stands, and a code keep its zeros.

    >>> [_number_or_text(cell) for cell in ("12", "0.5", "007", "1e999", "true")]
    [12, 0.5, '007', '1e999', 'true']
    """
    with suppress(ValueError):
        number = json.loads(cell) if cell[:1] in "-0123456789" else None
        if isinstance(number, int) or (isinstance(number, float) and math.isfinite(number)):
            return number
    return cell


def _encode(document: object) -> bytes:
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()
