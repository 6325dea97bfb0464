"""What calamine does not tell of an xlsx sheet: its extent, errors, exact times and uncomputed formulas."""

import datetime
import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree
from zipfile import ZipFile

from .details import UNKNOWN_FORMULA, Details, Position
from .times import NumberFormat, Time, stored_time

WORKBOOK = "xl/workbook.xml"
_RELATIONS = "xl/_rels/workbook.xml.rels"
_STYLES = "xl/styles.xml"
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ />]""")
_RANGE_END = re.compile(r":([A-Z]{1,3})(\d+)$")
_FILLED_CELL = rb'<c r="(%s)(\d{1,10})"[^>/]*>'


def cells_spanned(xml: bytes) -> int:
    """Return about how many cells lie between A1 and the farthest filled ones.

    >>> cells_spanned(b'<c r="AB1"><v>1</v></c><c r="A900"><v>2</v></c><c r="ZZ999" s="1"/>')
    25200
    """
    last_start = max(xml.rfind(b'<c r="', 0, xml.rfind(b"</c>")), 0)
    last = re.compile(_FILLED_CELL % b"[A-Z]{1,3}").match(xml, last_start)
    if last is None:
        return 0
    beyond_z = {found[1] for found in re.finditer(_FILLED_CELL % b"[A-Z]{2,3}", xml)}
    return int(last[2]) * max(_column_number(letters.decode()) for letters in (last[1], *beyond_z))


def xlsx_details(container: ZipFile, sheet_name: str, times: Mapping[Position, Time]) -> Details:
    """`times` are the cells that calamine took for times. It rounds them, and drops a sign or whole days."""
    book = ElementTree.fromstring(container.read(WORKBOOK))
    xml, details = container.read(_member_of(sheet_name, book, container)), Details()
    if not times and not _ERROR_OR_FORMULA.search(xml):
        return details
    formats = _number_formats(container) if times else {}
    counts_from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
    is_stale, placeholders, has_results = _is_stale(book), {}, False
    for position, cell, formula in _with_formulas(_cells(xml)):
        kind, result = cell.get("t", "n"), cell.findtext("{*}is" if cell.get("t") == "inlineStr" else "{*}v")
        if kind == "e" and result:
            details.errors[position] = result
        elif formula and (result is None or (not result and kind not in ("str", "inlineStr"))):
            details.uncomputed[position] = formula
        elif formula and is_stale and (kind, result) in (("n", "0"), ("str", "")):
            placeholders[position] = formula
        elif formula:
            has_results = True
        if position in times and kind == "n" and result:
            number_format = formats[int(cell.get("s", 0))]
            is_duration = isinstance(times[position], datetime.timedelta)
            try:
                details.times[position] = stored_time(
                    float(result), number_format, is_duration, counts_from_1904
                )
            except OverflowError:  # beyond the years 1 to 9999
                details.times[position] = float(result)
    details.add_placeholders(placeholders, has_results)
    return details


def _is_stale(book: ElementTree.Element) -> bool:
    """Tell whether the formulas were not computed on saving. XlsxWriter then saves 0 as each result."""
    return any(
        each.get("fullCalcOnLoad") in _TRUE
        or (each.get("calcMode") == "manual" and each.get("calcOnSave") in _FALSE)
        for each in book.iterfind("{*}calcPr")
    )


def _number_formats(container: ZipFile) -> dict[int, NumberFormat]:
    """Return the format of each style."""
    styles = ElementTree.fromstring(container.read(_STYLES))
    codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.iterfind("{*}numFmts/*")}
    numbers = (each.get("numFmtId", "0") for each in styles.iterfind("{*}cellXfs/*"))
    return {style: codes.get(number) or int(number) for style, number in enumerate(numbers)}


def _with_formulas(
    cells: Iterator[tuple[Position, ElementTree.Element]],
) -> Iterator[tuple[Position, ElementTree.Element, str | None]]:
    """Add each cell's formula. That of an array stands only in the first cell of its range."""
    arrays: dict[int, tuple[int, str]] = {}  # for a column, the last row and the formula
    for (row, column), cell in cells:
        last_row, formula = arrays.get(column, (-1, None))
        if (element := cell.find("{*}f")) is not None:
            last_row, formula = row, f"={element.text}" if element.text else UNKNOWN_FORMULA
            if element.get("t") == "array" and (end := _RANGE_END.search(element.get("ref", ""))):
                arrays |= dict.fromkeys(range(column, _column_number(end[1])), (int(end[2]) - 1, formula))
        yield (row, column), cell, formula if row <= last_row else None


def _member_of(sheet_name: str, book: ElementTree.Element, container: ZipFile) -> str:
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet_name)
    relation = next(value for key, value in sheet.items() if key.endswith("}id"))
    relations = ElementTree.fromstring(container.read(_RELATIONS))
    target = next(each.attrib["Target"] for each in relations if each.get("Id") == relation)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _cells(xml: bytes) -> Iterator[tuple[Position, ElementTree.Element]]:
    """A row or a cell that does not give its place follows the one before."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.iterfind("{*}c"):
            column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
            yield (row - 1, column - 1), cell
        element.clear()


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))
