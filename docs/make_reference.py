"""Writes reference.md from the library's docstrings. Run it after changing one of them."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Callable
from pathlib import Path

import knnprune
import knnprune.deap
import knnprune.optuna
import knnprune.pymoo

PAGE = Path(__file__).with_name("reference.md")
NAMES = (
    *("prune", "select", "ranks", "crowding", "stats", "Stats", "Archive"),
    *("pymoo.Survival", "deap.select", "optuna.Sampler", "optuna.best_trials"),
)
INTRODUCTION = """# Python reference

This page is made from the docstrings by `make_reference.py`.
[From Python](python.md) explains the library by tasks.

<!-- fmt:off -->
"""
LINE_WIDTH = 110


def render() -> str:
    sections = [INTRODUCTION]
    for name in NAMES:
        public = knnprune
        for part in name.split("."):
            public = getattr(public, part)
        sections.append(_section("##", f"knnprune.{name}", public))
        if name == "Archive":
            members = {key: each for key, each in vars(public).items() if not key.startswith("_")}
            sections += (_section("###", f"Archive.{key}", each) for key, each in members.items())
    return "\n".join(sections)


def _section(level: str, name: str, public: Callable[..., object] | property) -> str:
    text, _, example = (inspect.getdoc(public) or "").partition("\n\nExample:\n")
    text, _, arguments = text.partition("\n\nArgs:\n")
    parts = [f"{level} `{name}`", *([] if isinstance(public, property) else [_signature(name, public)]), text]
    if arguments:
        arguments, _, rest = arguments.partition("\n\n")
        entries = re.findall(r"^    (\S+): (.*(?:\n {5,}.*)*)", arguments, re.MULTILINE)
        rows = (f"| `{argument}` | {' '.join(meaning.split())} |" for argument, meaning in entries)
        parts += ["\n".join(["| argument | meaning |", "|---|---|", *rows]), rest]
    if example:  # The docstrings' own tests run it, with the names of its module.
        parts.append(
            "```python\n" + re.sub(r"(?m)^(?!>>> |\.\.\. )", "# ", textwrap.dedent(example)) + "\n```"
        )
        parts[-1] = re.sub(r"(?m)^(>>>|\.\.\.) ", "", parts[-1])
    return "\n\n".join(filter(None, parts)) + "\n"


def _signature(name: str, public: Callable[..., object]) -> str:
    if dataclasses.is_dataclass(public):
        return textwrap.fill(", ".join(f"`{each.name}`" for each in dataclasses.fields(public)), LINE_WIDTH)
    parameters = inspect.signature(public).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    call = f"{name}{inspect.Signature(plain)}".replace("'", '"')
    return f"```text\n{textwrap.fill(call, LINE_WIDTH, subsequent_indent='    ')}\n```"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
