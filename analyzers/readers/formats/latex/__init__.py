"""LaTeX editions, as reledmac, ekdosis and their forerunners set them: the adopted reading only."""

from sandhi_index.analyzers.readers.formats.latex.reader import FORMAT

__all__ = ["FORMAT"]
