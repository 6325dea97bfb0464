"""The page of text that `inspect` prints. The commands come last, where a long page leaves the eye."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...detection.from_names import Role
from ...flag_names import Flag, Short
from ...jobs.inspect.counting import Count
from ...jobs.inspect.profiles import Profile
from ...jobs.inspect.run import Front, Inspection
from ...jobs.reading import refusal_of
from ...printable import plural, spans
from ...remarks import texts_of
from ..layout import INDENT, Column, Screen, pad, shortened, width_of
from .commands import command_line

_BARS, _ASCII_BARS = " ▁▂▃▄▅▆▇█", " .:-=+*%#"
_LEAST_RANGE_WIDTH = 14
_FAULTS_SHOWN, _OBJECTIVES_NAMED = 3, 8

Section = tuple[str, list[str]]


def sections_of(inspection: Inspection, screen: Screen) -> list[Section]:
    """Return the headings, each with its lines."""
    sections = {
        screen.shown(inspection.table.origin.label): _reading(inspection, screen),
        "Tables": _tables(inspection, screen),
        "Columns": _columns(inspection, screen),
        "Roles": _roles(inspection, screen),
        "Rows": _rows(inspection, screen),
        "Commands to paste": _commands(inspection, screen),
    }
    return [(heading, lines) for heading, each in sections.items() if (lines := list(each))]


def _reading(inspection: Inspection, screen: Screen) -> Iterator[str]:
    table, facts = inspection.table, inspection.how_read()
    size = f"{plural(table.row_count, 'row')}, {plural(len(table.columns.names), 'column')}"
    if (sets := len(table.set_starts())) > 1:
        size += f", {sets:,} sets"
    yield from screen.definitions(
        [
            ("format", facts.pop("workbook", "text" if table.format_name == "blanks" else table.format_name)),
            *facts.items(),
            ("size", size),
            *(
                (kind, _without_file(text, inspection))
                for kind in ("note", "warning")
                for text in texts_of(inspection.remarks, kind)
            ),
        ]
    )


def _without_file(message: str, inspection: Inspection) -> str:
    """The page is about one file, so a message needs neither its name nor the way to this page."""
    origin = inspection.table.origin
    name = origin.says("").removesuffix(": ")
    message = message.replace(f" (see {origin.inspect_command})", "")
    return message.removeprefix(f"{name}: ").removeprefix(f"{name}, ")


def _tables(inspection: Inspection, screen: Screen) -> Iterator[str]:
    tables = inspection.tables
    if len(tables) == 1 and tables[0].name in ("", "."):
        return
    mark = "likeliest" if inspection.is_ambiguous else "taken"
    columns = [
        Column("name", [screen.shown(each.name) for each in tables]),
        Column("rows", [f"{each.rows:,}" for each in tables], True),
        Column("columns", [f"{each.columns:,}" for each in tables], True),
        Column("", [mark if inspection.is_chosen(each) else "" for each in tables]),
    ]
    yield from screen.table(columns, indent=INDENT)
    if inspection.is_ambiguous:
        yield ""
        yield from screen.paragraph(f"It is not clear which table to read, so prune needs {Flag.TABLE} NAME.")


def _columns(inspection: Inspection, screen: Screen) -> Iterator[str]:
    table, profiles = inspection.table, inspection.profiles
    if not profiles:
        return
    names = (
        [screen.shown(name) for name in table.columns.names] if table.columns.named else [""] * len(profiles)
    )
    bars = _BARS if screen.can_show(_BARS) else _ASCII_BARS
    figures = [
        Column("type", [each.kind for each in profiles]),
        Column("range", _ranges(profiles, screen)),
        Column("distinct", [f"{each.distinct:,}" for each in profiles], True),
        Column("empty", [f"{each.empty:,}" for each in profiles], True),
        Column("bad", [f"{each.bad:,}" if each.bad else "" for each in profiles], True),
        Column("spread", [_histogram(each, bars) for each in profiles]),
    ]
    yield from screen.table(
        [
            Column("#", list(map(str, inspection.positions)), True),
            Column("name" if table.columns.named else "", names),
            *(each for each in figures if table.row_count and any(each.cells)),
            Column("role", [_role_name(role, inspection) for role in inspection.roles]),
        ],
        names_at=1,
        indent=INDENT,
    )
    faulty = [(each.first_bad_row, at) for at, each in enumerate(profiles) if each.first_bad_row is not None]
    if faulty:
        yield ""
        faults = dict.fromkeys(
            _without_file(table.fault(*cell), inspection) for cell in sorted(faulty)[:_FAULTS_SHOWN]
        )
        yield from screen.definitions([("bad cell", fault) for fault in faults])


def _ranges(profiles: Sequence[Profile], screen: Screen) -> list[str]:
    """Align the limits of numbers on the dots between them. Other columns show their commonest values."""
    limits = {at: _limits(*each.limits) for at, each in enumerate(profiles) if each.limits}
    low_width = max((len(texts[0]) for texts in limits.values()), default=0)
    cells = {at: "..".join([pad(low, low_width, True), *high]) for at, (low, *high) in limits.items()}
    width = max([_LEAST_RANGE_WIDTH, *map(width_of, cells.values())])
    return [
        cells.get(at)
        or shortened(screen.shown(", ".join(cell[: 2 * width] for cell in each.commonest)), width)
        for at, each in enumerate(profiles)
    ]


def _limits(low: float, high: float) -> list[str]:
    """Write both with as many digits as tell them apart, or else one value.

    >>> _limits(2.0, 2.0), _limits(0.9217, 0.9223), _limits(0.43820124, 0.43820125)
    (['2'], ['0.9217', '0.9223'], ['~0.438'])
    """
    for digits in (3, 4, 5):
        if _brief(low, digits) != _brief(high, digits):
            return [_brief(low, digits), _brief(high, digits)]
    return ["~" * (low < high) + _brief(low, 3)]


def _brief(value: float, digits: int) -> str:
    """
    >>> [_brief(value, 3) for value in (0.5, -12.345, 4280.4, 1234567.0, 0.00123456, 1.5e-7)]
    ['0.5', '-12.3', '4280', '1.23e6', '0.00123', '1.5e-7']
    """
    if 10 ** (digits - 1) <= abs(value) < 1e6:
        return f"{value:.0f}"
    if value == 0 or 0.001 <= abs(value) < 1e6:
        return f"{value:z.{digits}g}"
    leading, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(leading):g}e{int(exponent)}"


def _histogram(profile: Profile, bars: str) -> str:
    """Only a bin without rows is blank. Words that never repeat have no spread to show."""
    highest = max(profile.histogram, default=0)
    if profile.distinct < 2 or (profile.limits is None and highest < 2):
        return ""
    return "".join(bars[math.ceil((len(bars) - 1) * count / highest)] for count in profile.histogram)


def _roles(inspection: Inspection, screen: Screen) -> Iterator[str]:
    positions: dict[Role, list[int]] = defaultdict(list)
    for role, position in zip(inspection.roles, inspection.positions, strict=True):
        positions[role].append(position)
    by_importance = sorted(positions, key=lambda role: (role.name != "objective", role.name == "other"))
    lines = [
        (_role_name(role, inspection), f"{_spans(positions[role])}: {role.reason}") for role in by_importance
    ]
    if constant := _constant_objectives(inspection):
        lines.append(("constant", f"{_spans(constant)}: only one value, so no trade-off"))
    yield from screen.definitions(lines)


def _constant_objectives(inspection: Inspection) -> list[int]:
    columns = zip(inspection.positions, inspection.roles, inspection.profiles, strict=True)
    return [
        position
        for position, role, profile in columns
        if role.name == "objective" and profile.distinct == 1 and inspection.table.row_count > 1
    ]


def _role_name(role: Role, inspection: Inspection) -> str:
    is_guessed = role.name == "objective" and inspection.front is not None and inspection.front.is_guessed
    return role.name + "?" * is_guessed


def _spans(positions: list[int]) -> str:
    distinct = sorted(set(positions))
    return f"column{'s' if len(distinct) > 1 else ''} {', '.join(spans(distinct))}"


def _rows(inspection: Inspection, screen: Screen) -> Iterator[str]:
    table, rows, front, reading = (
        inspection.table,
        inspection.rows,
        inspection.front,
        inspection.settings.reading,
    )
    counts = [(table.row_count, "in the table")]
    if rows.finished < table.row_count:
        counts.append((rows.finished, "finished"))
    if reading.where:
        counts.append((rows.passing, f"passing {Flag.WHERE}"))
    if rows.feasible < rows.passing or table.columns.constraints:
        counts.append((rows.feasible, "feasible by the file's constraints"))
    if front is not None:
        if front.valid < (rows.passing if reading.infeasible == "keep" else rows.feasible):
            remark = (
                ""
                if reading.invalid != "error"
                else f" (without {Flag.INVALID} drop, prune stops at the others)"
            )
            counts.append((front.valid, f"with a usable number in every objective{remark}"))
        among = f", of a sample of {front.counted.among:,}," if front.counted.is_sample else ""
        within = " within their groups" if reading.group_by or reading.per_set else ""
        counts.append(
            (front.counted.nondominated, f"non-dominated{within}{among} in {_goals(front, inspection)}")
        )
    yield from screen.definitions([(f"{count:,}", text) for count, text in counts], is_right_aligned=True)
    if inspection.refusal:
        yield ""
        yield from screen.paragraph(
            _without_file(inspection.refusal, inspection), f"{INDENT}prune would stop: "
        )


def _goals(front: Front, inspection: Inspection) -> str:
    if len(front.objectives) > _OBJECTIVES_NAMED or not inspection.table.columns.named:
        directions = f"{sum(front.maximize)} maximized" if any(front.maximize) else "all minimized"
        return f"the {plural(len(front.objectives), 'objective')}, {directions}"
    goals = zip(front.objectives, front.maximize, strict=True)
    return ", ".join(f"{name} ({'max' if is_maximized else 'min'})" for name, is_maximized in goals)


def _commands(inspection: Inspection, screen: Screen) -> Iterator[str]:
    suggestions, path = inspection.suggestions, inspection.table.origin.path
    if not suggestions:
        yield from screen.paragraph(_why_none(inspection))
        return
    remarks = []
    if not suggestions[0].is_sure:
        remarks.append(
            f"The values cannot tell which columns are the objectives, so check each {Short.OBJECTIVES}."
        )
    if path == "-":
        remarks.append("Pipe the same rows into the command.")
    if remarks:
        yield from screen.paragraph(" ".join(remarks))
    for number, each in enumerate(suggestions, 1):
        if remarks or number > 1:
            yield ""
        # As a comment, the text does no harm if it is pasted along.
        text = " ".join([_share(each.counted), *each.reasons])
        for line in screen._replace(width=screen.width - len("# ")).paragraph(text):
            yield f"{INDENT}# {line.lstrip()}"
        # A command is never broken, so that it can be copied whole in any shell.
        yield INDENT + command_line(path, each, screen.encoding)


def _share(count: Count) -> str:
    rows = f"a sample of {count.among:,} rows" if count.is_sample else plural(count.among, "row")
    return f"{count.nondominated:,} of {rows} {'is' if count.nondominated == 1 else 'are'} non-dominated."


def _why_none(inspection: Inspection) -> str:
    if refusal_of(inspection.table, inspection.settings.reading):
        return "None, as prune would stop for the reason above."
    if not inspection.rows.feasible:
        return "None, as there are no rows to choose from."
    return f"None, as no columns could be the objectives. Name them with {Short.OBJECTIVES} COLS."
