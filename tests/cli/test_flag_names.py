"""Flags and commands are spelled in one place, so that no message can name one that does not exist."""

import ast
import re
from pathlib import Path

from knnprune_cli import flag_names
from knnprune_cli.cli.app import build_command
from knnprune_cli.flag_names import Command, Flag, Short

APP = build_command()
FLAGS = {
    name
    for command in (APP, *APP.commands.values())
    for parameter in command.params
    for name in (*parameter.opts, *parameter.secondary_opts)
    if name.startswith("-")
}
COMMANDS = {f"knnprune {name}" for name in APP.commands}
SPELLING = re.compile(rf"(?<![\w-])({'|'.join(FLAGS | COMMANDS)})(?![\w-])")


def constants_of(names):
    return {value for name, value in vars(names).items() if name.isupper()}


def prose_in(node):
    """Return the parts of a node that are docstrings, examples or help."""
    match node:
        case ast.Expr(ast.Constant() as text) | ast.keyword("help", text):
            return [text]
        case ast.Call(ast.Name("flag"), [_, _, text, *_]):
            return [text]
        case ast.Assign([ast.Name(name)], text) if name.endswith(("EXAMPLES", "_HELP")):
            return [text]
    return []


def spellings_in(source):
    nodes = list(ast.walk(ast.parse(source)))
    prose = {part for node in nodes for text in prose_in(node) for part in ast.walk(text)}
    values = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in prose)
    return [found for value in values if isinstance(value, str) for found in SPELLING.findall(value)]


def test_every_constant_is_a_real_flag_or_command():
    assert constants_of(Flag) | constants_of(Short) <= FLAGS
    assert constants_of(Command) <= COMMANDS


def test_no_other_module_spells_one():
    home = Path(flag_names.__file__)
    others = (path for path in home.parent.rglob("*.py") if path != home)
    found = [(path.name, each) for path in others for each in spellings_in(path.read_text(encoding="utf-8"))]
    assert found == []


def test_messages_are_searched_and_prose_is_not():
    source = """
"Takes --log."
flag(OUTPUT, "--to FORMAT", "Unlike --json.")
warn(f"{name} needs -c; see 'knnprune inspect'")
"""
    assert sorted(spellings_in(source)) == ["--to", "-c", "knnprune inspect"]
