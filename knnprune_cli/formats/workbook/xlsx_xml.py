"""What calamine does not tell of an xlsx sheet: its extent, errors, exact times and uncomputed formulas."""

import datetime
import io
import re
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from xml.etree import ElementTree

import numpy as np

from ...scanners.sheet_xml import measure_xlsx_sheet, shared_text_sizes, stored_numbers
from .details import UNKNOWN_FORMULA, DetailReader, Details, Position, cite_sheet
from .expansion import BYTES_PER_CELL, Extent, SizeLimit
from .parts import Parts
from .times import NumberFormat, StoredTime, Time, stored_time

WORKBOOK = "xl/workbook.xml"
_TEXTS, _STYLES = "xl/sharedstrings.xml", "xl/styles.xml"
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_RANGE_END = re.compile(r":([A-Z]{1,3})(\d+)$")
_TEXT_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")


class XlsxReader(DetailReader):
    def __init__(self, parts: Parts, limit: SizeLimit) -> None:
        self._parts, self._limit = parts, limit
        book = ElementTree.fromstring(parts.read(WORKBOOK).lstrip())
        targets = parts.targets_of(WORKBOOK)
        self._part_names = {
            sheet.get("name"): targets.get(value, "")
            for sheet in book.iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        self._is_stale = _is_stale(book)
        self._counts_from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
        texts = parts.read(_TEXTS) if _TEXTS in parts else b""
        if claimed := _TEXT_COUNT.search(texts):  # calamine makes room for as many
            limit.add(int(claimed[1]) * BYTES_PER_CELL, f"it claims to have {int(claimed[1]):,} texts")
        self._text_sizes = np.array(shared_text_sizes(texts), np.int64)
        self._has_formula_or_error: dict[str, bool] = {}

    def measure(self, name: str) -> None:
        xml = self._parts.read(self._part_names[name])
        *extent, self._has_formula_or_error[name] = measure_xlsx_sheet(xml, self._text_sizes)
        self._limit.add_sheet(cite_sheet(name), Extent(*extent))

    def details(self, name: str, number: int, times: Mapping[Position, Time]) -> Details:
        if not times and not self._has_formula_or_error[name]:
            return Details()
        xml = self._parts.read(self._part_names[name])
        details = self._formulas_and_errors(xml) if self._has_formula_or_error[name] else Details()
        # calamine rounds the times, and drops a sign or whole days.
        for row, column, style, digits in stored_numbers(xml, {column for _, column in times}):
            if (row, column) in times:
                details.times[row, column] = self._exact_time(float(digits), style, times[row, column])
        return details

    def _formulas_and_errors(self, xml: bytes) -> Details:
        details, placeholders, has_results = Details(), {}, False
        for position, cell, formula in _with_formulas(_cells(xml)):
            kind = cell.get("t", "n")
            result = cell.findtext(_beside(cell.tag, "is" if kind == "inlineStr" else "v"))
            if kind == "e" and result:
                details.errors[position] = result
            elif formula and (result is None or (not result and kind not in ("str", "inlineStr"))):
                details.uncomputed[position] = formula
            elif formula and self._is_stale and (kind, result) in (("n", "0"), ("str", "")):
                placeholders[position] = formula
            elif formula:
                has_results = True
        details.add_placeholders(placeholders, has_results)
        return details

    def _exact_time(self, days: float, style: int, rough: Time) -> StoredTime | float:
        is_duration = isinstance(rough, datetime.timedelta)
        try:
            return stored_time(days, self._number_formats[style], is_duration, self._counts_from_1904)
        except OverflowError:  # beyond the years 1 to 9999
            return days

    @cached_property
    def _number_formats(self) -> dict[int, NumberFormat]:
        """The format of each style."""
        styles = ElementTree.fromstring(self._parts.read(_STYLES))
        codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.iterfind("{*}numFmts/*")}
        numbers = (each.get("numFmtId", "0") for each in styles.iterfind("{*}cellXfs/*"))
        return {style: codes.get(number) or int(number) for style, number in enumerate(numbers)}


def _is_stale(book: ElementTree.Element) -> bool:
    """Tell whether the formulas were not computed on saving. XlsxWriter then saves 0 as each result."""
    return any(
        each.get("fullCalcOnLoad") in _TRUE
        or (each.get("calcMode") == "manual" and each.get("calcOnSave") in _FALSE)
        for each in book.iterfind("{*}calcPr")
    )


def _with_formulas(
    cells: Iterator[tuple[Position, ElementTree.Element]],
) -> Iterator[tuple[Position, ElementTree.Element, str | None]]:
    """Add each cell's formula. That of an array stands only in the first cell of its range."""
    arrays: dict[int, tuple[int, str]] = {}  # for a column, the last row and the formula
    for (row, column), cell in cells:
        last_row, formula = arrays.get(column, (-1, None))
        if (element := cell.find(_beside(cell.tag, "f"))) is not None:
            last_row, formula = row, f"={element.text}" if element.text else UNKNOWN_FORMULA
            if element.get("t") == "array" and (end := _RANGE_END.search(element.get("ref", ""))):
                arrays |= dict.fromkeys(range(column, _column_number(end[1])), (int(end[2]) - 1, formula))
        yield (row, column), cell, formula if row <= last_row else None


def _cells(xml: bytes) -> Iterator[tuple[Position, ElementTree.Element]]:
    """A row or a cell that does not give its place follows the one before."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag != _beside(element.tag, "row"):
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.findall(_beside(element.tag, "c")):
            column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
            yield (row - 1, column - 1), cell
        element.clear()


@lru_cache
def _beside(tag: str, name: str) -> str:
    """Return a name in the namespace of a tag. ElementTree finds that many times faster than `{*}name`."""
    return tag[: tag.rfind("}") + 1] + name


@lru_cache(maxsize=16_384)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))
