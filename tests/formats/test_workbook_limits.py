"""Small workbooks that ask for gigabytes are refused by the name of the limit, before they get any."""

import re
import struct
import subprocess
import sys

import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.workbook import expansion
from tests.formats.workbooks import compound_file, ods_of, xls_of, xls_record, xlsb_of, xlsx_of

LONG, MANY = "x" * 8000, 30_000

# Reads a file with 500 MB and 10 s of the processor beyond what the imports have taken.
CAPPED = """
import resource, sys
import psutil, python_calamine, knnprune_cli.formats.workbook
from knnprune_cli.cli.entry import run
memory = psutil.Process().memory_info().vms + 500 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
for path in sys.argv[1:]:
    print(run(["prune", path, "-n", "2"]), file=sys.stderr)
"""


def number_at(place, prefix=""):
    return f"<{prefix}row><{prefix}c {place}><{prefix}v>1</{prefix}v></{prefix}c></{prefix}row>"


def ods_row(cells, rows=1):
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def ods_cell(columns=1, attributes='office:value-type="float" office:value="1"', content=""):
    start = f'<table:table-cell table:number-columns-repeated="{columns}" {attributes}>'
    return f"{start}{content}</table:table-cell>"


def ods_text(content):
    return ods_cell(1, 'office:value-type="string"', f"<text:p>{content}</text:p>")


def xls_number(row, column):
    return xls_record(0x203, struct.pack("<HHHd", row, column, 0, 1))


A1 = number_at('r="A1"')
FAR, TEXT = "reaches to row", "repeats long texts"
# The long text comes second, behind one that runs on into the next record, and is wide there.
XLS_TEXTS = xls_record(0xFC, struct.pack("<IIHB", 2, 2, 3, 0) + b"a") + xls_record(
    0x3C, b"\1b\0c\0" + struct.pack("<HB", len(LONG), 0) + LONG.encode()
)


def expanding():
    """Return each file with what its error must say."""
    labelled = f'<row><c t="inlineStr"><is><t>{LONG}</t></is></c><c><v>1</v></c></row>'
    array = f'<row><c><f t="array" ref="A1:A{MANY}">{LONG}</f></c></row>'
    cells_with_text = b"".join(xls_record(0xFD, struct.pack("<HHHI", row, 0, 0, 1)) for row in range(MANY))
    return [
        (xlsx_of(A1 + number_at('r="BK1048576"')), "'s0' reaches to row 1,048,576 and column BK"),
        (xlsx_of(number_at("s='0' r = 'xfd900000'", "x:") + A1), "row 900,000 and column XFD"),
        (xlsx_of(A1 + f'<row r="900000">{"<c/>" * 99}<c><v>1</v></c></row>'), "row 900,000 and column CV"),
        (xlsx_of(A1 + '<row><c r="ZZ900000"><f>1+1</f></c></row>'), FAR),
        (xlsx_of(*[A1 + number_at('r="ZZ5000"')] * 50), "'s2' reaches to .* beside the sheets before it"),
        (xlsx_of('<row><c t="s"><v>1</v></c></row>' * MANY, texts=["", LONG]), TEXT),
        (xlsx_of(labelled + "<row><c/><c><v>1</v></c></row>" * MANY, merged=f"A1:A{MANY}"), TEXT),
        (xlsx_of(array + "<row><c/></row>" * MANY), TEXT),
        (xlsx_of(A1, texts=["a"], text_count=10**11), "claims to have 100,000,000,000 texts"),
        (ods_of(ods_row(ods_cell(90), 10**6)), "'s0' reaches to row 1,000,000 and column CL"),
        (ods_of(ods_row(ods_cell(), 1) + ods_row("", 10**6) + ods_row(ods_cell(50))), FAR),
        (ods_of(*[ods_row(ods_cell(), 10**6)] * 50), "beside the sheets before it"),
        (ods_of(ods_row(ods_text(LONG), 10**6)), TEXT),
        (ods_of(ods_row(ods_cell(1, f'office:string-value="{LONG}"'), 10**6)), TEXT),
        (ods_of(ods_row(ods_cell(1, f'table:formula="{LONG}"'), 10**6)), TEXT),
        (ods_of(ods_row(ods_text('<text:s text:c="2000000000"/>'))), TEXT),
        (ods_of(ods_row(ods_cell() + ods_cell(16_000, "") + ods_cell(1, "")) * 5000), "many empty cells"),
        (xls_of(xls_number(0, 0) + xls_number(65_535, 255)), "sheet 1 reaches to row 65,536 and column IV"),
        (xls_of(cells_with_text, XLS_TEXTS), TEXT),
        (xlsb_of({(0, 0): 1.0, (10**6, 16_000): 1.0}), "'s0' reaches to row 1,000,001"),
        (xlsb_of({(row, 0): 1 for row in range(MANY)}, ["", LONG]), TEXT),
    ]


def errors_under_a_cap(save, files):
    paths = [save(data) for data in files]
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, timeout=120)
    lines = done.stderr.splitlines()
    assert (done.returncode, lines[1::2]) == (0, ["1"] * len(paths)), done.stderr
    return lines[::2]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory.")
def test_what_would_expand_too_far_is_refused_by_the_name_of_the_limit(save):
    files, causes = zip(*expanding(), strict=True)
    for error, cause in zip(errors_under_a_cap(save, files), causes, strict=True):
        assert re.search(rf"{cause}.* is 256 MiB; .* --max-size \d+G raises the limit", error)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory.")
def test_what_calamine_cannot_bear_is_refused_before_it_tries(save):
    claim = xls_record(0x200, struct.pack("<IIHH2x", 0, 2**31, 0, 256))
    cases = {
        ods_of(ods_row(ods_cell(), 2**20) + ods_row(ods_cell())): "over the limit for ods of 1,048,576 rows",
        ods_of(ods_row(ods_cell()), end=""): "damaged workbook: a sheet has no end",
        xls_of(claim + xls_number(0, 0)): "damaged workbook: a sheet claims more cells",
    }
    for error, expected in zip(errors_under_a_cap(save, cases), cases.values(), strict=True):
        assert expected in error


FRONT_ROWS = "<row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>2</v></c><c><v>1</v></c></row>"
ODS_FRONT = "".join(
    ods_row("".join(ods_cell(1, f'office:value="{value}"') for value in row) + ods_cell(16_382, ""))
    for row in ([1, 2], [2, 1])
)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (xlsx_of(FRONT_ROWS + '<row><c r="XFD1048576" s="0"/></row>'), {}),
        (xlsx_of(FRONT_ROWS, A1 + number_at('r="XFD1048576"')), {"table": "s0"}),
        (xlsx_of(FRONT_ROWS, texts=[LONG] * 100), {}),
        (ods_of(ODS_FRONT + ods_row(ods_cell(16_384, ""), 2**20 - 2)), {}),
        (xlsb_of({(0, 16_000): 1.0, (0, 16_001): 2.0, (1, 16_000): 2.0, (1, 16_001): 1.0}), {}),
    ],
    ids=["a far format", "another sheet", "unused texts", "empty repeats", "far to the right"],
)
def test_what_does_not_expand_does_not_count(read, data, options):
    assert read(data, max_size=10**6, **options).points.tolist() == [[1, 2], [2, 1]]


@pytest.mark.parametrize("ordinary_bytes", [2**28, 0])
def test_the_advised_size_is_enough(knnprune, refused, save, monkeypatch, ordinary_bytes):
    monkeypatch.setattr(expansion, "_ORDINARY_BYTES", ordinary_bytes)
    path = save(xlsx_of(FRONT_ROWS + '<row><c r="A90000" t="s"><v>0</v></c></row>', texts=["# the end"]))
    flag = re.search(r"--max-size \w+", refused(f"prune {path.name} -n 2 --max-size 1M", 1))[0]
    assert knnprune(f"prune {path.name} -n 2 {flag}").out == "1,2\n2,1\n"


def with_zip_password(data):
    return re.sub(rb"(PK\x01\x02....)\x00", b"\\1\x01", data, flags=re.DOTALL)


@pytest.mark.parametrize(
    "data",
    [
        compound_file("EncryptedPackage", b""),
        xls_of(b"", xls_record(0x2F, b"\1\0")),
        xls_of(xls_number(0, 0), xls_record(0x2F, bytes(6))),
        ods_of("", manifest="<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"),
        with_zip_password(xlsx_of(FRONT_ROWS)),
    ],
    ids=["xlsx", "xls", "xls with XOR", "ods", "zip"],
)
def test_a_password_is_not_called_damage(read, data):
    with pytest.raises(KnnpruneError, match="locked with a password"):
        read(data)
