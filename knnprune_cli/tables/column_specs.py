"""The COLS that flags take: names, globs, positions and ranges."""

import re
from fnmatch import fnmatchcase

from ..errors import UsageError
from ..printable import printable, quoted, spans
from ..shell import can_quote
from ..storage.origin import Origin
from .columns import Columns

_RANGE = re.compile(r"([0-9]{0,9})(-?)([0-9]{0,9})")
_MISREAD = re.compile(r"^-|[<>=]|^all$", re.IGNORECASE)  # as a flag, the operator of --where, or a keyword
_SYNTAX = re.compile(r"^-|[<>=,*\[]")
_NAMES_LISTED = 8
_LONGEST_SPELLING = 100


def folded(name: str) -> str:
    """Return a name without its case and padding."""
    return name.strip().casefold()


def resolve(spec: str, columns: Columns, flag: str, origin: Origin) -> list[int]:
    """Return the columns that names, globs, 1-based positions and ranges give, once each, in order."""
    try:
        return _look_up(spec, columns)
    except LookupError as miss:
        raise UsageError(origin.says(f"{flag}: {miss} (see {origin.inspect_command})")) from None


def _look_up(spec: str, columns: Columns) -> list[int]:
    terms = _split(spec, columns)
    # A position outranks a name, or -c 1 would depend on whether pandas numbered the columns.
    # But 0 is no position, so the numbers beside it are names too.
    by_position = "0" not in terms or "0" not in columns.names
    return list(dict.fromkeys(at for term in terms for at in _term(term, columns, by_position)))


def _split(spec: str, columns: Columns) -> list[str]:
    """Split a list at its commas, but not at those within a column's name.

    >>> _split("mass,cost, total,2", Columns(["cost, total", "mass"], [True] * 2))
    ['mass', 'cost, total', '2']
    """
    with_commas = {folded(name) for name in columns.names if "," in name}
    if folded(spec) in with_commas:
        return [spec.strip()]
    parts, terms = spec.split(","), []
    plain = set(map(folded, columns.names)) if with_commas else set()
    while parts:
        # Parts that mean something on their own stay apart.
        joins = with_commas and folded(parts[0]) not in plain and not _RANGE.fullmatch(parts[0].strip())
        counts = range(len(parts), 1, -1) if joins else ()
        count = next((count for count in counts if folded(",".join(parts[:count])) in with_commas), 1)
        terms.append(",".join(parts[:count]).strip())
        del parts[:count]
    return terms


def _term(term: str, columns: Columns, by_position: bool) -> list[int]:
    positions = columns.positions()
    width = len(positions)
    if not term:
        raise LookupError("a column's name is missing")
    span = _RANGE.fullmatch(term) if by_position and term != "-" else None
    if span:
        first = int(span[1] or 1) if span[2] else int(term)
        last = int(span[3] or width) if span[2] else first
        if 1 <= first <= last <= width:
            return list(range(positions[first - 1].start, positions[last - 1].stop))
    if found := _by_name(term, columns):
        return found
    if span:
        raise LookupError(f"{quoted(term)} is not within the columns 1-{width}")
    raise LookupError(f"no column is named {quoted(term)}; {_suggestion(term, columns)}")


def _by_name(term: str, columns: Columns) -> list[int]:
    if not columns.named:
        return []
    entries = [(name, [at]) for at, name in enumerate(columns.names)]
    entries += [(name, list(span)) for name, span in columns.vectors.items()]
    for spelling in (str.strip, folded, _without_comment_sign):
        same = [found for name, found in entries if spelling(name) == spelling(term)]
        if len(same) > 1:
            positions = " and ".join(str(columns.position_of(found[0])) for found in same[:_NAMES_LISTED])
            raise LookupError(f"{quoted(term)} matches the columns {positions}; give a position")
        if same:
            return same[0]
    return [at for at, name in enumerate(columns.names) if fnmatchcase(folded(name), folded(term))]


def _without_comment_sign(name: str) -> str:
    """A header behind `%` keeps the sign in its first name, as Dakota's `%eval_id` does."""
    return folded(name).lstrip("% ") or name


def _suggestion(term: str, columns: Columns) -> str:
    from difflib import get_close_matches

    if not columns.named:
        return f"the file has no header, so give positions within 1-{len(columns.names)}"
    spellings = {folded(name): name for name in [*columns.names, *columns.vectors]}
    if nearest := get_close_matches(folded(term), spellings, n=1, cutoff=0.5):
        return f"did you mean {quoted(spellings[nearest[0]])}?"
    return f"the columns are {listed(columns.names)}"


def spell(chosen: list[int], columns: Columns) -> str:
    """Return COLS that give these columns: their names where those are short and plain, else positions.

    >>> spell([0, 2, 3, 4], Columns.unnamed([True] * 5)), spell([1], Columns(["a", "b"], [True] * 2))
    ('1,3-5', 'b')
    """
    whole_lists = (name for name, span in columns.vectors.items() if len(span) > 1 and list(span) == chosen)
    names = next(whole_lists, None) or ",".join(columns.names[at].strip() for at in chosen)
    is_handy = len(names) <= _LONGEST_SPELLING and printable(names) == names and not _MISREAD.search(names)
    # A number in a list can change what the numbers beside it mean, and a repeated flag makes one list.
    is_handy = is_handy and not any(_RANGE.fullmatch(columns.names[at].strip()) for at in chosen)
    if columns.named and is_handy and can_quote(names) and resolves_to(names, columns) == chosen:
        return names
    if columns.bundles:  # A field has no position of its own, but a glob can stand for any character.
        return printable(",".join(_SYNTAX.sub("?", columns.names[at].strip()) for at in chosen))
    return ",".join(spans(at + 1 for at in chosen))


def term_for(column: int, columns: Columns) -> str:
    """Return a column's name or, if COLS would take that for another column, its position.

    >>> [term_for(at, Columns(["0", "1", "2030", "a", "a"], [True] * 5)) for at in range(5)]
    ['1', '2', '2030', '4', '5']
    """
    name = columns.names[column].strip()
    is_plain = columns.named and name and not _RANGE.fullmatch(name) and columns.names.count(name) == 1
    if is_plain or (name != "0" and resolves_to(name, columns) == [column]):
        return printable(name)
    return spell([column], columns)


def resolves_to(spec: str, columns: Columns) -> list[int] | None:
    try:
        return _look_up(spec, columns)
    except LookupError:
        return None


def listed(names: list[str], origin: Origin | None = None) -> str:
    """Return the first few names, for a message. With their `origin`, it says where to see the rest."""
    shown, left = ", ".join(map(quoted, names[:_NAMES_LISTED])), len(names) - _NAMES_LISTED
    if left <= 0:
        return shown
    return f"{shown} and {left:,} more" + (f" (see {origin.inspect_command})" if origin else "")


def means_all(spec: str) -> bool:
    """Tell whether the COLS of a flag for objectives stand for all of them."""
    return folded(spec) == "all"
