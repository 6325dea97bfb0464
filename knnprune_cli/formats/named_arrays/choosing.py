"""Which of a file's arrays holds the objectives, as far as names and shapes tell."""

import math
import re
from collections import Counter

from ...flag_names import Flag
from ...printable import printable, quoted
from ...shell import shell_word
from ...storage.origin import Origin
from ...tables import roles
from ...tables.choice import Candidate, choose_table
from ...tables.column_specs import folded
from .contents import Array

_SURELY_OBJECTIVES = r"f_?vals?|fx|pop_?objs?|obj_?vals?"
_HINTS_AT_OBJECTIVES = r"pf|fronts?|pareto|costs?"
_HINTS_AT_VARIABLES = r"x|xs|ps|set|vars?|variables?|decs?|decisions?|params?|parameters|positions?|inputs?"

# What a name says of an array, the likeliest to hold the objectives last.
VARIABLES, NEUTRAL, PROBABLY_OBJECTIVES, OBJECTIVES = range(4)


def choose_matrix(
    arrays: dict[str, Array], unreadable: dict[str, str], asked: str | None, origin: Origin
) -> str | None:
    """Return the array that `--table` names, or that the names point to; `None` if vectors are the table."""
    _refuse_unreadable_choice(arrays, unreadable, asked, origin)
    if asked is not None:
        return _chosen(arrays, list(arrays), asked, origin)
    main = _likeliest_matrix(arrays, origin)
    if main:
        _refuse_variables_for_objectives(main, arrays, origin)
    return main


def candidates(arrays: dict[str, Array], names: list[str]) -> list[Candidate]:
    """Return those arrays as tables to choose from, the likeliest first."""
    likeliest_first = sorted(names, key=name_rating, reverse=True)
    return [Candidate(name, len(arrays[name]), _width(arrays[name])) for name in likeliest_first]


def name_rating(name: str) -> int:
    """Rate how much a name sounds like objectives.

    >>> [name_rating(name) for name in ("result.F", "fval", "paretoFront", "data", "pareto_set", "X")]
    [3, 3, 2, 1, 0, 0]
    """
    last = name.rpartition(".")[2]
    if roles.says_objectives(folded(last)) or re.fullmatch(_SURELY_OBJECTIVES, folded(last)):
        return OBJECTIVES
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*", last)]
    if any(re.fullmatch(_HINTS_AT_VARIABLES, word) for word in words):
        return VARIABLES
    hints = f"{_HINTS_AT_OBJECTIVES}|{_SURELY_OBJECTIVES}"
    is_hinted = any(roles.may_hold_objectives(word) or re.fullmatch(hints, word) for word in words)
    return PROBABLY_OBJECTIVES if is_hinted else NEUTRAL


def is_matrix(array: Array) -> bool:
    if array.dtype.names:
        return array.ndim == 1
    return array.dtype.kind in "iuf" and array.ndim == 2 and array.shape[0] != 1 and array.shape[1] > 1


def usual_length(arrays: dict[str, Array], unreadable: dict[str, str], origin: Origin) -> int:
    """Return the length that most vectors have: with no matrix, they are the columns."""
    lengths = Counter(array.size for array in arrays.values() if _is_numeric_vector(array)).most_common(2)
    if len(lengths) == 1 or (lengths and lengths[0][1] > lengths[1][1]):
        return lengths[0][0]
    shapes = [f"{quoted(name)} is {_shape(array)}" for name, array in arrays.items()]
    problems = [f"{quoted(name)} {problem}" for name, problem in unreadable.items()]
    raise origin.error("; ".join(["holds no matrix of numbers", *[*problems, *shapes][:4]]))


def _likeliest_matrix(arrays: dict[str, Array], origin: Origin) -> str | None:
    # A front of one solution is a single row.
    names = [name for name, array in arrays.items() if is_matrix(array)] or [
        name
        for name, array in arrays.items()
        if array.ndim == 2 and array.dtype.kind in "biufc" and name_rating(name) == OBJECTIVES
    ]
    best = max(map(name_rating, names), default=VARIABLES)
    if not names or (best == VARIABLES and sum(map(_is_numeric_vector, arrays.values())) > 1):
        return None
    likeliest = [name for name in names if name_rating(name) == best]
    if len(likeliest) == 1 and (best > NEUTRAL or len({len(arrays[name]) for name in names}) == 1):
        return likeliest[0]
    return _chosen(arrays, names, None, origin)


def _chosen(arrays: dict[str, Array], names: list[str], asked: str | None, origin: Origin) -> str:
    tables = candidates(arrays, names)
    return tables[choose_table(tables, asked, origin)].name


def _refuse_unreadable_choice(
    arrays: dict[str, Array], unreadable: dict[str, str], asked: str | None, origin: Origin
) -> None:
    """If the objectives cannot be read, some other matrix must not take their place."""
    best = max([NEUTRAL, *map(name_rating, arrays)])
    for name, problem in unreadable.items():
        if folded(name) == folded(asked) if asked else name_rating(name) > best:
            raise origin.error(f"{quoted(name)} {problem}")


def _refuse_variables_for_objectives(main: str, arrays: dict[str, Array], origin: Origin) -> None:
    """Nor must `X` be pruned because `F` has one column, three axes or complex numbers."""
    if name_rating(main) > NEUTRAL:
        return
    for name, array in arrays.items():
        if name_rating(name) == OBJECTIVES and max(array.shape) > 1 and array.dtype.kind in "iufc":
            problem = f"{quoted(name)} is {_shape(array)}, and not a matrix of real objective values"
            raise origin.error(
                f"{problem}; {Flag.TABLE} {shell_word(printable(main))} reads that matrix instead"
            )


def _is_numeric_vector(array: Array) -> bool:
    return array.dtype.kind in "iuf" and array.ndim <= 2 and array.size == max(array.shape) > 1


def _width(array: Array) -> int:
    return len(array.dtype.names or ()) or math.prod(array.shape[1:])


def _shape(array: Array) -> str:
    return " × ".join(map(str, array.shape))
