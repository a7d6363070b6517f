"""Word's .docx files."""

from sandhi_index.analyzers.readers.formats.docx.reader import FORMAT

__all__ = ["FORMAT"]
