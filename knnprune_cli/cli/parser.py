"""What we add to Typer: groups of flags, a quick start, wildcards on Windows, and help in 80 columns."""

import inspect
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import typer
from typer import BadParameter
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from ..flag_names import flag_name
from ..report.messages import styled

if TYPE_CHECKING:
    from typer._click import Command as _Base
    from typer._click import Context, HelpFormatter
else:
    _Base = object

_FLAG_WIDTH = 22


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a group of flags as one parameter. Typer sees the flags one by one.

    For a flag that takes columns or a table, the shell completes the names in the file.
    """
    parameters = inspect.signature(command).parameters
    groups = {name: group for name, each in parameters.items() if (group := _flag_group(each.annotation))}
    flat = [
        flag.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in parameters.items()
        for flag in (inspect.signature(groups[name]).parameters.values() if name in groups else [parameter])
    ]
    for flag in flat:
        for option in getattr(flag.annotation, "__metadata__", ()):
            if option.metavar == "COLS" or flag.name == "table":
                option.autocompletion = _names_in_the_file(flag_name(flag.name))

    def call(**values: object) -> None:
        for name, group in groups.items():
            values[name] = group(**{flag: values.pop(flag) for flag in inspect.signature(group).parameters})
        command(**values)

    call.__doc__ = command.__doc__
    call.__annotations__ = {flag.name: flag.annotation for flag in flat}
    call.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    return call


def _names_in_the_file(flag: str) -> Callable[..., list[str]]:
    def offer(context: typer.Context, incomplete: str) -> list[str]:
        from .completion import complete

        return complete(flag, context, incomplete)

    return offer


def _flag_group(annotation: object) -> Callable[..., object] | None:
    """Return what makes a group of flags: a NamedTuple, or the function in `Annotated[Type, function]`."""
    if isinstance(annotation, type) and issubclass(annotation, tuple):
        return annotation
    return next(filter(inspect.isfunction, getattr(annotation, "__metadata__", ())), None)


class _AsTyped:
    """Stands in for Typer's converter, whose import of pydantic would slow a small run by a third.

    Every flag is therefore declared as text or as a switch, and values.py converts it.
    """

    def __init__(self, build_converter: Callable[[], object]) -> None:
        self._build_converter = build_converter

    def coerce(self, value: object, *_context: object, **_named_context: object) -> object:
        return value

    def __getattr__(self, name: str) -> object:
        """Leave to Typer's own converter whatever else another version of Typer asks for."""
        return getattr(self._build_converter(), name)


def _skip_conversion(parameter: Any) -> None:  # noqa: ANN401
    """Replace a private part of Typer. If that part is gone, Typer converts, which is only slower."""
    with suppress(AttributeError):
        parameter.get_runtime_param = partial(_AsTyped, parameter.get_runtime_param)


def _refuse_empty_values(ctx: "Context") -> None:
    """An unset shell variable, as in -o "$OUT", must not pass for the current folder or for a default."""
    for parameter in ctx.command.params:
        value = ctx.params.get(str(parameter.name))
        values = value if isinstance(value, list | tuple) else [value]
        if "" in values and isinstance(parameter, TyperArgument | TyperOption):
            raise BadParameter("it is empty", ctx=ctx, param=parameter)


class _Ours(_Base):
    """What our commands and their group have in common."""

    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        for parameter in self.get_params(ctx):
            _skip_conversion(parameter)
        rest = super().parse_args(ctx, args)
        if not ctx.resilient_parsing:  # Shell completion parses unfinished lines.
            _refuse_empty_values(ctx)
        return rest

    def collect_usage_pieces(self, ctx: "Context") -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        if isinstance(self, TyperGroup):
            summaries = [(name, each.get_short_help_str(70)) for name, each in self.commands.items()]
            _write_section(formatter, "Commands", summaries)
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if isinstance(option, TyperOption):
                row = (_spelling(option).ljust(_FLAG_WIDTH), option.help or "")
                sections.setdefault(option.rich_help_panel or "Options", []).append(row)
        for title, rows in sections.items():
            _write_section(formatter, title, rows)

    def format_epilog(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        with formatter.section(styled("Examples")):
            for line in (self.epilog or "").strip().splitlines():
                formatter.write(f"  {line}\n")


class Command(_Ours, TyperCommand):
    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        rest = super().parse_args(ctx, args)
        if sys.platform == "win32":
            _expand_files(ctx)
        return rest


class Group(_Ours, TyperGroup):
    pass


def _expand_files(ctx: "Context") -> None:
    """Do for each FILE what a Unix shell would have done.

    Typer's own expansion would also hit `--include *.csv` and `-c f*`, and the globs that `batch` mirrors.
    """
    for parameter in ctx.command.params:
        if not isinstance(parameter, TyperArgument) or parameter.metavar != "FILE":
            continue
        name = str(parameter.name)
        if parameter.nargs != 1:
            ctx.params[name] = [file for pattern in ctx.params[name] or () for file in _matches(pattern)]
            continue
        ctx.params[name], *others = _matches(ctx.params[name])
        if others:
            raise BadParameter(f"it matches {1 + len(others)} files, not one", ctx=ctx, param=parameter)


def _matches(pattern: str) -> list[str]:
    """Only `*` and `?` are wildcards, as no Windows name can hold them. Sorted, as order decides a merge."""
    from glob import glob

    return sorted(glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]


def _spelling(option: TyperOption) -> str:
    names = ", ".join([*sorted(option.opts, key=len), *option.secondary_opts])
    return f"{names} {option.metavar}" if option.metavar else names


def _write_section(formatter: "HelpFormatter", title: str, rows: list[tuple[str, str]]) -> None:
    with formatter.section(styled(title)):
        formatter.write_dl(rows, col_max=_FLAG_WIDTH)
