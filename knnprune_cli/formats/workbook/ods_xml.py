"""What calamine does not tell of an ods sheet: its extent, merged cells, and formulas with no result."""

import html
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from xml.parsers import expat

from ...scanners.sheet_xml import measure_ods_sheets
from .details import DetailReader, Details, Position, cite_sheet, password_error
from .expansion import BYTES_PER_CELL, Extent, SizeLimit
from .parts import Parts
from .times import Time

CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_MERGE_OR_FORMULA = re.compile(rb"table:(?:number-rows-spanned|formula)")
# calamine drops the rows and columns beyond these without a word, and takes more cells for damage.
_MOST_ROWS, _MOST_COLUMNS, _MOST_CELLS = 1_048_576, 16_384, 100_000_000


class OdsReader(DetailReader):
    def __init__(self, parts: Parts, limit: SizeLimit) -> None:
        if b"encryption-data" in parts.read(_MANIFEST):
            raise password_error(limit.origin)
        self._parts, xml = parts, parts.read(CONTENT)
        for name, last_row, last_column, text_bytes, empty_cells in measure_ods_sheets(xml):
            sheet = cite_sheet(html.unescape(name.decode(errors="replace")))
            extent = Extent(last_row, 1, last_column, text_bytes)
            if last_row > _MOST_ROWS or last_column > _MOST_COLUMNS or extent.cell_count > _MOST_CELLS:
                raise limit.origin.error(
                    f"{sheet} is over the limit for ods of {_MOST_ROWS:,} rows, {_MOST_COLUMNS:,} columns "
                    f"and {_MOST_CELLS:,} cells; save it as CSV"
                )
            limit.add_sheet(sheet, extent, copies=2)
            # calamine also expands the empty cells outside the rectangle, but for those that end a row.
            outside = max(empty_cells - extent.cell_count, 0)
            limit.add(outside * BYTES_PER_CELL, f"{sheet} has formats in many empty cells")
        self.has_unplaced_errors = b'calcext:value-type="error"' in xml
        self._has_details = _MERGE_OR_FORMULA.search(xml) is not None

    def details(self, name: str, number: int, times: Mapping[Position, Time]) -> Details:
        return self._of_all_sheets[name] if self._has_details else Details()

    @cached_property
    def _of_all_sheets(self) -> dict[str, Details]:
        sheets: dict[str, Details] = defaultdict(Details)
        details, row, next_row, column = Details(), 0, 0, 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal details, row, next_row, column
            if tag == "table:table":
                details, next_row = sheets[attributes.get("table:name", "")], 0
            elif tag == "table:table-row":
                row, column = next_row, 0
                next_row += int(attributes.get("table:number-rows-repeated", 1))
            elif tag in ("table:table-cell", "table:covered-table-cell"):
                if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                    details.merged.append(((row, column), (row + height - 1, column)))
                if "table:formula" in attributes and not any(map(_is_result, attributes)):
                    details.uncomputed[row, column] = "=" + attributes["table:formula"].split("=", 1)[-1]
                column += int(attributes.get("table:number-columns-repeated", 1))

        parser = expat.ParserCreate()  # Like calamine, this goes by the customary prefixes.
        parser.StartElementHandler = start
        parser.Parse(self._parts.read(CONTENT), True)
        return sheets


def _is_result(attribute: str) -> bool:
    return attribute.startswith("office:") and attribute.endswith("value")
