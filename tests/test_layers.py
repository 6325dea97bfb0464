"""Imports point one way, as docs/architecture.md says."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    *("cli", "report", "jobs", "detection", "inputs"),
    *("formats", "producers", "tables", "storage", "scanners"),
]


def imported_names(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_of(folder, pattern):
    paths = [path for path in (ROOT / folder).rglob("*.py*") if path.suffix in (".py", ".pyi")]
    assert paths
    return [(path.name, name) for path in paths for name in imported_names(path) if re.match(pattern, name)]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_a_layer_of_the_command_imports_none_above_it(layer):
    above = "|".join(LAYERS[: LAYERS.index(layer)])
    assert imports_of(f"knnprune_cli/{layer}", rf"knnprune_cli\.({above})\b") == []


def test_the_library_knows_no_file_flag_or_terminal():
    assert imports_of("knnprune", r"(knnprune_cli|typer|rich|pyarrow|pandas|pathlib|io)\b") == []
    assert imports_of("knnprune/selection", r"knnprune\.(?!selection|kernel|arrays)") == []
    assert imports_of("knnprune/kernel", r"knnprune\.(?!kernel)") == []


def test_the_modules_of_cli_form_no_cycle():
    paths = {path.stem: path for path in (ROOT / "knnprune_cli/cli").glob("*.py")}
    graph = {
        stem: {name.split(".")[2] for name in imported_names(path) if name.startswith("knnprune_cli.cli.")}
        for stem, path in paths.items()
    }
    assert set(TopologicalSorter(graph).static_order()) == set(paths)


def test_every_package_is_a_layer_that_the_architecture_describes():
    described = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M)
    assert described[: len(LAYERS)] == LAYERS
    assert {path.parent.name for path in (ROOT / "knnprune_cli").glob("*/__init__.py")} == set(LAYERS)
