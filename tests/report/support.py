"""Making a page, and using it as a reader would."""

import csv
import io
import json
import re
import shlex

from knnprune_cli.cli.entry import run


def make_page(source, command, flags):
    path = source.with_suffix(".html")
    assert run([command, str(source), "-q", "--plot", str(path), *shlex.split(flags)]) == 0
    return path


def content_of(path):
    return json.loads(re.search(r'id="content">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


def parse_csv(data):
    return list(csv.reader(io.StringIO(data.decode(), newline="")))


class Page:
    def __init__(self, tab, path):
        self.tab, self.path, self.complaints = tab, path, []
        tab.on("pageerror", self.complaints.append)
        tab.on("console", lambda message: self.complaints.append(message.text))
        tab.on("request", lambda request: request.url == path.as_uri() or self.complaints.append(request.url))
        tab.goto(path.as_uri())
        self.settle()
        assert self.complaints == []

    def settle(self):
        """Wait until a frame has been drawn."""
        self.tab.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def texts(self, selector):
        return self.tab.locator(selector).all_text_contents()

    def flags(self):
        return self.tab.text_content("#where")

    def rows_in_view(self):
        """The row numbers in the table, in its order, once both charts are seen to show the same rows."""
        listed = list(map(int, self.texts("#table td:first-child")))
        assert self.drawn("#parallel") == self.drawn("#scatter") == sorted(listed)
        return listed

    def drawn(self, chart):
        paths = self.tab.locator(f"{chart} .kept path:not(.out)")
        return paths.evaluate_all("paths => paths.map(path => +path.dataset.row)")

    def corners(self, chart, row):
        """Where a row is drawn, in pixels of the window."""
        frame = self.tab.locator(f"{chart} .kept").bounding_box()
        path = self.tab.get_attribute(f'{chart} [data-row="{row}"]', "d")
        pairs = (corner.split(",") for corner in path[1:].split("L"))
        return [(frame["x"] + float(x), frame["y"] + float(y)) for x, y in pairs]

    def ticks(self, chart, ruler):
        """The middle of each tick mark of one of plotly's axes, by its label."""
        labels = self.texts(f"{chart} g.{ruler}tick text")
        boxes = self.tab.locator(f"{chart} path.{ruler}tick").evaluate_all(
            "marks => marks.map(mark => mark.getBoundingClientRect())"
        )
        middles = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]
        return dict(zip(labels, middles, strict=True))

    def drag(self, start, end):
        self.tab.mouse.move(*start)
        self.tab.mouse.down()
        self.tab.mouse.move(*end)
        self.tab.mouse.up()

    def on_axis(self, axis, share):
        """The point that far up an axis of the parallel coordinates."""
        box = self.tab.locator("#parallel .track").nth(axis).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] * (1 - share)

    def brush(self, axis, start, end):
        self.drag(self.on_axis(axis, start), self.on_axis(axis, end))

    def clear(self):
        if self.flags():
            self.tab.click("#clear")

    def save(self):
        with self.tab.expect_download() as download:
            self.tab.click("#save")
        return download.value.path().read_bytes()
