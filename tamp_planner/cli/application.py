"""The table of commands as a Typer application."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module

import typer

DESCRIPTION = """Task and motion planning for the HSR, the PR2 and the Panda.

Exit status: 0 success, 1 no plan or an invalid one, 2 bad input, 130 interrupted."""


def application_for(commands: Mapping[str, tuple[str, str]], wanted: str | None) -> typer.Typer:
    """Every command but the wanted one is only a line in the help."""
    application = typer.Typer(
        help=DESCRIPTION,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    application.callback()(_options)
    for name, (target, summary) in commands.items():
        module, attribute = target.split(":")
        command = getattr(import_module(f"{__package__}.{module}"), attribute) if name == wanted else lambda: None
        if isinstance(command, typer.Typer):
            application.add_typer(command, name=name, short_help=summary)
        else:
            application.command(name, short_help=summary)(command)
    return application


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"tamp {version('tamp_planner')}")
        except PackageNotFoundError:
            print("tamp (not installed: running from its source)")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    pass
