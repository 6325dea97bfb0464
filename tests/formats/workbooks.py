"""Workbooks made from their parts, for what no library would write."""

import io
import struct
import zipfile

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as container:
        for name, content in parts.items():
            container.writestr(name, content)
    return stream.getvalue()


def _relations(kind, *targets):
    each = (
        f'<Relationship Id="r{at}" Type="{RELATIONS}/{kind}" Target="{to}"/>' for at, to in enumerate(targets)
    )
    return f"<Relationships>{''.join(each)}</Relationships>"


def xlsx_of(*sheets, texts=(), text_count=None, merged=""):
    """Each sheet is the XML of its rows."""
    files = [f"worksheets/sheet{at}.xml" for at in range(len(sheets))]
    listed = "".join(f'<sheet name="s{at}" r:id="r{at}"/>' for at in range(len(sheets)))
    shared = "".join(f"<si><t>{text}</t></si>" for text in texts)
    merges = merged and f'<mergeCells><mergeCell ref="{merged}"/></mergeCells>'
    return zipped(
        {
            "_rels/.rels": _relations("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": _relations("worksheet", *files),
            "xl/sharedStrings.xml": f'<sst uniqueCount="{text_count or len(texts)}">{shared}</sst>',
        }
        | {
            f"xl/{file}": f'<worksheet xmlns:x="x"><sheetData>{rows}</sheetData>{merges}</worksheet>'
            for file, rows in zip(files, sheets, strict=True)
        }
    )


def ods_of(*sheets, manifest="", end="</table:table>"):
    """Each sheet is the XML of its rows."""
    tables = "".join(f'<table:table table:name="s{at}">{rows}{end}' for at, rows in enumerate(sheets))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": f"<office:body>{tables}</office:body>",
        }
    )


def xlsb_of(cells, texts=()):
    """`cells` maps a row and a column to a float, or to the integer of a shared text."""

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    def record(kind, body=b""):
        return seven_bits(kind) + seven_bits(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(row, column, value):
        kind, layout = (5, "<IId") if isinstance(value, float) else (7, "<III")
        return record(0, struct.pack("<I13x", row)) + record(kind, struct.pack(layout, column, 0, value))

    rows = b"".join(cell(*position, value) for position, value in cells.items())
    shared = b"".join(record(0x13, b"\0" + text(each)) for each in texts)
    return zipped(
        {
            "xl/workbook.bin": record(0x9C, bytes(8) + text("r0") + text("s0")) + record(0x90) + record(0x84),
            "xl/_rels/workbook.bin.rels": _relations("worksheet", "worksheets/sheet0.bin"),
            "xl/sharedStrings.bin": record(0x9F, struct.pack("<II", 0, len(texts))) + shared,
            "xl/worksheets/sheet0.bin": record(0x94, bytes(16)) + record(0x91) + rows + record(0x92),
        }
    )


def xls_record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def xls_of(sheet, book=b""):
    """The records of one sheet and of its workbook, as BIFF8 in a compound file."""

    def substream(kind, records):
        return xls_record(0x809, struct.pack("<HH12x", 0x600, kind)) + records + xls_record(0x0A)

    def top(sheet_start):
        return substream(5, book + xls_record(0x85, struct.pack("<IHBB1s", sheet_start, 0, 1, 0, b"a")))

    return compound_file("Workbook", top(len(top(0))) + substream(0x10, sheet))


def compound_file(name, stream):
    """After the header come the allocation table, one sector for the folder, and the stream."""

    def entry(name, kind, child, sector, size):
        text = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", text, len(text), kind, 1, -1, -1, child, sector, size)

    def sectors(numbers):
        return struct.pack(f"<{len(numbers)}i", *numbers)

    size = max(-(-len(stream) // 512), 8)  # in sectors; a shorter stream would have to lie elsewhere
    folder = size // 120 + 1
    header = struct.pack("<8s16x5H6x", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6)
    header += sectors([0, folder, folder, 0, 4096, -2, 0, -2, 0, *range(folder)])
    table = sectors([*[-3] * folder, -2, *range(folder + 2, folder + 1 + size), -2])
    entries = entry("Root Entry", 5, 1, -2, 0) + entry(name, 2, -1, folder + 1, 512 * size)
    head = header.ljust(512, b"\xff") + table.ljust(512 * folder, b"\xff") + entries.ljust(512, b"\0")
    return head + stream.ljust(512 * size, b"\0")
