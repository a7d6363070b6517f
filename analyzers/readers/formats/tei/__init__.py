"""TEI XML."""

from dataclasses import replace

from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.formats.tei import reader

FORMAT = replace(reader.FORMAT, read=with_selectors(reader.read))
