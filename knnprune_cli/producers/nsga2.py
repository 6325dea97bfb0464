"""Deb's NSGA-II in C, whose files start with `# of objectives = 2, # of constraints = 1, ...`."""

import re

from ..tables.columns import Violates
from .producer import Declaration, Producer, numbered

_COUNT = r"# of (objectives|constraints|real_var|bits of bin_var) = (\d{1,6})\b"
_TAIL = ("constr_violation", "rank", "crowding_distance")


class Nsga2(Producer):
    def declaration(self, comments: list[str]) -> Declaration | None:
        counts = {key: int(count) for line in comments for key, count in re.findall(_COUNT, line)}
        objectives = numbered("f", counts.get("objectives", 0))
        if not objectives:
            return None
        variables = numbered("x", counts.get("real_var", 0) + counts.get("bits of bin_var", 0))
        g = numbered("g", counts.get("constraints", 0))
        layout = [*objectives, *g, *variables, *_TAIL]
        # A constraint holds at zero and above, and the violation is the sum of those below.
        constraints: dict[str, Violates] = dict.fromkeys([*g, "constr_violation"], lambda values: values < 0)
        # The code's many descendants change the later columns, but all put the objectives first.
        return Declaration("NSGA-II", objectives, [layout], constraints=constraints, open_ended=True)
