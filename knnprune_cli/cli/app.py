"""The subcommands, put together."""

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, cast

import typer

from .. import __version__
from ..flag_names import Flag
from .parser import Command, Group, with_flag_groups

# Each is a module of this package, with a function of the same name and its EXAMPLES.
COMMANDS = ("prune", "inspect", "batch", "stats", "compare")

EXAMPLES = """
knnprune inspect results.csv
knnprune prune front.csv -n 100 -o small.csv
knnprune batch archives/ -n 100 --out-dir small/
knnprune stats small.csv --against front.csv
knnprune compare front.csv -n 100
"""


def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option(Flag.VERSION, help="Show the version and exit.")] = False,
    verbose: Annotated[
        bool,
        typer.Option(
            Flag.VERBOSE, help="With --version, also name the compiler and the vector instructions."
        ),
    ] = False,
) -> None:
    """Cut the output of a multi-objective optimizer down to n evenly spread rows.

    knnprune reads CSV and other delimited text, JSON, JSON Lines, workbooks (xlsx, xlsm, xlsb, xls, ods),
    Parquet, Arrow, NumPy files (NPY, NPZ), MATLAB files (MAT) and Octave's text files, also when they are
    compressed.

    Start with 'knnprune inspect FILE', which suggests a command for your file. 'knnprune COMMAND --help'
    lists the options of a command.
    """
    if verbose and not version:
        raise typer.BadParameter(f"it works only with {Flag.VERSION}", param_hint=Flag.VERBOSE)
    if version:
        typer.echo(f"knnprune {__version__}")
        if verbose:
            typer.echo(_describe_build())
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help(), err=True)
        raise typer.Exit(2)


def _describe_build() -> str:
    import platform

    from knnprune.kernel import toolchain

    return (
        f"Python: {platform.python_version()} on {platform.system()} {platform.machine()}\n"
        f"compiler: {toolchain.COMPILER}\n"
        f"vector instructions: {toolchain.VECTOR_INSTRUCTIONS}"
    )


def build_command(arguments: Sequence[str] = ()) -> Group:
    """Return the parser. If the arguments name a subcommand, the others are not even imported."""
    app = typer.Typer(rich_markup_mode=None, context_settings={"help_option_names": ["-h", "--help"]})
    app.callback(cls=Group, invoke_without_command=True, epilog=EXAMPLES)(_root)
    for name in [name for name in COMMANDS if name in arguments[:1]] or COMMANDS:
        module = import_module(f"{__package__}.{name}")
        app.command(name, cls=Command, epilog=module.EXAMPLES)(with_flag_groups(getattr(module, name)))
    return cast(Group, typer.main.get_command(app))
