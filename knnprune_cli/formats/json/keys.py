"""What the name of a key says of the table or the list under it."""

import re

from ...tables.roles import says_objectives

_VARIABLES = (
    r"(?:.* )?(?:xs?|vars?|variables?|dec|decs|decisions?|params?|parameters|genes|genomes?|designs?)"
    r"(?: (?:values|vectors?|names|keys|labels))?|pareto set|ps"
)
_OBJECTIVES = r"(?:.* )?(?:f|objs?|objectives?|fitness(?:es)?)(?: (?:values|vectors?))?|fvals?"
_FRONT = r"(?:.* )?(?:pareto|non ?dominated)(?: .*)?|(?:.* )?(?:fronts?|frontier|pf)"
_REFERENCE_SET = r"(?:true|ref|reference|ideal|baseline|known) .*"
_COLUMN_NAMES = r"columns|cols|headers?|fields|objectives|metrics|(?:.* )?(?:names|keys|labels)"
_SETTINGS = (
    r"(?:.* )?(?:bounds?|limits|ranges?|config|configuration|settings|options|schema|directions)"
    r"|(?:ref|reference|ideal|nadir|utopia)(?: point)?|lb|ub|xl|xu|lower|upper|columns"
)
_HISTORY = r"(?:.* )?(?:history|convergence|trace|log)(?: .*)?"
_POSITIONS = r".+ (?:index|indices|indexes|idx)"
_COUNT = (
    r"(?:n|num|total)(?: (?:points|solutions|rows|pareto.*|front.*))?|count|(?:front|pareto) (?:size|count)"
)


def _says(pattern: str, key: str | int) -> bool:
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*|\d+", str(key))
    return re.fullmatch(pattern, " ".join(words).lower()) is not None


def names_variables(key: str | int) -> bool:
    """`X`, `pareto_set`, `decisionVariables`"""
    return _says(_VARIABLES, key)


def names_objectives(key: str | int) -> bool:
    """`F`, `objective_values`, `final_fitness`"""
    return says_objectives(str(key).lower()) or (_says(_OBJECTIVES, key) and not _says(_REFERENCE_SET, key))


def names_a_front(key: str | int) -> bool:
    """`pareto_solutions` and `finalFront`, but not `true_front` or `pareto_x`."""
    return _says(_FRONT, key) and not (_says(_REFERENCE_SET, key) or names_variables(key))


def names_points(key: str | int) -> bool:
    """Objectives, a front, or a reference set such as `true_front` or `ref_dirs`."""
    return names_objectives(key) or names_a_front(key) or _says(_REFERENCE_SET, key)


def names_columns(key: str | int) -> bool:
    """`columns`, `objective_names`"""
    return _says(_COLUMN_NAMES, key)


def names_settings(key: str | int) -> bool:
    """`bounds`, `ref_point`, `config`"""
    return _says(_SETTINGS, key)


def names_a_history(key: str | int) -> bool:
    """`hv_history`, `convergence`"""
    return _says(_HISTORY, key)


def names_positions(key: str | int) -> bool:
    """`knee_index`, `pareto_indices`"""
    return _says(_POSITIONS, key)


def names_a_count(key: str | int) -> bool:
    """`n_points`, `front_size`"""
    return _says(_COUNT, key)
