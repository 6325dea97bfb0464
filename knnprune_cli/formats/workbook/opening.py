"""Telling which kind of workbook a container holds, if any."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from ...storage.loading import Source
from ..zipped import opened_zip, unpacked_size
from . import ods_xml, xlsb_records, xlsx_xml
from .details import password_error
from .expansion import SizeLimit
from .parts import Parts
from .sheets import Workbook, reporting_damage
from .xls_records import XlsReader

_XLS_STREAMS = ("Workbook".encode("utf-16-le"), "Book\0".encode("utf-16-le"))
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_ODS_TYPE = b"opendocument.spreadsheet"


def open_workbook(source: Source, max_size: int) -> Workbook | None:
    """Return `None` for a container that holds something else."""
    limit = SizeLimit(source.origin, source.size, max_size)
    return _open_zipped(source, limit) if source.head.startswith(b"PK") else _open_compound(source, limit)


def _open_compound(source: Source, limit: SizeLimit) -> Workbook | None:
    data = source.whole()
    if _ENCRYPTED in data:  # Once it is locked, xlsx too lies in a compound file.
        raise password_error(source.origin)
    if not any(stream in data for stream in _XLS_STREAMS):
        return None
    with reporting_damage(source.origin):
        return Workbook(data, "xls", XlsReader(data, limit), limit)


def _open_zipped(source: Source, limit: SizeLimit) -> Workbook | None:
    with opened_zip(source) as container:
        parts = Parts(container)
        is_excel = xlsx_xml.WORKBOOK in parts or xlsb_records.WORKBOOK in parts
        if not (is_excel or _ODS_TYPE in source.head or _is_ods(container)):
            return None
        limit.check_unpacked(unpacked_size(container))
        _prove_sizes(parts)
    data = source.whole()
    with reporting_damage(source.origin):
        parts = Parts(ZipFile(io.BytesIO(data)))  # This one stays open, for the sheets.
        if xlsx_xml.WORKBOOK in parts:
            has_macros = "xl/vbaProject.bin" in parts
            return Workbook(data, "xlsx", xlsx_xml.XlsxReader(parts, limit), limit, has_macros)
        if is_excel:
            return Workbook(data, "xlsb", xlsb_records.XlsbReader(parts, limit), limit)
        return Workbook(data, "ods", ods_xml.OdsReader(parts, limit), limit)


def _prove_sizes(parts: Parts) -> None:
    """calamine reads past the size that a part claims. The sheets are proven when they are measured."""
    for name, member in parts.members.items():
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # which Python unpacks without a bound
            raise ValueError("a part is compressed in a way that workbooks do not use")
        if not name.startswith("xl/worksheets/") and name != ods_xml.CONTENT:
            parts.read(name)


def _is_ods(container: ZipFile) -> bool:
    if "mimetype" not in container.namelist():
        return False
    with container.open("mimetype") as stream:
        return _ODS_TYPE in stream.read(100)
