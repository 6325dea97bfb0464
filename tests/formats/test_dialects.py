"""However the front is spelled, it reads the same and goes out as it came."""

import bz2
import gzip
import lzma

import pyarrow as pa
import pytest

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.tables.options import ReadOptions, parse_size
from tests.samples import CSV, FRONT, cut, notes_on, rows, warnings_on

NAMED, UNNAMED = ("cost", "mass"), ("1", "2")
GERMAN = "cost;mass\n" + rows("{};{}\n").replace(".", ",")

SPELLINGS = {
    "comma": (CSV, NAMED),
    "no header": (rows(), UNNAMED),
    "semicolon": (CSV.replace(",", ";"), NAMED),
    "tab": (CSV.replace(",", "\t"), NAMED),
    "pipe": (CSV.replace(",", "|"), NAMED),
    "blank": (CSV.replace(",", " "), NAMED),
    "aligned": (rows("{:12}{:12}  \n"), UNNAMED),
    "far indented": (rows("{:80} {}\n"), UNNAMED),
    "blanks and tabs": (rows(" {} \t\t {}\t\n").replace("\t", "", 3), UNNAMED),
    "tabs that align": ("cost\t\tmass\n" + rows("{}\t{}\n"), NAMED),
    "aligned names with blanks": (
        "  total cost   dry mass\n" + rows("{:12}{:11}\n"),
        ("total cost", "dry mass"),
    ),
    "decimal comma": (GERMAN, NAMED),
    "decimal comma, no header": (rows("{};{}\n").replace(".", ","), UNNAMED),
    "decimal comma between blanks": (rows("{} {}\n").replace(".", ","), UNNAMED),
    "decimal comma in quotes": (rows('"{}","{}"\n').replace(".", ","), UNNAMED),
    "sep line": ("sep=;\r\n" + GERMAN, NAMED),
    "trailing delimiter": (CSV.replace("\n", ",\n"), NAMED),
    "trailing delimiter in rows only": ("cost,mass\n" + rows("{},{},\n"), NAMED),
    "trailing delimiter in one row": (CSV.replace("30.5", "30.5,"), NAMED),
    "trailing delimiter in the header only": ("cost,mass,\n" + rows(), NAMED),
    "padding": (" cost , mass \n" + rows(" {} ,  {} \n"), NAMED),
    "quoted": ('"cost","mass"\n' + rows('"{}","{}"\n'), NAMED),
    "padded quotes": ('"cost", "note", "mass"\n' + rows('"{}", "a, b",  "{}"\n'), NAMED),
    "quoted delimiters": ("note,cost,mass\n" + rows('"#1; a, ""b"" | c",{},{}\n'), NAMED),
    "quoted line breaks": ("cost,note,mass\n" + rows('{},"a\n\n# b\r\n1,2,3",{}\n'), NAMED),
    "line break in a name": ('"the\ncost",mass\n' + rows(), ("the\ncost", "mass")),
    "inch marks": ("cost,size,mass\n" + rows('{},5" pipe,{}\n'), NAMED),
    "quote that never closes": ("cost,note,mass\n" + rows('{},"a,{}\n'), NAMED),
    "quote in a comment": ('# a "front\n' + CSV, NAMED),
    "words with numbers": ("note,cost,mass\n" + rows("run {i} of 4 in 2 days,{},{}\n"), NAMED),
    "array in a cell": ("genes,cost,mass\n" + rows("[0 1 2 3 4],{},{}\n"), NAMED),
    "list in a cell": ("genes,cost,mass\n" + rows("0;1;2;3;4,{},{}\n"), NAMED),
    "R": ('"cost" "mass"\n' + rows('"{i}" {} {}\n'), NAMED),
    "printed data frame": ("    cost  mass\n" + rows("{i} {:6} {:8}\n"), NAMED),
    "padding inside quotes": (rows('"  {}  "\t"{} "\n'), UNNAMED),
    "decimal commas around text": (rows("{};a;b;{}\n").replace(".", ","), ("1", "4")),
    "a zero byte in a cell": ("cost,mass,note\n" + rows("{},{},some text\n").replace("x", "\0", 1), NAMED),
    "quotes between blanks": (rows('"a  b" {}  {}\n'), ("2", "3")),
    "Fortran": (rows(" {:.8E} {:.8e}\n").replace("E", "D").replace("e", "d"), UNNAMED),
    "signs": (rows("{:+},{:+}\n"), UNNAMED),
    "CRLF": (CSV.replace("\n", "\r\n"), NAMED),
    "CR": (CSV.replace("\n", "\r"), NAMED),
    "CR CR LF": (CSV.replace("\n", "\r\r\n"), NAMED),
    "mixed line ends": (CSV.replace("\n", "\r", 1).replace("\n", "\r\n", 2), NAMED),
    "no last line end": (CSV.rstrip(), NAMED),
    "savetxt": ("# " + CSV, NAMED),
    "savetxt, commas above blanks": ("# cost, mass\n" + rows("{} {}\n"), NAMED),
    "savetxt, blanks above commas": ("# cost mass\n" + rows(), NAMED),
    "names above other comments": ("# f1 f2\n# seed = 3\n" + rows("{} {}\n"), ("f1", "f2")),
    "comment that is no header": ("# run 7\n" + rows("{} {}\n"), UNNAMED),
    "comments": ("// made today\n  # by us\n" + CSV, NAMED),
    "title": ("Results of run 7\n\n" + CSV, NAMED),
    "title of two words": ("Pareto front\n" + CSV, NAMED),
    "title without a header": ("Results\n" + rows(), UNNAMED),
    "title from a spreadsheet": ("Results,\n,\n" + CSV, NAMED),
    "settings above": ("".join(f"setting {i},{i}\n" for i in range(60)) + CSV, NAMED),
    "groups above the names": ("Objectives,\n" + CSV, NAMED),
    "pandas index": (",cost,mass\n" + rows("{i},{},{}\n"), NAMED),
    "pandas numbers": (",0,1\n" + rows("{i},{},{}\n"), ("0", "1")),
    "numbered rows under #": ("#,cost,mass\n" + rows("{i},{},{}\n"), NAMED),
    "comments at line ends": (rows("{} {} # row {i}\n"), UNNAMED),
}


@pytest.mark.parametrize(("text", "names"), SPELLINGS.values(), ids=SPELLINGS)
def test_spelling(read, text, names):
    solutions = read(text)
    assert (solutions.points.tolist(), solutions.objectives) == (FRONT, names)
    assert (warnings_on(solutions), solutions.set_count) == ([], 1)
    assert cut(solutions) == text.encode()
    assert read(cut(solutions, [1, 3])).points.tolist() == FRONT[1::2]
    for to in ("csv", "tsv", "parquet"):
        assert read(cut(solutions, to=to)).points.tolist() == FRONT


@pytest.mark.parametrize(
    "filler", ["\n", "  \t\n", ",\n", '"",""\n', "# note\n", "//NFE=3\n", "cost,mass\n", "\ufeffcost,mass\n"]
)
def test_lines_between_and_below_are_no_rows(read, filler):
    solutions = read(CSV.replace("3.25", filler + "3.25") + filler + "\x1a")
    assert (solutions.points.tolist(), solutions.inputs.row_count) == (FRONT, 4)
    assert cut(solutions) == CSV.encode()


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode(read, encoding, mark):
    solutions = read((mark + "Größe €,質量\r\n" + rows()).encode(encoding))
    assert solutions.objectives == ("Größe €", "質量")
    assert cut(solutions, [0]) == (mark + "Größe €,質量\r\n1.5,40.25\n").encode(encoding)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Цена"), ("shift_jis", "ポイント"), ("utf-32", "€"), ("utf-8-sig", "€")]
)
def test_named_encoding(read, encoding, name):
    data = f"{name}|mass\n{rows()}".replace(",", "|").encode(encoding)
    solutions = read(data, encoding=encoding)
    assert solutions.objectives == (name, "mass")
    assert cut(solutions) == data


@pytest.mark.parametrize("name", [b"Gr\xf6\xdfe \x80", b"\x81\x8d\xff"])
def test_unknown_code_page_goes_out_unchanged(read, name):
    data = name + b",mass\n" + rows().encode()
    solutions = read(data)
    assert cut(solutions) == data
    assert "--encoding" in notes_on(solutions)[0]


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


@pytest.mark.parametrize(
    ("suffix", "pack"), [("gz", gzip.compress), ("bz2", bz2.compress), ("xz", lzma.compress), ("zst", zstd)]
)
def test_compression(read, suffix, pack):
    data = CSV.encode()
    solutions = read(pack(data[:20]) + pack(data[20:]))
    assert cut(solutions) == data
    written = cut(solutions, path=f"out.csv.{suffix}")
    assert written[:2] == pack(data)[:2]
    assert read(written).points.tolist() == FRONT
    with pytest.raises(KnnpruneError, match="damaged"):
        read(pack(data)[:-5])
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(pack(data * 1000), max_size=parse_size("10K"))


def test_a_header_may_look_like_a_signature(read):
    for name in ("PAR1", "BZh9"):
        assert read(f"{name},b\n" + rows()).objectives == (name, "b")


REFUSALS = {
    "nothing": ("", "is empty"),
    "blank lines": ("\n \n", "is empty"),
    "binary": (bytes(range(256)), "neither text"),
    "broken UTF-16": (CSV.encode("utf-16")[:-1], "not valid utf-16-le at byte"),
    "one column": (rows("{}\n"), "1 numeric column.*--delimiter"),
    "unknown delimiter": (rows("{}:{}\n"), "0 numeric columns.*--delimiter"),
    "decimals or thousands": ("1,250\t2,500\n3,750\t1,125\n", "'1,250'.*--decimal"),
    "two delimiters": (rows("2,0,1 {} {}\n"), "choose one with --delimiter"),
    "one column of decimal commas": ("cost\n1,5\n2,25\n", "line 1: could be the header of one column"),
    "row or header": ("0,1\n" + rows(), "line 1: .*--no-header"),
    "comma as both marks": ("a,b\n" + rows().replace(".", ","), "line 1: has 2 names, but rows have 4 cells"),
    "long line": ("1,2\n" + "1," * 2**22 + "1\n", "line 2: is longer than the limit"),
    "transposed": ("1," * 100_001, "limit is 100,000"),
}


@pytest.mark.parametrize(("content", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusal(read, content, message):
    with pytest.raises(KnnpruneError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("text", "options", "points"),
    [
        (rows("{}:{}\n"), {"delimiter": ":"}, FRONT),
        (rows("2,0,1 {} {}\n"), {"delimiter": "space"}, FRONT),
        ("1,250\t2,500\n", {"decimal": ","}, [[1.25, 2.5]]),
        ("1,5\n2,5\n", {"decimal": ",", "objectives": "1"}, [[1.5], [2.5]]),
        ("0,1\n" + rows(), {"header": True}, FRONT),
        ("0,1\n" + rows(), {"header": False}, [[0, 1], *FRONT]),
        ("2020,2030\n" + rows(), {"header": True}, FRONT),
        ('4,2\nan "open\n' + rows(), {"skip_rows": 2}, FRONT),
        ("0,1,2\n0.5,0.25,1.0\n", {}, [[0.5, 0.25, 1]]),
        ("0,1\n0.5,0.25\n1,0\n", {}, [[0, 1], [0.5, 0.25], [1, 0]]),
        ("0 1\n0.5 0.25\n", {}, [[0, 1], [0.5, 0.25]]),
        ("a,b\n1,2\n", {}, [[1, 2]]),
        ("1 2", {}, [[1, 2]]),
    ],
)
def test_flags_and_close_calls(read, text, options, points):
    assert read(text, **options).points.tolist() == points


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "x1 f1 f2\n" + rows("{} {}\n"),
            "line 1: has 3 names, but rows have 2 cells; it is skipped as a title",
        ),
        ("c,cost,mass\n#ff0000,9,9\n" + rows("red,{},{}\n"), "line 2: looks like a row"),
    ],
)
def test_doubtful_lines_are_reported(read, text, warning):
    solutions = read(text)
    assert solutions.points.tolist() == FRONT
    assert warning in warnings_on(solutions)[0]


@pytest.mark.parametrize(
    "text", ["cost,mass\n", "Title\ncost,mass\n", "# f1 f2\n", "# nothing feasible\n", "f1\tf2\r\n\r\n"]
)
def test_a_header_alone_gives_a_header_alone(read, text):
    solutions = read(text)
    assert len(solutions.points) == 0
    assert cut(solutions) == text.encode()
    for to in ("parquet", "npy"):
        assert len(read(cut(solutions, to=to)).points) == 0


@pytest.mark.parametrize(
    "options",
    [{"delimiter": "ab"}, {"delimiter": '"'}, {"decimal": ";"}, {"encoding": "hex"}, {"skip_rows": -1}],
)
def test_bad_options(options):
    with pytest.raises(UsageError, match="--" + next(iter(options)).replace("_", "-")):
        ReadOptions(**options)
