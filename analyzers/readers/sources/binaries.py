"""Files that are no text: what each is, and what to do about it."""

import re

_UNPACK = "Unpack it, and build from the folder."
_SCAN = "If it shows a text, run it through OCR for Sanskrit and save the result as UTF-8 text."
_SAVE = "Open it in Word or LibreOffice, and save it as .docx."

_SIGNATURES = tuple(
    (re.compile(magic, re.S), reason)
    for magic, reason in (
        (rb"\xd0\xcf\x11\xe0", f"is an old Word .doc, or an Office file with a password. {_SAVE}"),
        (rb"(?:\xef\xbb\xbf)?\{\\rtf", f"is an RTF file. {_SAVE}"),
        (rb"\xffWPC", f"is a WordPerfect file. {_SAVE}"),
        (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", f"is an OpenDocument file. {_SAVE}"),
        (rb"AT&TFORM", f"is a DjVu scan. {_SCAN}"),
        (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP", f"is an image. {_SCAN}"),
        (rb"Rar!\x1a|7z\xbc\xaf|\x28\xb5\x2f\xfd", f"is a RAR, 7z or Zstandard archive. {_UNPACK}"),
        (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ", f"is compressed, though its name doesn't say so. {_UNPACK}"),
        (rb".{257}ustar[\0 ]", "is a tar archive. Give it the ending .tar."),
        (rb"SQLite format 3", "is a database. Export its text as UTF-8, and build from that."),
        (rb"version https://git-lfs", "only points to a file in Git LFS. Fetch it with `git lfs pull`."),
    )
)  # fmt: skip

_CODE = frozenset(
    {".css", ".js", ".mjs", ".map", ".py", ".rb", ".pl", ".sh", ".bat", ".toml", ".yml", ".yaml", ".ini"}
    | {".xsl", ".xslt", ".xsd", ".dtd", ".rng", ".rnc", ".odd", ".svg", ".opf", ".ncx", ".sty", ".cls"}
)

ZIP = (
    "is a zip archive, or an Office file other than Word's. "
    "Give an archive the ending .zip; save others as text."
)
BINARY = "is a binary file, not text. If it holds a text, export that as UTF-8 from the program that made it."


def why_not_text(data: bytes, suffix: str) -> str | None:
    """What a file is, if its first bytes or its ending show that no reader could take it."""
    for signature, reason in _SIGNATURES:
        if signature.match(data, 0, 1024):
            return reason
    if suffix in _CODE:
        return "is code or settings, by its ending. If it is a text, give it the ending .txt."
    return None
