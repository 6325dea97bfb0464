"""The JSON of `inspect`. Keys are promised: add to them, but never rename or remove one."""

import json
from typing import Any

from ...jobs.inspect.commands import Suggestion
from ...jobs.inspect.counting import Count
from ...jobs.inspect.run import Inspection
from ...remarks import texts_of
from .commands import command_line, flags_of


def inspection_json(inspection: Inspection) -> bytes:
    table, front = inspection.table, inspection.front
    document = {
        "file": table.origin.path,
        "format": table.format_name,
        "reading": inspection.how_read(),
        "tables": [
            {**each._asdict(), "name": each.name or None, "chosen": inspection.is_chosen(each)}
            for each in inspection.tables
        ],
        "table_is_ambiguous": inspection.is_ambiguous,
        "rows": table.row_count,
        "sets": len(table.set_starts()),
        "columns": [_column(inspection, at) for at in range(len(inspection.profiles))],
        **inspection.rows._asdict(),
        "valid": front and front.valid,
        "objectives": front and front.objectives,
        "maximize": front and front.maximize,
        **_count(front.counted if front else None),
        "refusal": inspection.refusal,
        "notes": texts_of(inspection.remarks, "note"),
        "warnings": texts_of(inspection.remarks, "warning"),
        "suggestions": [_suggestion(table.origin.path, each) for each in inspection.suggestions],
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def _column(inspection: Inspection, column: int) -> dict[str, Any]:
    columns, profile, role = inspection.table.columns, inspection.profiles[column], inspection.roles[column]
    return {
        "position": inspection.positions[column],
        "name": columns.names[column],
        "type": profile.kind,
        "min": profile.limits and profile.limits[0],
        "max": profile.limits and profile.limits[1],
        "distinct": profile.distinct,
        "empty": profile.empty,
        "bad": profile.bad,
        "histogram": profile.histogram,
        "commonest": profile.commonest,
        "role": role.name,
        "reason": role.reason,
    }


def _suggestion(path: str, suggestion: Suggestion) -> dict[str, Any]:
    return {
        "flags": flags_of(suggestion),
        "command": command_line(path, suggestion, "utf-8"),
        "objectives": suggestion.objectives,
        "maximize": suggestion.maximize,
        **_count(suggestion.counted),
        "sure": suggestion.is_sure,
        "reason": " ".join(suggestion.reasons),
    }


def _count(count: Count | None) -> dict[str, Any]:
    if count is not None and count.is_sample:
        return {"nondominated": None, "sample": {"rows": count.among, "nondominated": count.nondominated}}
    return {"nondominated": count and count.nondominated}
