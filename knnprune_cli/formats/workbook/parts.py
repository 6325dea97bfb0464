"""The parts of a zipped workbook, found as calamine finds them: in any case, and with either slash."""

import posixpath
from xml.etree import ElementTree
from zipfile import ZipFile

from ..zipped import read_member


class Parts:
    def __init__(self, container: ZipFile) -> None:
        self._container = container
        self.members = {_key(member.filename): member for member in container.infolist()}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self.members

    def read(self, name: str) -> bytes:
        if name not in self:
            raise ValueError(f"the part '{name}' is missing")
        return read_member(self._container, self.members[_key(name)])

    def targets_of(self, name: str) -> dict[str, str]:
        """Return the parts that a part refers to, under the identifiers that it uses for them."""
        folder, file_name = posixpath.split(name)
        relations = ElementTree.fromstring(self.read(f"{folder}/_rels/{file_name}.rels").lstrip())
        paths = {
            each.get("Id", ""): posixpath.join("/", folder, each.get("Target", "")) for each in relations
        }
        return {identifier: posixpath.normpath(path).lstrip("/") for identifier, path in paths.items()}


def _key(name: str) -> str:
    return name.lower().replace("\\", "/")
