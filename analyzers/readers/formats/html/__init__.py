"""HTML."""

from sandhi_index.analyzers.readers.formats.html.reader import FORMAT

__all__ = ["FORMAT"]
