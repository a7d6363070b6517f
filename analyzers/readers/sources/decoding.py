"""Bytes to clean text: the one place that knows encodings, line ends and Unicode forms."""

import codecs
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from sandhi_index.analyzers.readers.interface import WARNING, Unreadable

# Files that are no text: what each is, and what to do about it.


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

_CODE_SUFFIXES = frozenset(
    {".css", ".js", ".mjs", ".map", ".py", ".rb", ".pl", ".sh", ".bat", ".toml", ".yml", ".yaml", ".ini"}
    | {".xsl", ".xslt", ".xsd", ".dtd", ".rng", ".rnc", ".odd", ".svg", ".opf", ".ncx", ".sty", ".cls"}
)

ZIP_REASON = (
    "is a zip archive, or an Office file other than Word's. "
    "Give an archive the ending .zip; save others as text."
)
_BINARY_REASON = (
    "is a binary file, not text. If it holds a text, export that as UTF-8 from the program that made it."
)


def why_not_text(data: bytes, suffix: str) -> str | None:
    """Return the reason why no reader could take a file, if its first bytes or its ending show one."""
    for signature, reason in _SIGNATURES:
        if signature.match(data, 0, 1024):
            return reason
    if suffix in _CODE_SUFFIXES:
        return "is code or settings, by its ending. If it is a text, give it the ending .txt."
    return None


# Text from before Unicode, which shows Sanskrit only in its own font, and text that lost its letters.


# The characters that stand for ā ī ū ṛ ṭ ḍ ṇ ś ṣ ṃ ḥ in each font, as Windows-1252 shows them.
_ROMAN_FONTS = {"CSX": "àãåçñóõ÷ùüþ", "REE": "ÃÅÆ\u00adÂ¬ïÓ«æ÷", "Balaram": "äéüåöòëçñàù"}
# Accents and circumflexes are also written on good IAST.
_ODD = re.compile("[¡-¦¨-ª¬®-³µ¶¸-º¼-¿ÃÄÅÆÇËÐÕÖ×ØÝÞßãäåæçëðõö÷øýþÿƒ†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|(?<=[a-z])«(?=[a-z])")
_UNICODE = re.compile("[āīūṛṭḍṇśṣṃḥ\u0900-\u0d7f]")
_REPLACED_LETTERS = re.compile(r"[?\ufffd](?=[a-z])|[?\ufffd]{2,}")
_ISCII = re.compile("[³-Ø]è[³-Ø]")
_ONLY_IN_FONTS = re.compile(r"[;{\[\]=#`/][a-zA-Z]|[a-zA-Z]%")

LEGACY_FONT_NAME = re.compile(
    r"kruti ?dev|devlys|shusha|chanakya|xdvng|sanskrit[ _]?(?:98|99|new|1\.2)|shree-?dev-?\d|dv[bw]?-tt|"
    r"walkman|nudi ?\d|balaram|scagoudy|\btamal\b|\bcsx",
    re.I,
)


def legacy_font_reason(font: str) -> str:
    """Return the reason to give for a file in a legacy font encoding."""
    return f"is in a legacy font encoding ({font}). Convert it to Unicode, or download a UTF-8 version."


def why_garbled(sample: str) -> str | None:
    """Return the reason why a text is garbled, if a sample shows lost letters or a legacy font."""
    size = len(sample) - sample.count(" ")
    if 40 * len(_UNICODE.findall(sample, 0, 3000)) > min(size, 3000):
        return None
    lost = sum(map(len, _REPLACED_LETTERS.findall(sample)))
    if lost >= 2 and 30 * lost > size:
        return (
            'has "?" where its letters were: it was saved in an encoding that lacks them. '
            "Save the original again as UTF-8."
        )
    odd = _ODD.findall(sample)
    if len(set(odd)) >= 2 and 50 * len(odd) > size:
        return legacy_font_reason(_guess_font(sample))
    if len(_ONLY_IN_FONTS.findall(sample)) >= 2 and _is_remington(sample):
        return legacy_font_reason("Kruti Dev or the like")
    return None


def _guess_font(sample: str) -> str:
    """Return the name of the legacy font that a garbled sample is probably in."""
    counts = Counter(sample)
    high = sum(count for letter, count in counts.items() if letter > "\x7f")
    if 2 * high > len(sample) and _ISCII.search(sample):
        return "ISCII"
    shares = {font: sum(counts[letter] for letter in letters) for font, letters in _ROMAN_FONTS.items()}
    font = max(shares, key=shares.__getitem__)
    return f"probably {font}" if 4 * shares[font] > 3 * high else "such as Sanskrit 99 or Shree-Lipi"


def _is_remington(sample: str) -> bool:
    """Return whether a sample looks typed in a Hindi typewriter's layout, as Kruti Dev is.

    There k is the stroke of ā and of many consonants, and a only the anusvāra.
    """
    return sample.count("k") > max(len(sample) // 14, 2 * (sample.count("a") + sample.count("A")), 2)


# Encodings, line ends and Unicode forms.


_HEAD = 8192
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(
    rb"""(?:<\?xml[^>]{0,80}encoding|<meta[^>]{0,200}charset|-\*- coding)"""
    rb"""\s{0,3}[=:]\s{0,3}["']?([\w.-]{1,30})""",
    re.I,
)
_LEGACY_CHARSET = re.compile(r"cp\d+|iso8859-\d+|mac-\w+|koi8-\w|gb\w+|big5\w*|euc_\w+|shift_jis\w*|tis-620")
# In UTF-16, the high bytes of Latin letters, their diacritics, the Indian scripts and punctuation.
_HIGH_BYTES = bytes([0, 1, 2, 3, 9, 10, 11, 12, 13, 0x1C, 0x1E, 0x20, 0xA8])

_CONTROLS = bytes([*range(9), *range(14, 32), 127])
_ESCAPES = re.compile(rb"\x1b(?:\[[0-9;?]{0,32}[@-~]|\][^\x07\x1b\n]{0,512}(?:\x07|\x1b\\))")
_C1_CONTROLS = re.compile(rb"\xc2[\x80-\x9f]")
_LINE_ENDS = ("\x85", "\u2028", "\u2029", "\v")
_SPACES = ("\u00a0", "\u202f", "\u2007", "\u2009")

_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_MAC = bytes(range(256)).decode("mac_roman")
_STRAY = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class DecodedText:
    """A file's text, the encoding that it was read in, and notes on what was guessed or repaired."""

    text: str
    encoding: str
    notes: tuple[str, ...] = ()


def decode(name: str, data: bytes) -> DecodedText:
    """Return a file's text in NFC, with line feeds for line ends, plain spaces and no control characters.

    Raise `Unreadable` if it is binary, or mojibake that can't be repaired.
    """
    notes: list[str] = []
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, "replace")
        if damaged := text.count("\ufffd"):
            notes.append(f"{WARNING}{damaged} of its characters are damaged. Download or copy it again.")
        data = text.encode()
    else:
        _check_not_binary(name, data)
        try:
            text, encoding = data.decode(), "utf-8"
        except UnicodeDecodeError:
            text, encoding = _decode_eight_bit(data, notes)
            data = text.encode()
    if (repaired := _repair_mojibake(name, text)) is not None:
        notes.append("UTF-8 had been misread and saved again (mojibake), and was repaired")
        text, data = repaired, repaired.encode()
    return DecodedText(_clean_with_bytes(text, data), encoding, tuple(notes))


def clean_text(text: str) -> str:
    """Normalise line ends, spaces, controls and Unicode form as `decode` does, in text taken from markup."""
    return _clean_with_bytes(text, text.encode())


def _clean_with_bytes(text: str, data: bytes) -> str:
    """Do the work of `clean_text`. `data` is `text` in UTF-8, which is quicker to search."""
    if b"\r" in data:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    if len(data.translate(None, _CONTROLS)) < len(data) or (b"\xc2" in data and _C1_CONTROLS.search(data)):
        text = _C1_CONTROLS.sub(b"", _ESCAPES.sub(b"", text.encode()).translate(None, _CONTROLS)).decode()
    for space in _SPACES:
        text = text.replace(space, " ")
    text = text.replace("\ufeff", "")
    # Combining marks begin with CC or CD, and the Indian scripts with E0.
    if b"\xcc" in data or b"\xcd" in data or b"\xe0" in data:
        text = "\n".join(map(_to_nfc, text.split("\n")))  # one mark would cost a pass over the whole
    return text


def _to_nfc(text: str) -> str:
    """Return a text in NFC, with any absurdly long run of combining marks cut short."""
    if unicodedata.is_normalized("NFC", text):
        return text
    # Sorting a run of marks takes quadratic time, and no letter carries thirty.
    return unicodedata.normalize("NFC", _HEAPED_MARKS.sub(r"\1", text))


_HEAPED_MARKS = re.compile(r"([^\w\s!-~]{30})[^\w\s!-~]+")


def _wide_encoding(data: bytes) -> str | None:
    """Return the name of the UTF-16 or UTF-32 encoding that some bytes are in, or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    for encoding, top in (("utf-32-le", head[3::4] + head[2::4]), ("utf-32-be", head[::4] + head[1::4])):
        if len(head) >= 8 and not any(top) and len(set(head)) > 3:
            return encoding
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        others = len(high.translate(None, _HIGH_BYTES))
        if len(high) >= 2 and 10 * others <= len(high) < 3 * len(low.translate(None, _HIGH_BYTES)):
            return encoding
    return None


def _check_not_binary(name: str, data: bytes) -> None:
    """Raise `Unreadable` if a file begins with too many control bytes to be text."""
    head = data[:_HEAD].rstrip(b"\0\x1a") or data[:_HEAD]
    controls = len(head) - len(head.translate(None, _CONTROLS.replace(b"\x1b", b"")))
    if controls > 8 + len(head) // 20 or controls == len(head) > 0:
        raise Unreadable(name, _BINARY_REASON)


def _decode_eight_bit(data: bytes, notes: list[str]) -> tuple[str, str]:
    """Return the text and the encoding of bytes that are not valid UTF-8, and note any guess.

    A legacy font is not detected here, but by `why_garbled`.
    """
    text = data.decode("utf-8", "surrogateescape")
    strays = len(data) - len(data.decode("utf-8", "ignore").encode())
    if len(text) - len(text.encode("ascii", "ignore")) > 5 * strays:
        line = text.count("\n", 0, stray.start() if (stray := _STRAY.search(text)) else 0) + 1
        notes.append(
            f"{WARNING}{strays} of its bytes are not UTF-8, the first in line {line}. Check the text there."
        )
        # A stray was pasted from a Windows file, unless it is part of a letter that the file's end cut off.
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data)
        return _STRAY.sub(lambda stray: _WINDOWS[ord(stray[0]) & 0xFF], text), "utf-8"
    encoding = _declared_charset(data)
    if encoding and encoding not in ("cp1252", "iso8859-1"):
        return data.decode(encoding, "replace"), encoding
    is_mac = not encoding and b"\r" in data and b"\n" not in data
    if not encoding:
        guess = "Mac Roman" if is_mac else "Windows-1252"
        notes.append(
            f"{WARNING}it is not UTF-8, and was read as {guess}. If that is wrong, save it as UTF-8."
        )
    table, encoding = (_MAC, "mac-roman") if is_mac else (_WINDOWS, "cp1252")
    return codecs.charmap_decode(data, "strict", table)[0], encoding


def _declared_charset(data: bytes) -> str | None:
    """Return the legacy encoding that a file declares near its beginning, or None."""
    declared = _DECLARED.search(data, 0, _HEAD)
    try:
        encoding = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        return None
    return encoding if _LEGACY_CHARSET.fullmatch(encoding) else None


# What the first bytes of ṃ ṣ ṭ, ḥ ḍ, ā, ś and Devanagari look like when they are taken for letters.
_MOJIBAKE = (
    (_WINDOWS, re.compile("á[¹¸]|à[¤¥¦§°±²³´µ]|Ä[\x81«]|Å[›\x9b«]|Ã¡Â[¹¸]|Ã\xa0Â[¤¥]")),
    (_MAC, re.compile("·[π∏]|‡[§•]|ƒ[Å´]|≈[õ´]")),
)


def _repair_mojibake(name: str, text: str) -> str | None:
    """Return the repaired text if it is misread UTF-8, else None. Raise `Unreadable` if letters were lost."""
    middle = len(text) // 2
    sample = text[:_HEAD] + text[max(middle, _HEAD) : middle + _HEAD]
    for table, signs in _MOJIBAKE:
        if 200 * len(signs.findall(sample)) > len(sample):
            repaired = _redecode_as_utf8(text, table)
            if signs.search(repaired):  # misread twice
                repaired = _redecode_as_utf8(repaired, table)
            if 10 * len(_LOST.findall(repaired)) > len(signs.findall(text)):
                raise Unreadable(
                    name,
                    'is UTF-8 that was misread and saved again (mojibake, such as "á¹£" for ṣ), and letters '
                    "were lost. Download or copy the original again.",
                )
            return repaired
    return None


_LOST = re.compile("á[¹¸]|à[¤¥]|·[π∏]|‡[§•]|[ÄÅ][?\ufffd]|(?<=[a-z])Ä")


def _redecode_as_utf8(text: str, table: str) -> str:
    """Turn characters back into the bytes that `table` read them from, and decode those as UTF-8."""
    byte_of = {chr(byte): byte for byte in range(256)} | {letter: byte for byte, letter in enumerate(table)}
    follower = f"[{re.escape(table[0x80:0xC0])}\x80-\x9f]"
    sequence = f"[{re.escape(table[0xC2:0xE0])}]{follower}|[{re.escape(table[0xE0:0xF0])}]{follower}{{2}}"
    return re.sub(
        sequence, lambda found: bytes(map(byte_of.__getitem__, found[0])).decode(errors="replace"), text
    )
