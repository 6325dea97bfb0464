"""Changes to a document's text that leave every other character as it is."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .syntax import BLANKS, Document, KeyPath, decoder_for, on_one_line, skip_blanks

_SEPARATOR = re.compile(f"[{BLANKS},:]*")


class Item(NamedTuple):
    """Where an element of a list, or a member of an object, stands in the text."""

    start: int
    value_start: int
    stop: int


class _Container(NamedTuple):
    start: int
    """Behind its opening bracket."""
    stop: int
    items: list[Item]
    keys: list[str]
    """A list has none."""
    positions: dict[str, int]


class Editor:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._text = document.text
        self._containers: dict[KeyPath, _Container] = {}
        self._edits: list[tuple[int, int, str]] = []
        # Only the ends of values are wanted, and `len` is the quickest way to be rid of a number.
        self._skip_value = decoder_for(self._text, len, lambda _: None).raw_decode

    def keys(self, path: KeyPath) -> list[str]:
        """Return the keys of an object as they are written: in order, and with any repeats."""
        return self._container(path).keys

    def item_texts(self, path: KeyPath, positions: Sequence[int]) -> list[str]:
        items = self._container(path).items
        return [self._text[items[at].start : items[at].stop] for at in positions]

    def value_text(self, path: KeyPath) -> str:
        item = self._item(path)
        return self._text[item.value_start : item.stop]

    def line_number(self, path: KeyPath) -> int:
        return self._text.count("\n", 0, self._item(path).start) + 1

    def replace(self, path: KeyPath, text: str) -> None:
        item = self._item(path)
        self._edits.append((item.value_start, item.stop, text))

    def replace_items(self, path: KeyPath, texts: Sequence[str]) -> None:
        """Give a list or an object other items, spaced like its own."""
        start, stop, items, *_ = self._container(path)
        if self._is_lines(path):
            line_end = self.document.line_end
            self._edits.append((start, stop, "".join(on_one_line(text) + line_end for text in texts)))
            return
        if items and texts:
            start, stop = items[0].start, items[-1].stop
        self._edits.append((start, stop, self._separator(path).join(texts)))

    def append_items(self, path: KeyPath, texts: Sequence[str]) -> None:
        """Add to a list or an object that is not empty."""
        end, separator = self._container(path).items[-1].stop, self._separator(path)
        self._edits.append((end, end, "".join(separator + text for text in texts)))

    def result(self) -> str:
        pieces, at = [], 0
        for start, stop, text in sorted(self._edits):
            pieces += [self._text[at:start], text]
            at = stop
        return "".join([*pieces, self._text[at:]])

    def _is_lines(self, path: KeyPath) -> bool:
        return self.document.is_lines and not path

    def _separator(self, path: KeyPath) -> str:
        start, _, items, *_ = self._container(path)
        if len(items) > 1:
            return self._text[items[0].stop : items[1].start]
        return "," + (self._text[start : skip_blanks(self._text, start)] or " ")

    def _item(self, path: KeyPath) -> Item:
        if not path:
            start = skip_blanks(self._text, 0)
            return Item(start, start, len(self._text.rstrip(BLANKS)))
        parent, step = self._container(path[:-1]), path[-1]
        return parent.items[step if isinstance(step, int) else parent.positions[step]]

    def _container(self, path: KeyPath) -> _Container:
        if path not in self._containers:
            start = 0 if self._is_lines(path) else self._item(path).value_start + 1
            self._containers[path] = self._scan(start, isinstance(self.document.at(path), dict))
        return self._containers[path]

    def _scan(self, start: int, has_keys: bool) -> _Container:
        """Find the items of a container that is known to be valid."""
        text, items, keys, at = self._text, [], [], skip_blanks(self._text, start)
        while text[at : at + 1] not in ("]", "}", ""):
            value_start = at
            if has_keys:
                key, colon = self._skip_value(text, at)
                keys.append(key)
                value_start = _skip_separator(text, colon)
            stop = self._skip_value(text, value_start)[1]
            items.append(Item(at, value_start, stop))
            at = _skip_separator(text, stop)
        return _Container(start, at, items, keys, {key: position for position, key in enumerate(keys)})


def _skip_separator(text: str, at: int) -> int:
    return _SEPARATOR.match(text, at).end()  # type: ignore[union-attr]
