"""The `serve` command."""

from typing import Annotated

import typer

from sandhi_index.cli import options
from sandhi_index.cli.shared import open_library


def serve(
    index: options.Index = None,
    sample: options.Sample = False,
    host: Annotated[
        str, typer.Option("--host", metavar="HOST", help="The address to listen on. 0.0.0.0 lets others in.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 picks a free one.")
    ] = 8000,
) -> None:
    """Search and read in a web browser.

    The page only reads the index, and sees a finished build without a restart. Stop it with Ctrl-C.
    """
    from sandhi_index.cli.web import server

    server.serve(open_library(index, sample), host, port)
