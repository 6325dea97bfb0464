"""Which columns are the objectives, by flag, name or type, and what the others are. The first rule wins."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import islice, takewhile
from typing import Literal, NamedTuple

from ..errors import UsageError
from ..flag_names import Flag, Short
from ..printable import plural
from ..producers import PRODUCERS
from ..remarks import Remark
from ..storage.origin import Origin
from ..tables import roles
from ..tables.column_specs import folded, listed
from ..tables.columns import TRANSPOSE_ADVICE, Columns
from .words import is_maximized

MAX_OBJECTIVES = 100
_INPUT = r"inputs?[ _.:](.+)"
_CONSUMED = r"(?:power|current|energy|noise|tokens)(?![a-z])"
_ANNOTATIONS = {"kept", "front", "nearest_kept"}  # what --annotate adds
_BY_NAME = "named like objectives"
_BY_TYPE = "a guess, only because they are numeric"
_FIRST_OF_TOO_MANY = 20


class Chosen(NamedTuple):
    columns: list[int]
    guessed: bool = False
    """Whether they were taken only for being numeric."""
    reason: str = ""
    """The rule that took them, as `inspect` shows it."""
    remarks: tuple[Remark, ...] = ()


class Role(NamedTuple):
    """What a column is taken for, and why."""

    name: Literal["objective", "constraint", "variable", "label", "group", "other"]
    reason: str


def choose_objectives(
    columns: Columns, named: Sequence[int] | None, reserved: list[int], origin: Origin, is_auto: bool = False
) -> Chosen:
    """Return the objectives, none of them `reserved`. For `-c auto`, a guess holds all that may be one."""
    free = {at: folded(name) for at, name in enumerate(columns.names) if at not in reserved}
    if named is not None:
        if chosen := [at for at in named if at in free]:
            return Chosen(chosen, reason=f"named by {Short.OBJECTIVES}")
        raise UsageError(
            origin.says(f"{Flag.OBJECTIVES} names only columns that {Flag.GROUP_BY} already uses")
        )
    # The fields of a struct are often metadata, so plain columns come first.
    bundled = {at for name in columns.bundles for at in columns.vectors[name]}
    plain = {at: name for at, name in free.items() if at not in bundled}
    if chosen := [at for at in columns.declared if at in free]:
        return Chosen(chosen, reason="declared by the file")
    if chosen := _by_name(columns, plain) or _vector(columns, free, roles.says_objectives):
        return Chosen(chosen, reason=_BY_NAME)
    if len(candidates := _candidates(columns, plain)) < 2:
        if chosen := _by_name(columns, free):
            return Chosen(chosen, reason=_BY_NAME)
        candidates = _candidates(columns, free)
    return _by_prefix(columns, candidates) or _by_type(columns, candidates, origin, is_auto)


def numeric_candidates(columns: Columns) -> list[int]:
    """Return the columns that could be objectives, whatever the rules on names would prefer."""
    return _candidates(columns, {at: folded(name) for at, name in enumerate(columns.names)})


def searchable(numeric: list[int]) -> list[int]:
    """Of too many columns, keep the ends: the objectives stand before the variables or behind them."""
    if len(numeric) <= MAX_OBJECTIVES:
        return numeric
    return numeric[:_FIRST_OF_TOO_MANY] + numeric[_FIRST_OF_TOO_MANY - MAX_OBJECTIVES :]


def check_count(objectives: list[int], row_count: int, origin: Origin) -> None:
    if len(objectives) > MAX_OBJECTIVES:
        advice = f"choose fewer with {Flag.OBJECTIVES} (see {origin.inspect_command})"
        advice += f", or try {Short.OBJECTIVES} auto"
        advice += f"; {TRANSPOSE_ADVICE}" if row_count < len(objectives) else ""
        raise origin.error(f"has {len(objectives):,} objectives, and the limit is {MAX_OBJECTIVES}; {advice}")


def _by_name(columns: Columns, free: dict[int, str]) -> list[int]:
    produced = [[at for at in producer.objectives(columns) if at in free] for producer in PRODUCERS]
    numbered = [at for at, name in free.items() if roles.is_objective(name)]
    vector = _vector(columns, free, roles.may_hold_objectives)
    return next((found for found in (*produced, numbered, vector) if len(found) > 1), [])


def _vector(columns: Columns, free: dict[int, str], is_named_so: Callable[[str], bool]) -> list[int]:
    """Return the numbers of the one vector that has such a name."""
    spans = [span for name, span in columns.vectors.items() if is_named_so(folded(name))]
    found = [
        numbers for span in spans if (numbers := [at for at in span if at in free and columns.numeric[at]])
    ]
    return found[0] if len(found) == 1 and len(found[0]) > 1 else []


def _candidates(columns: Columns, free: dict[int, str]) -> list[int]:
    """Return the numeric columns but for row labels and, where two others remain, codes and variables."""
    labels, codes, variables = _other_roles(columns, free).values()
    chosen = [at for at in free if columns.numeric[at] and at not in labels]
    for unlikely in (codes, variables):
        if len(others := [at for at in chosen if at not in unlikely]) > 1:
            chosen = others
    return chosen


def _other_roles(columns: Columns, free: dict[int, str]) -> dict[Role, set[int]]:
    """Return the row labels, the codes and the variables. `free` holds the folded names of the columns."""
    labels = columns.labels | {at for at, name in free.items() if roles.is_row_label(name)}
    labels |= _unnamed_first_column(columns)
    if _ANNOTATIONS.issubset(free.values()):
        labels |= {at for at, name in free.items() if name in _ANNOTATIONS}
    codes = {at for at in free if _is_code(columns, at)}
    variables = {at for at, name in free.items() if roles.is_variable(name)} | _inputs_among(free)
    variables.update(*(producer.variables(columns) for producer in PRODUCERS))
    return {
        Role("label", "an index, or other data that is only copied with its row"): labels,
        Role("label", "an identifier, by its name or its digits"): codes,
        Role("variable", "named like a decision variable"): variables,
    }


def _is_code(columns: Columns, column: int) -> bool:
    """Tell whether its name or its digits mark an identifier. `accuracy_id` and a long `flops` are none."""
    name = columns.names[column]
    return (column in columns.codes or roles.is_identifier(name)) and is_maximized(name) is None


def _unnamed_first_column(columns: Columns) -> set[int]:
    """Find the index that pandas writes. In Markdown it follows the empty cell before the first `|`."""
    unnamed = takewhile(lambda at: not columns.names[at].strip(), range(len(columns.names)))
    return set(islice((at for at in unnamed if columns.numeric[at]), 1))


def _by_prefix(columns: Columns, candidates: list[int]) -> Chosen | None:
    """Take `output_a` and `output_b`, unless a column such as `cost` shows that the prefix marks no role."""
    results = [at for at in candidates if roles.is_result(folded(columns.names[at]))]
    others = set(candidates).difference(results)
    if len(results) > 1 and all(is_maximized(columns.names[at]) is None for at in others):
        return Chosen(results, reason="named like outputs")
    return None


def _by_type(columns: Columns, chosen: list[int], origin: Origin, is_auto: bool) -> Chosen:
    vectors = _vectors_among(columns, chosen)
    in_vectors = {at for span in vectors.values() for at in span}
    scalars = [at for at in chosen if at not in in_vectors]
    if len(scalars) < 2 and len(vectors) > 1:
        if is_auto:
            return Chosen(chosen, guessed=True, reason=_BY_TYPE)
        raise origin.error(
            f"each of {listed(list(vectors))} could hold the objectives; {Flag.OBJECTIVES} takes one of"
            f" these, or columns within them: {listed([columns.names[at] for at in chosen])}"
            f" (see {origin.inspect_command})"
        )
    if is_auto and len(scalars) > 2:
        scalars = sorted([*scalars, *(at for name in unnamed_lists(columns) for at in vectors.get(name, ()))])
    chosen = scalars if len(scalars) > 1 or not vectors else next(iter(vectors.values()))
    if len(chosen) < 2:
        found = f"has {plural(len(chosen), 'numeric column')} for objectives among {listed(columns.names)}"
        remedy = f"name them with {Flag.OBJECTIVES} or, for text, check {Flag.DELIMITER} and {Flag.DECIMAL}"
        raise origin.error(f"{found}, but needs at least 2; {remedy} (see {origin.inspect_command})")
    return Chosen(chosen, guessed=True, reason=_BY_TYPE)


def unnamed_lists(columns: Columns) -> list[str]:
    """Return the lists of numbers within rows that are lists. No name says that they are not objectives."""
    return [
        name
        for name, span in columns.vectors.items()
        if re.fullmatch(r"column_\d+", name) and len(span) > 1 and all(columns.numeric[at] for at in span)
    ]


def _vectors_among(columns: Columns, chosen: list[int]) -> dict[str, list[int]]:
    """Return the outermost vectors, with their chosen columns. A struct of one number is no vector."""
    vectors: dict[str, list[int]] = {}
    remaining = set(chosen)
    for name, span in sorted(columns.vectors.items(), key=lambda each: (each[1].start, -len(each[1]))):
        members = sorted(remaining.intersection(span))
        remaining.difference_update(span)
        if len(members) > (name in columns.bundles):
            vectors[name] = members
    return vectors


def _inputs_among(names: dict[int, str]) -> set[int]:
    """Find the variables named like `input_width`. If the only such name is like an objective, it is one.

    >>> _inputs_among({0: "input_power", 1: "mass"}), _inputs_among({0: "input_power", 1: "input_width"})
    (set(), {0, 1})
    """
    rests = {at: match[1] for at, name in names.items() if (match := re.fullmatch(_INPUT, name))}
    is_like_an_objective = any(
        re.match(_CONSUMED, rest) or is_maximized(rest) is not None for rest in rests.values()
    )
    return set() if len(rests) == 1 and is_like_an_objective else set(rests)


def roles_of_columns(columns: Columns, chosen: Chosen | None, grouping: Collection[int]) -> list[Role]:
    """Return a role for each column. The first rule that applies wins."""
    names = {at: folded(name) for at, name in enumerate(columns.names)}
    rules: dict[Role, Collection[int]] = {
        **({Role("objective", chosen.reason): set(chosen.columns)} if chosen else {}),
        Role("group", f"named by {Flag.GROUP_BY}"): grouping,
        Role("constraint", "declared by the file"): columns.constraints,
        Role("constraint", "named like a constraint"): {at for at in names if roles.is_constraint(names[at])},
        **dict(
            reversed(_other_roles(columns, names).items())
        ),  # An array `X` is both a label and a variable.
        Role("label", "named like a run, a trial or a rank"): {
            at for at in names if roles.is_bookkeeping(names[at])
        },
        Role("other", "not numeric"): {at for at in names if not columns.numeric[at]},
    }
    rest = Role("other", f"numeric, but not chosen; {Short.OBJECTIVES} can name them")
    return [next((role for role, members in rules.items() if at in members), rest) for at in names]
