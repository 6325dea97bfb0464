"""Imports point one way, as docs/architecture.md says."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "knnprune_cli"
LAYERS = [
    *("cli", "report", "jobs", "detection", "inputs"),
    *("formats", "producers", "tables", "storage", "scanners"),
]


def imported_names(path):
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[1:-1])
def test_a_layer_imports_none_above_it(layer):
    above = re.compile(rf"knnprune_cli\.({'|'.join(LAYERS[: LAYERS.index(layer)])})\b")
    imports = [
        (path, name)
        for path in (PACKAGE / layer).rglob("*.py*")
        if path.suffix in (".py", ".pyi")
        for name in imported_names(path)
    ]
    assert imports
    assert [(path.name, name) for path, name in imports if above.match(name)] == []


def test_every_package_is_a_layer_that_the_architecture_describes():
    described = re.findall(
        r"^\| `(\w+)/` \|", (PACKAGE.parent / "docs/architecture.md").read_text("utf-8"), re.M
    )
    assert described[: len(LAYERS)] == LAYERS
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)
