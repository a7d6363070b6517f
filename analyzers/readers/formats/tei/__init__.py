"""TEI XML."""

from sandhi_index.analyzers.readers.formats.tei.reader import FORMAT

__all__ = ["FORMAT"]
