"""The list of formats. A new one is a module of this package, and a line here.

The list holds what must be known without loading any module: `batch` plans by names alone, and a plain run
should not pay for the formats that it does not meet.
"""

from . import foreign
from .format import Format

_PLAIN_TEXT = (".txt", ".dat", ".out", ".pf", ".pof", ".set", ".ref", ".runtime", ".inp")
_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")
_ZIP, _OLD_OFFICE = rb"PK\x03\x04", rb"\xd0\xcf\x11\xe0"
# Version 4 has no header. It begins with a matrix's type, shape, flag for complex numbers, and name.
_MAT_4 = rb"(?:[\0-4]\0{3}.{8}[\0\1]\0{3}[\2-@]\0{3}|\0\0[\3\4].{9}\0{3}[\0\1]\0{3}[\2-@])[A-Za-z]"
_MAT_CUT_IN_HEADER = rb"MATLAB [57][^\n]{0,119}\Z"
_MAT = b"|".join([rb".{124}(?:\x00[\x01\x02]IM|[\x01\x02]\x00MI)", _MAT_4, _MAT_CUT_IN_HEADER])
_OCTAVE = rb"(?:\xef\xbb\xbf)?(?:[#%][^\n]*\n|\r?\n)*[#%] name: [^\n]*\n[#%] type: "
_MATRIX_LITERAL = rb"(?:\xef\xbb\xbf)?(?:\s|[#%][^\n]*\n|\w+ ?= ?[-+.\w]+;)*[A-Za-z][\w.]*[ \t]*=[ \t]*\["
_SCRIPT = _MATRIX_LITERAL + rb"|(?:\xef\xbb\xbf|.*\n)?[ \t]*[#%]\{[ \t\r]*\n"  # or it has a block comment
# In UTF-8, UTF-16 or UTF-32, and perhaps below remarks, which earn a JSON file a fitting error.
_BRACKET = rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*(?:[#/`][^\n]*\n\s*)*[\[{]"
# Any SQLite database may hold studies of Optuna. A journal begins with the operation that creates one.
_STUDIES = rb'SQLite format 3\0|\{(?=[^\n]*"op_code": ?0[,}])(?=[^\n]*"worker_id")(?=[^\n]*"study_name")'

# An input goes to the first format whose signature fits and whose module takes it.
FORMATS = (
    Format("npy", "npy", (".npy",), rb"\x93NUMPY"),
    Format("parquet", "parquet", (".parquet", ".pq"), rb"PAR1", reads_folders=True),
    Format(
        "arrow", "arrow", (".arrow", ".feather", ".ipc"), rb"ARROW1\0|\xff{4}...\0", in_folders="if_readable"
    ),
    Format("npz", "npz", (".npz",), _ZIP, written_as="csv", in_folders="if_readable"),
    Format("mat", "matlab", (".mat",), _MAT, written_as="csv", in_folders="if_readable"),
    Format("octave", "matlab.octave", (), _OCTAVE, on_request=False),
    Format("literal", "matlab.literal", (), _SCRIPT, written_as="csv", on_request=False),
    Format("xlsx", "workbook", (".xlsx",), _ZIP, in_folders="if_readable"),
    Format(
        "xls",
        "workbook",
        _OTHER_WORKBOOKS,
        _OLD_OFFICE,
        written_as="xlsx",
        on_request=False,
        in_folders="if_readable",
    ),
    Format("optuna", "studies", (), _STUDIES, written_as="csv", on_request=False),
    Format("foreign", "foreign", foreign.EXTENSIONS, written_as="csv", on_request=False, in_folders="never"),
    Format("json", "json", (".json",), _BRACKET, text="document", in_folders="if_readable"),
    Format("jsonl", "json", (".jsonl", ".ndjson"), _BRACKET, text="lines", in_folders="if_readable"),
    Format("csv", "text", (".csv",), text="lines"),
    Format("tsv", "text", (".tsv", ".tab"), text="lines"),
    Format("blanks", "text", _PLAIN_TEXT, text="lines", on_request=False),
)

BY_NAME = {each.name: each for each in FORMATS}
BY_EXTENSION = {extension: each for each in FORMATS for extension in each.extensions}
OUTPUT_NAMES = tuple(sorted(each.name for each in FORMATS if each.on_request))
"""What `--to` takes."""
FOR_STDOUT = BY_NAME["csv"]
"""What rows that were not text are printed as."""
