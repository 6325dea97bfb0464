"""What calamine does not tell of an ods sheet: its merged cells, and formulas with no result."""

import re
from xml.parsers import expat
from zipfile import ZipFile

from .details import Details

_MERGE_OR_FORMULA = re.compile(rb"table:(?:number-rows-spanned|formula)")


def ods_details(container: ZipFile, sheet_name: str) -> Details:
    xml, details = container.read("content.xml"), Details()
    if not _MERGE_OR_FORMULA.search(xml):
        return details
    is_wanted, row, next_row, column = False, 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal is_wanted, row, next_row, column
        if tag == "table:table":
            is_wanted, next_row = attributes.get("table:name") == sheet_name, 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif is_wanted and tag in ("table:table-cell", "table:covered-table-cell"):
            if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                details.merged.append(((row, column), (row + height - 1, column)))
            if "table:formula" in attributes and not any(map(_is_result, attributes)):
                details.uncomputed[row, column] = "=" + attributes["table:formula"].split("=", 1)[-1]
            column += int(attributes.get("table:number-columns-repeated", 1))

    parser = expat.ParserCreate()  # Like calamine, this goes by the customary prefixes.
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return details


def _is_result(attribute: str) -> bool:
    return attribute.startswith("office:") and attribute.endswith("value")
