"""The words that docs/troubleshooting.md quotes are those of the program's messages."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def strings_in(source):
    """Return a module's string literals. Docstrings are left out, as no user sees them."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_each_quoted_fragment_occurs_in_a_message():
    page = (ROOT / "docs" / "troubleshooting.md").read_text(encoding="utf-8")
    first_cells = re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)
    assert len(first_cells) == page.count("\n| ") - page.count("\n| message |") > 0

    modules = (ROOT / "knnprune_cli").rglob("*.py")
    strings = "\n".join(text for path in modules for text in strings_in(path.read_text(encoding="utf-8")))
    fragments = re.findall(r"`(.*?)`", " ".join(first_cells))
    assert [fragment for fragment in fragments if fragment not in strings] == []


def test_comments_and_docstrings_are_not_messages():
    assert strings_in('"""A docstring."""\n# A comment.\nwarn(f"{name} is empty")') == [" is empty"]
