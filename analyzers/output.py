"""Writes letters and passages in the reader's script."""

from collections.abc import Sequence
from itertools import pairwise

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.schemes import UnknownScheme, plain_name
from sandhi_index.analyzers.spelling import letters_of

SCRIPTS = {
    "iast": "IAST",
    "devanagari": "Devanagari",
    "bengali": "Bengali",
    "grantha": "Grantha",
    "gujarati": "Gujarati",
    "kannada": "Kannada",
    "malayalam": "Malayalam",
    "oriya": "Oriya",
    "sharada": "Sharada",
    "sinhala": "Sinhala",
    "tamil": "Tamil",
    "telugu": "Telugu",
    "iso": "ISO 15919",
    "hk": "Harvard-Kyoto",
    "itrans": "ITRANS",
    "slp1": "SLP1",
    "velthuis": "Velthuis",
}
"""The name of each script that can be written, and its title."""

_IAST_LETTERS = "a ā i ī u ū ṛ ṝ ḷ ḹ e ai o au k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m y r l v ś ṣ s h ṃ ḥ"
_IAST = str.maketrans(dict(zip(LETTERS, _IAST_LETTERS.split(), strict=True)))


def script_named(name: str) -> str:
    for script, title in SCRIPTS.items():
        if plain_name(name) in (script, plain_name(title)):
            return script
    raise UnknownScheme(f"There is no script named {name!r}. Choose one of {', '.join(SCRIPTS)}.")


def render(slp1: str, script: str = "iast") -> str:
    if script == "iast":
        return slp1.replace("ai", "aï").replace("au", "aü").translate(_IAST)
    from indic_transliteration import sanscript

    return str(sanscript.transliterate(slp1, "slp1", script))


def transcribe(
    text: str, scheme: str, script: str, spans: Sequence[tuple[int, int]] = ()
) -> tuple[str, list[tuple[int, int]]]:
    cuts = sorted({0, len(text), *(edge for span in spans for edge in span)})
    written, moved = "", {0: 0}
    for start, end in pairwise(cuts):
        written += render(letters_of(text[start:end], scheme).replace(s.STOP, "|"), script)
        moved[end] = len(written)
    return written, [(moved[start], moved[end]) for start, end in spans]
