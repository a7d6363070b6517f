"""Tells a line of English, or other foreign prose, from a line of Sanskrit."""

import re

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.spelling import letters_of

_WORDS = frozenset(
    """the of and by is with from for this that in on are was were be been or not it its which who text title
    edited edition input based note notes page file see also has have had an""".split()
)
_FAULT = f"{s.FOREIGN}|[{VOWELS}]{{2}}|c[kt]|[{CONSONANTS}][^{VOWELS}yvnN ]\\b"


def _is_english_in(line: str, words: list[str], scheme: str) -> bool:
    spelled = letters_of(" ".join(words), scheme).split()
    foreign = sum(
        word.lower() in _WORDS or bool(re.search(_FAULT, letters))
        for word, letters in zip(words, spelled, strict=False)
    )
    return 2 * foreign >= len(words) and any(word.lower() in _WORDS for word in words)


def is_english(line: str, scheme: str | None = None) -> bool:
    """Whether a line is foreign prose."""
    words = re.findall(r"[^\W\d_]+", line)
    if not any(word.lower() in _WORDS for word in words):
        return False
    return _is_english_in(line, words, scheme or "iast")
