"""The program and its list of commands."""

import shlex
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from .. import __version__
from .terminal import command

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"circstats {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Statistics for directions, times of day and phases."""


for function in ():
    app.command()(command(function))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    A command finds the line that reproduces it in ``typer.Context.obj``.
    """
    words = [str(word) for word in (sys.argv[1:] if arguments is None else arguments)]
    try:
        app(words, prog_name="circstats", obj=shlex.join(["circstats", *words]))
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0
