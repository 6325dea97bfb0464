"""What a column's name says of its role, whichever program wrote it. Names come `folded`, unless stated."""

import re

from .column_specs import folded

# The patterns are compiled when first used, as most runs need few of them.
_NUMBER = r"[ _.-]?(?:\d+|\[\d+\]|\(\d+\))"
_OBJECTIVE = rf"(?:f|objs?|objectives?|objective[ _]function){_NUMBER}(?: ?[(\[].*[)\]])?"
_OBJECTIVES = r"f|objs?|(?:objectives?|fitness)(?:[ _]?(?:values|vector))?"
_RESULT = r"(?:outputs?|obj|objectives?)[ _.:].+"
_VARIABLE = (
    rf"(?:x|vars?|variables?|decision[ _]?var(?:iable)?s?){_NUMBER}|params[_.].*|config[/.].+"
    r"|param[ _](?!(?:count|size|num|number|total|error)\b).+"  # common objectives
)
_ROW_LABEL = r"id|index|#|unnamed: 0(?:\.\d+)?|level_0|__index_level_\d+__"
_IDENTIFIER = r".*[a-z]I[Dd]|(?i:.*[ _.:-]id|uu?id|(?:trial|row|sample|design|solution)[ _]?(?:index|idx))"
_POOL = r"(?:run|seed|random[ _]seed|gen|generation|iter|iteration|set|nfe)(?:[ _]?id)?"
_POOLS = rf"{_POOL}|algorithm"
_RANKING = r"(?:pareto[ _])?rank|crowding[ _]?dist(?:ance)?|topsis(?:[ _]score)?|dist(?:ance)?[ _]to[ _]ideal"
_BOOKKEEPING = rf"{_POOL}|{_RANKING}|trial|number"
_VIOLATION = r"cv|(?:.*[ _])?(?:viol|violations?)(?:[ _].*|\d+)?|constraint_?violations?"
_CONSTRAINT = rf"g{_NUMBER}|(?:.*[ _])?con{_NUMBER}|(?:.*[ _])?constr(?:aints?)?(?:[ _:].*|{_NUMBER})?"
_FEASIBILITY = r"(?:.*[ _])?(?:is)?(in)?feas(?:ible|ibility)?"

_LONG_CODE = 16
_SHORTEST_PADDED_CODE = 5
_SHORTEST_BIT_STRING = 8


def is_objective(name: str) -> bool:
    """`f1`, `obj_2`, `objective 3 (kg)`"""
    return re.fullmatch(_OBJECTIVE, name) is not None


def says_objectives(name: str) -> bool:
    """A vector named `f`, `objectives` or `fitness`."""
    return re.fullmatch(_OBJECTIVES, name) is not None


def may_hold_objectives(name: str) -> bool:
    return says_objectives(name) or name in ("y", "values", "costs", "scores")


def is_result(name: str) -> bool:
    """`output_cost`, `obj_mass`"""
    return re.fullmatch(_RESULT, name) is not None


def is_variable(name: str) -> bool:
    """`x1`, `var_2`, `param_rate`"""
    return re.fullmatch(_VARIABLE, name) is not None


def is_row_label(name: str) -> bool:
    """`id`, `index`, `unnamed: 0`"""
    return re.fullmatch(_ROW_LABEL, name) is not None


def is_identifier(written_name: str) -> bool:
    """
    >>> [is_identifier(name) for name in ("UserID", "trial_id", "grid", "FID")]
    [True, True, False, False]
    """
    return re.fullmatch(_IDENTIFIER, written_name.strip()) is not None


def is_bookkeeping(name: str) -> bool:
    """`run`, `generation`, `rank`, `topsis`"""
    return re.fullmatch(_BOOKKEEPING, name) is not None


def tells_runs_apart(name: str) -> bool:
    """`run`, `seed`, `generation`"""
    return re.fullmatch(_POOLS, name) is not None


def is_violation(name: str) -> bool:
    """`cv`, `total_violation`: an amount, of either sign."""
    return re.fullmatch(_VIOLATION, name) is not None


def feasible_if(name: str) -> bool | None:
    """Return what marks a feasible row in a column such as `is_feasible`; `None` for any other.

    >>> feasible_if("is_feasible"), feasible_if("infeasible"), feasible_if("cost")
    (True, False, None)
    """
    match = re.fullmatch(_FEASIBILITY, name)
    return None if match is None else not match[1]


def is_constraint(name: str) -> bool:
    """`g1`, `constraint_2`, `cv`, `is_feasible`"""
    return re.fullmatch(_CONSTRAINT, name) is not None or is_violation(name) or feasible_if(name) is not None


def is_equality(name: str) -> bool:
    """Tell whether a constraint must be zero, as Dakota's `nln_eq_con_1` must."""
    return re.search(r"(?<![a-z])eq(?:uality)?(?![a-z])", name) is not None


def are_codes(cells: list[str]) -> bool:
    """Tell whether some cells of a column are digits that stand for no amount.

    >>> [are_codes(cells) for cells in (["0110", "1001"], ["00713", "12004"], ["9" * 30, "1" * 25])]
    [True, True, True]
    >>> [are_codes(cells) for cells in (["07", "12"], ["110000", "101001"])]
    [False, False]
    """
    if not cells or not all(map(str.isdigit, cells)):
        return False
    shortest, longest = min(map(len, cells)), max(map(len, cells))
    if all(cell.endswith("000") and cell[0] != "0" for cell in cells):
        return False
    if shortest != longest:
        return shortest > _LONG_CODE + 2
    are_bits = not "".join(cells).strip("01")
    if longest > 1 and any(cell[0] == "0" for cell in cells):
        return are_bits or longest >= _SHORTEST_PADDED_CODE
    return longest >= (_SHORTEST_BIT_STRING if are_bits else _LONG_CODE)


def is_objective_name(name: str) -> bool:
    """Tell whether a name, as written, is like `f1`, `obj_2` or `Objective 3 (kg)`."""
    return is_objective(folded(name))
