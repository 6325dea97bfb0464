"""Tables in random mixtures of dialects read right, unless a number is truly ambiguous."""

import csv
import io
import random

from knnprune_cli.errors import KnnpruneError

NUMBER_STYLES = ["{!r}", "{:.3f}", "{:.6e}", "{:g}", "{:.0f}"]
LABELS = [
    "a",
    "run 3",
    "x, y",
    "p;q",
    "a|b",
    'say "hi"',
    "two\nlines",
    "é",
    "1 to 2",
    "2026-01-05 10:00",
    "#7",
]
TITLES = ["", "", "Results\n", "Run 7 of the beam problem\n\n", "# seed = 1\n", "// by hand, today\n"]


def random_file(chance):
    """Returns a file's text and the numbers in it."""
    delimiter, style = chance.choice(",;\t| "), chance.choice(NUMBER_STYLES)
    decimal = chance.choice(".,") if delimiter != "," else "."
    width, scale = chance.randint(2, 5), 10 ** chance.randint(1, 4)
    height = chance.choice([2, 3, 10, 60])
    cells = [[style.format(chance.uniform(-scale, scale)) for _ in range(width)] for _ in range(height)]
    table = [[cell.replace(".", decimal) for cell in row] for row in cells]
    names = [f"goal_{letter}" for letter in "abcde"[:width]]
    for _ in range(chance.choice([0, 0, 1, 2])):
        at = chance.randint(1, len(names))
        names.insert(at, "label")
        for row in table:
            row.insert(at, chance.choice(LABELS))
    stream = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = chance.choice(["\n", "\r\n", delimiter + "\n"])
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting)
    writer.writerows([names, *table] if chance.random() < 0.6 else table)
    text = stream.getvalue().replace("\r\n", ending)  # Python 3.13 allows no delimiter in a line's end.
    return chance.choice(TITLES) + text, [list(map(float, row)) for row in cells]


def test_no_table_is_misread(read):
    chance, refusals = random.Random(0), []
    for _ in range(400):
        text, numbers = random_file(chance)
        try:
            assert read(text).points.tolist() == numbers, text
        except KnnpruneError as error:
            refusals.append(str(error))
    assert all("decimals or thousands" in message for message in refusals)
