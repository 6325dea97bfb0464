"""The MOEA Framework, whose result files start with `# NumberOfObjectives=2` and the like."""

import re
from math import inf, isnan

from ..tables.columns import Violates
from ..tables.values.cells import to_float
from .producer import Declaration, Producer, numbered

_COUNT = r"# ?(?:NumberOf)?(Variables|Objectives|Constraints) ?= ?(\d{1,6})"
_MAXIMIZE = r"# ?Objective\.(\d{1,6})\.Definition ?= ?(?:[\w.]+\.)?Maximize\b"
_CONSTRAINT = r"# ?Constraint\.(\d{1,6})\.Definition ?= ?(.*)"
_DEFINITION = r"(?:org\.moeaframework\.core\.constraint\.)?(\w+)\((.*)\)"
_DEFAULT_DEFINITION = "Equal(0.0)"
_DEFAULT_EPSILON = 1e-10
# Each kind has an interval, which its arguments bound, and holds either within it or outside it.
_KINDS = {
    "Equal": ("at", True),
    "NotEqual": ("at", False),
    "LessThanOrEqual": ("up to", True),
    "GreaterThan": ("up to", False),
    "GreaterThanOrEqual": ("from", True),
    "LessThan": ("from", False),
    "Between": ("between", True),
    "Outside": ("between", False),
}


class MoeaFramework(Producer):
    def declaration(self, comments: list[str]) -> Declaration | None:
        counts = {match[1]: int(match[2]) for line in comments if (match := re.fullmatch(_COUNT, line))}
        f = numbered("f", counts.get("Objectives", 0))
        if not f:
            return None
        x, g = numbered("x", counts.get("Variables", 0)), numbered("g", counts.get("Constraints", 0))
        maximized = {f"f{int(match[1])}" for line in comments if (match := re.match(_MAXIMIZE, line))}
        defined = {
            f"g{int(match[1])}": match[2] for line in comments if (match := re.fullmatch(_CONSTRAINT, line))
        }
        constraints = {
            name: rule for name in g if (rule := _constraint(defined.get(name, _DEFAULT_DEFINITION)))
        }
        # In the order that the framework's own reader tries; before version 5 rows had no constraints.
        layouts = [x + f + g, f + g, x + f, f]
        # A permutation is written as 2,0,1 between the blanks.
        return Declaration(
            "MOEA Framework", f, layouts, maximized, constraints, closes_sets=True, blank_separated=True
        )


def _constraint(definition: str) -> Violates | None:
    """Read `Kind([name,] bounds [,epsilon])`. A user's own kind cannot be judged.

    >>> import numpy as np
    >>> _constraint("Between(span,1.0,2.0,0.25)")(np.array([0.5, 0.8, 3])).tolist()
    [True, False, True]
    """
    match = re.fullmatch(_DEFINITION, definition)
    if match is None or match[1] not in _KINDS:
        return None
    interval, holds_within = _KINDS[match[1]]
    bound_count = 2 if interval == "between" else 1
    arguments = [to_float(argument.strip().replace("Infinity", "inf")) for argument in match[2].split(",")]
    numbers = [number for number in arguments[-bound_count - 1 :] if not isnan(number)]
    if len(numbers) < bound_count:
        return None
    epsilon = numbers[bound_count] if len(numbers) > bound_count else _DEFAULT_EPSILON
    low = -inf if interval == "up to" else numbers[0] - epsilon
    high = inf if interval == "from" else numbers[bound_count - 1] + epsilon
    if holds_within:  # NaN breaks neither
        return lambda values: (values < low) | (values > high)
    return lambda values: (values >= low) & (values <= high)
