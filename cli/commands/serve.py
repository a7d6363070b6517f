"""The `serve` command."""

from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options


def serve(
    index: options.Index = None,
    sample: options.Sample = False,
    host: Annotated[
        str, typer.Option("--host", metavar="HOST", help="The address to listen on. 0.0.0.0 lets others in.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 picks a free one.")
    ] = 8000,
    open_browser: Annotated[bool, typer.Option("--open", help="Open the page in your browser.")] = False,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Also answer to this host name, as behind a proxy. May be repeated."
        ),
    ] = None,
    max_hits: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help="Refuse a query with more hits than about N. [default: 2000000]"
        ),
    ] = None,
) -> None:
    """Search and read in a web browser.

    The page only reads the index, and sees a finished build without a restart. Stop it with Ctrl-C.
    """
    from sandhi_index.cli.web import server

    library = open_library(index, sample)
    server.serve(
        library, host, port, allowed_hosts=allow_host or (), max_hits=max_hits, open_browser=open_browser
    )
