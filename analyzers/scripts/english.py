"""Tells a line of English, or other foreign prose, from a line of Sanskrit.

Dropping Sanskrit makes a count silently wrong, while keeping English only adds a few possible hits.
So a line is foreign only on good evidence.
"""

import re
from functools import lru_cache

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.signs import script_of
from sandhi_index.analyzers.scripts.spelling import signs_of, spell

# Words that could be pronounced as Sanskrit in some scheme, but are none.
_FOREIGN_LIST = """the of by with from for this that these those was were been had not its which who
    will would also into under only other than then there their they you your when where
    text texts title titles code chapter chapters verse verses page pages volume volumes note notes file files
    line lines edited editor based input typed entered revised published printed prepared scanned converted
    version author number language license licence university library press paper source
    preface index table below above see used such two three first new und der von
    said says our what should shall thou thy thee because about after before between called
    means translation translated commentary introduction proofread encoded reading omitted"""
_FOREIGN_WORDS = frozenset(_FOREIGN_LIST.split())
# Words that are both, if only as fragments: they are no evidence either way.
_SHARED_LIST = """all am an and any are as at be can data date de do et has have he if in is it la le
    made may me more my name no on one or same so some to up us use we"""
_SHARED_WORDS = frozenset(_SHARED_LIST.split())
_LONGEST_FOREIGN_WORD = 16
_LISTED_WORD_WEIGHT = 2
_CHUNK_LENGTH = 1000  # a longer line is foreign only if every chunk of it is

_V, _C = f"[{VOWELS}]", f"[{CONSONANTS}]"
_UNPRONOUNCEABLE = (
    f"{s.FOREIGN}|{_C}[MH]|^[MH]|[fFxX]{_V}|{_V}[xX]|{_V}{{3}}|io[nu]|ou"
    f"|{_C}{_C}(?<![yv])(?<!n)(?<!NN)(?<!nt)(?<!r[kwtp])$"
)
# Sanskrit has these only in a bare stem, or where an editor has undone sandhi or split a word.
_UNUSUAL = f"[iIuUeo]{_V}|c[ktlr]|[^aAiIuUeo]y$|e[dqlrs]$|(?:[KGCTDP]|nt)$|^[^aAiIuUeo]?{_V}{_C}e$"

# What nearly every foreign line shows, and few Sanskrit lines do: a cheap test before the real one.
_PREFILTER = re.compile(r"[eio][aeiou]|u[aei]|c[ktlr]|[fwxq]|[b-df-hj-np-tv-z][b-df-hj-np-tx-z]\b|e[dlrs]\b")
_ASCII_WORD = re.compile("[a-z]+")
_NUMERAL = re.compile("[0-9]|^[xivl]+$")
_ANY_VOWEL = re.compile("[aeiouy]")
_WORD = r"""[^\s/|,;:()\[\]<>=-]+"""
_IAST_WORD = re.compile("[a-eg-pr-vyāīūṛṝṅñṭḍṇśṣṃḥ]{2,}")
_AROUND_A_WORD = "0123456789.!?'\"‘’“”*_#&%$@{}"


@lru_cache(maxsize=4096)
def _is_evidence(word: str) -> bool:
    """Return whether a word can tell the language. Sigla, references, numerals and a lacuna's x can't."""
    stripped = word.strip(_AROUND_A_WORD).lower()
    if len(stripped) < 2 or stripped in _SHARED_WORDS or _NUMERAL.search(word.lower()):
        return False
    return stripped in _FOREIGN_WORDS or not stripped.isascii() or _ANY_VOWEL.search(stripped) is not None


@lru_cache(maxsize=4096)
def _foreign_weight(word: str, letters: str) -> float:
    """Return a word's evidence per character: above zero for a foreign line, below zero for Sanskrit."""
    if word.strip(_AROUND_A_WORD).lower() in _FOREIGN_WORDS:
        return _LISTED_WORD_WEIGHT
    if script_of(word[0]):
        return -3  # these scripts need fewer characters for a word
    if not word.isascii() or len(word) > _LONGEST_FOREIGN_WORD:
        return 1 if letters.count(s.FOREIGN) * 4 > len(letters) else -1
    if re.search(_UNPRONOUNCEABLE, letters):
        return 1
    return 0.5 if re.search(_UNUSUAL, letters) else -1


def _is_foreign_in(words: list[str], scheme: str) -> bool:
    """Return whether some words, read in one scheme, are on balance foreign."""
    spelled = spell(signs_of(words, scheme))[1:-1].split(s.EDGE)
    weights = [
        _foreign_weight(word, letters.strip(s.GAPS)) for word, letters in zip(words, spelled, strict=True)
    ]
    if scheme == "iast" and _LISTED_WORD_WEIGHT in weights:  # English has Sanskrit names too
        weights = [
            max(weight, 0) if word.istitle() else weight for word, weight in zip(words, weights, strict=True)
        ]
    # One word that can't be pronounced among Sanskrit ones is a misprint.
    is_misprint = min(weights) < 0 and sum(weight for weight in weights if weight > 0) <= 1
    balance = sum(weight * len(word) for weight, word in zip(weights, words, strict=True))
    return max(weights) >= 1 and balance > 0 and not is_misprint


def _is_mostly_iast(line: str) -> bool:
    """Return whether words with IAST's diacritics make up half of a line, and so outweigh any others."""
    if line.isascii():
        return False
    marked = [word for word in line.split() if not word.isascii() and _IAST_WORD.fullmatch(word)]
    return 2 * sum(map(len, marked)) >= len(line) - line.count(" ")


def is_english(line: str, scheme: str | None = None) -> bool:
    """Return whether a line is foreign prose. With no scheme, it must be foreign in all of them."""
    if len(line) > _CHUNK_LENGTH:
        # The chunks are of one length, so that none is too short to judge.
        starts = [*range(0, len(line) - _CHUNK_LENGTH, _CHUNK_LENGTH), len(line) - _CHUNK_LENGTH]
        return all(is_english(line[start : start + _CHUNK_LENGTH], scheme) for start in starts)
    lower = line.lower()
    if _FOREIGN_WORDS.isdisjoint(_ASCII_WORD.findall(lower)) and (
        _is_mostly_iast(line) or not _PREFILTER.search(lower)
    ):
        return False
    words = [word for word in re.findall(_WORD, line) if _is_evidence(word)]
    schemes = (scheme,) if scheme else ("iast", "hk", "itrans", "slp1", "velthuis", "wx")
    return bool(words) and all(_is_foreign_in(words, scheme) for scheme in schemes)
