"""Text that looks right on the page but comes out wrong, as the font doesn't say what its letters are."""

import re
from collections import Counter

from sandhi_index.analyzers.readers.formats.pdf.glyphs import UNKNOWN
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources import legacy_fonts

_WAY_OUT = "Build from the file that it was made from, or run it through OCR for Sanskrit."
_TEX_FONT = re.compile(r"dvng|velthuis|\bskt[bfs]{0,2}\d", re.I)


def _in_each_script(first: int, last: int) -> str:
    """The Indian scripts keep the same signs at the same places in their blocks."""
    return "".join(f"{chr(block + first)}-{chr(block + last)}" for block in range(0x900, 0xD80, 0x80))


_VOWEL_SIGN = _in_each_script(0x3E, 0x4C)
_VIRAMA = _in_each_script(0x4D, 0x4D)
_CONSONANT = _in_each_script(0x15, 0x39) + _in_each_script(0x3C, 0x3C) + _in_each_script(0x58, 0x5F) + "ৰৱ"
_INDIAN = "\u0900-\u0963\u0981-\u0d63"
_FAULT = re.compile(
    f"{UNKNOWN}"
    # In the order of drawing, the sign of i comes before its consonant. A lost conjunct leaves its vowel.
    f"|(?<![{_CONSONANT}\u200c\u200d])[{_VOWEL_SIGN}{_VIRAMA}]"
    f"|[{_INDIAN}][A-Za-z\u00c0-\u02af\u0370-\u08ff@#$%&^<>]{{1,3}}[{_INDIAN}]"
)


def check(name: str, text: str, fonts: Counter[str], notes: list[str]) -> None:
    """Refuses a garbled text, and warns of one that is so in places. `fonts` counts the letters in each."""
    legacy = Counter({font: count for font, count in fonts.items() if _is_legacy(font)})
    if legacy:
        font = re.sub(r"^[A-Z]{6}\+|[^ -~]", "", legacy.most_common(1)[0][0])[:40]
        if 3 * legacy.total() > fonts.total():
            raise Unreadable(name, f"is a PDF in a legacy font ({font}), whose text is garbled. {_WAY_OUT}")
        if legacy.total() > 20:
            notes.append(f"{WARNING}its words in the legacy font {font} are garbled, and won't be found.")
    words = text.split()
    faulty = [word for word in words if _FAULT.search(word)]
    if 16 * len(faulty) > len(words):
        raise Unreadable(
            name,
            f"is a PDF whose font garbles its text ({len(faulty) / len(words):.0%} of the words, "
            f'such as "{faulty[len(faulty) // 2][:30]}"). {_WAY_OUT}',
        )
    if 300 * len(faulty) > len(words):
        notes.append(
            f'{WARNING}its font garbles {len(faulty):,} of its words, such as "{faulty[0][:30]}". '
            "A search may miss them."
        )


def _is_legacy(font: str) -> bool:
    return bool(legacy_fonts.FONT_NAME.search(font) or _TEX_FONT.search(font))
