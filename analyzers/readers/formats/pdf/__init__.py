"""PDF with a text layer, read with PDFium."""

from sandhi_index.analyzers.readers.formats.pdf.reader import FORMAT

__all__ = ["FORMAT"]
