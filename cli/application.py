"""The commands as one Typer application."""

import re
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Annotated, Any, cast

import typer
from typer.core import TyperCommand

from sandhi_index.cli.output import console
from sandhi_index.errors import SandhiIndexError

# Each command's module in commands/. Only that of the command which is run gets imported.
COMMANDS = {
    "build": "build",
    "query": "query",
    "parallels": "parallels",
    "count": "count",
    "written": "hit_tables",
    "dispersion": "hit_tables",
    "collocates": "hit_tables",
    "forms": "forms",
    "join": "forms",
    "split": "split",
    "read": "read",
    "catalogue": "catalogue",
    "info": "info",
    "remove": "build",
    "serve": "serve",
}

# Click's UsageError. Some versions of Typer bundle their own Click, and export only this subclass.
_UsageError = cast("type[typer.BadParameter]", typer.BadParameter.__mro__[1])


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        console.say(f"sandhi-index {version('sandhi-index')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find a Sanskrit word in a library of e-texts, however sandhi has changed it.

    \b
      sandhi-index query samṛddhiḥ --sample   try it on the bundled sample
      sandhi-index build my-texts/            index your own files
      sandhi-index query samṛddhiḥ            search them
      sandhi-index serve                      search them in a browser

    Each command has its own --help.
    """


class _CommandWithPlainHelp(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        """Return the help, without the Python types that some versions of Typer print in it."""
        return re.sub(r" <(?:list\[str\]|str)>", "", super().get_help(ctx))


def application(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """Return a Typer application with the named commands, importing only their modules."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_overview)
    for name in names:
        module = import_module(f"sandhi_index.cli.commands.{COMMANDS[name]}")
        app.command(name, cls=_CommandWithPlainHelp)(getattr(module, name))
    return app


def dispatch(arguments: Sequence[str]) -> int:
    """Run the command that the arguments name, and return its exit status."""
    named = [name for name in arguments[:1] if name in COMMANDS]
    command = typer.main.get_command(application(named) if named else application())
    try:
        # With the arguments given outright, Click doesn't take `dharm*` for a pattern of files on Windows.
        return int(command.main(list(arguments) or ["--help"], "sandhi-index", standalone_mode=False) or 0)
    except typer.Abort:
        raise KeyboardInterrupt from None
    except _UsageError as error:
        message = " ".join(error.format_message().split()).replace("Value error, ", "").rstrip(".")
        raise SandhiIndexError(f"{message}. See `sandhi-index {' '.join([*named, '--help'])}`.") from None
