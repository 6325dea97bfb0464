import re
import shlex

import pytest

from knnprune_cli.cli.app import COMMANDS, build_command
from tests.support import ROOT

MANUAL = "".join(
    (ROOT / "docs" / page).read_text(encoding="utf-8")
    for page in ("commands.md", "inspect.md", "batch.md", "stats.md")
)


def options_of(command):
    names = (name for parameter in command.params for name in (*parameter.opts, *parameter.secondary_opts))
    return {name for name in names if name.startswith("-")}


def test_the_manual_has_every_command_and_option_and_no_other():
    root = build_command()
    options = options_of(root).union(*map(options_of, root.commands.values()), ["-h", "--help"])
    in_tables = " ".join(re.findall(r"^\| (`-.*?) \|", MANUAL, re.MULTILINE))
    assert set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", in_tables)) == options
    assert set(re.findall(r"^#+ `?knnprune (\w+)", MANUAL, re.MULTILINE)) == set(root.commands)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_80_columns_and_ends_with_examples_that_parse(knnprune, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    text = knnprune(f"{command} --help").out
    assert max(map(len, text.splitlines())) <= 80
    for example in text.split("Examples:\n")[1].splitlines():
        name, *arguments = shlex.split(re.search(r"knnprune ([^|]*)", example)[1])
        assert name == (command or name)
        build_command([name]).commands[name].make_context(name, arguments)


def test_the_shell_completes_choices(knnprune, monkeypatch):
    monkeypatch.setenv("_KNNPRUNE_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "knnprune prune -m p")
    monkeypatch.setenv("COMP_CWORD", "3")
    assert knnprune("").out.split() == ["pcd"]
