"""Files that we neither read nor write. They are refused under their true name, with a way out."""

import re
from typing import TYPE_CHECKING

from ..flag_names import Command

if TYPE_CHECKING:
    from ..storage.loading import Source
    from ..tables.options import OpenOptions

EXTENSIONS = (
    *(".pkl", ".pickle", ".joblib", ".pt", ".h5", ".hdf", ".hdf5", ".nc", ".rds", ".rdata"),
    *(".orc", ".avro", ".db", ".sqlite", ".sqlite3", ".duckdb", ".dta", ".sav"),
    *(".xml", ".yaml", ".yml", ".toml"),
    *(".html", ".htm", ".tex", ".md", ".pdf", ".png", ".svg", ".docx"),
    *(".zip", ".tar", ".tgz", ".7z", ".rar", ".lz4", ".lzma", ".br"),
)

_UNPACK = f"unpack it, and give knnprune the files, or '{Command.BATCH}' the folder"
_SAVE = "save its rows as CSV or Parquet"
_TRUSTED = "which is never loaded, as that can run code; if you trust it, load it in Python and"

# How each kind of file begins, and what to say of it.
_KINDS = {
    rb".{257}ustar[\0 ]": f"a tar file; {_UNPACK}",
    rb"PK\x03\x04.{26}[^\0]{0,200}data\.pkl": f"a PyTorch pickle, {_TRUSTED} {_SAVE}",
    rb"PK\x03\x04|PK\x05\x06": f"a ZIP file; {_UNPACK}",
    rb"7z\xbc\xaf\x27\x1c": f"a 7z file; {_UNPACK}",
    rb"Rar!\x1a\x07": f"a RAR file; {_UNPACK}",
    rb"\x04\x22\x4d\x18": "compressed with LZ4; pipe it through 'lz4 -dc'",
    rb"\x80[\x02-\x05]|\([dl]p[01]\n|c(?:numpy|pandas|copy_reg)[\w.]*\n\w+\np[01]\n": (
        f"a Python pickle, {_TRUSTED} {_SAVE}"
    ),
    rb"(?:.{512})?\x89HDF\r\n\x1a\n": "an HDF5 file; read the dataset with h5py, and save it with numpy.save",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file; read it with xarray, and {_SAVE}",
    rb"SQLite format 3\0": (
        "an SQLite database; export a table with 'sqlite3 -csv -header',"
        " or an Optuna study with study.trials_dataframe().to_csv()"
    ),
    rb".{8}DUCK.\0\0\0": "a DuckDB database; export a table with COPY, as CSV or Parquet",
    rb"FEA1\0": f"a Feather file of version 1; read it with pyarrow, and {_SAVE}",
    rb"Octave-1-[LB]": "in Octave's binary format; load it in Octave, and save it again with 'save -v7'",
    rb"Obj\x01": f"an Avro file; {_SAVE}",
    rb"(?:RDX[23]\n)?X\n\0\0\0": "an R data file; load it in R, and save its rows with write.csv",
    rb"\xd0\xcf\x11\xe0": f"an Office document, but no workbook that can be read; {_SAVE}",
    rb"version https://git-lfs\.github\.com/spec/": (
        "a Git LFS pointer, and not the data; fetch that with 'git lfs pull' in its repository"
    ),
    rb"%PDF-\d": "a PDF document; copy its table into a CSV file",
    rb"\x89PNG\r\n|\xff\xd8\xff": "a picture, not a table",
    rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml |(?i:!doctype html|html[ >]|table[ >]))": f"XML or HTML; {_SAVE}",
}


def read(source: "Source", options: "OpenOptions") -> None:
    """Refuse an input of a known kind, and pass any other on."""
    if _is_plainly_text(source.head):
        return
    for signature, description in _KINDS.items():
        if re.match(signature, source.head, re.DOTALL):
            raise source.origin.error(f"is {description}")


def _is_plainly_text(head: bytes) -> bool:
    """Spare a table the time that all those patterns take to compile. `p0` ends a line of an old pickle."""
    is_marked = any(mark in head for mark in (b"\0", b"<", b"%PDF", b"git-lfs", b"p0\n", b"p1\n"))
    return head[:4].isascii() and not is_marked
