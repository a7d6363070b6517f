"""Limits on the size and nesting of input. Each is far above any real text; docs/formats.md lists them."""

MB = 1 << 20

FILE_SIZE = 256 * MB
"""For one file, also once unpacked."""

ARCHIVE_RATIO = 100
ARCHIVE_FLOOR = 512 * MB
"""An archive may unpack to ARCHIVE_RATIO times its size, or to this much if that is more."""
ARCHIVE_MEMBERS = 500_000
ARCHIVE_NESTING = 3

XML_DEPTH = 256
XML_ENTITIES = 10_000
"""Entities that a document may declare."""
XML_ENTITY_NESTING = 8
XML_ENTITY_TEXT = 16 * MB
"""Characters that entities may add to a document."""

JSON_DEPTH = XML_DEPTH

TEX_NESTING = 64
"""How deeply macros may call one another. Those that lie deeper print nothing."""
TEX_EXPANSION = 30
TEX_EXPANSION_FLOOR = 300_000
"""Macros may give TEX_EXPANSION times a file's characters, and this many more."""

PDF_PAGES = 20_000
PDF_CHARACTERS = 50_000_000


def too_large_reason() -> str:
    """Return the reason to give for a file above `FILE_SIZE`."""
    return f"is larger than the limit of {FILE_SIZE // MB} MB for one file. Split it into smaller files."
