"""The words that docs/troubleshooting.md quotes are those of the program's messages."""

import ast
import re
from operator import attrgetter
from pathlib import Path

from knnprune_cli import flag_names

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "troubleshooting.md").read_text(encoding="utf-8")
SOURCES = [path.read_text(encoding="utf-8") for path in (ROOT / "knnprune_cli").rglob("*.py")]


def strings_in(source):
    """Return a module's strings, with flags spelled out. Docstrings are left out, as no user sees them."""
    source = re.sub(
        r"\{((?:Flag|Short|Command)\.\w+)\}", lambda name: attrgetter(name[1])(flag_names), source
    )
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_each_quoted_fragment_occurs_in_a_message():
    first_cells = re.findall(r"^\| (`.*?) \|", PAGE, re.MULTILINE)
    assert len(first_cells) == PAGE.count("\n| ") - PAGE.count("\n| message |") > 0

    strings = "\n".join(text for source in SOURCES for text in strings_in(source))
    fragments = re.findall(r"`(.*?)`", " ".join(first_cells))
    assert [fragment for fragment in fragments if fragment not in strings] == []


def codes_in(source):
    """Return the first argument of each call such as `Remark.warning("empty-row", text)`."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return [call.args[0].value for call in calls if ast.unparse(call.func).startswith("Remark.")]


def test_the_page_lists_the_codes_of_all_remarks_and_no_others():
    last_cells = [line.split("|")[-2] for line in PAGE.splitlines() if line.startswith("| `")]
    listed = set(re.findall(r"`(.*?)`", " ".join(last_cells)))
    assert listed == {code for source in SOURCES for code in codes_in(source)}
    assert "dominated-rows" in listed


def test_comments_and_docstrings_are_not_messages():
    assert strings_in('"""A docstring."""\n# A comment.\nwarn(f"{name} is empty")') == [" is empty"]
