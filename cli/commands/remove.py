"""The `remove` command."""

from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.path_lists import Paths, expanded, first_few
from sandhi_index.cli.output import console
from sandhi_index.cli.output.console import plural


def remove(paths: Paths, index: options.Index = None) -> None:
    """Drop files from the index.

    Name files, folders or archives as they were given to `build`; they need not exist any more. The files
    themselves are never touched.
    """
    removed = open_library(index).remove(expanded(paths))
    console.say(
        f"Removed {plural(len(removed), 'file')} from the index:", *(f"  {x}" for x in first_few(removed))
    )
