"""The known headwords that are spelt most like an unknown one."""

import math
from difflib import SequenceMatcher

from sandhi_index.morphology.headword_lexicon import Lexicon, headword_key

_MOST = 5
_LEAST_LIKENESS = 0.7
_COMPARED = 40
_FAR_COMMONER = 30
_LONG = 12
_WITH_DIACRITIC = {"a": "A", "i": "I", "u": "U", "r": "f", "t": "w", "d": "q", "n": "RYN", "s": "Sz"}
# Letters that differ by a diacritic or an h, which is where most slips are.
_ROUGHLY = str.maketrans("AIUfFEOKGCJwWqQTDPBvNYRMmSzH", "aiurreokgcjttddtdpbbnnnnnssh")


def nearest_headwords(word: str, lexicon: Lexicon, *, verb_only: bool = False) -> list[str]:
    """The nearest first. Of two that are equally near, the commoner comes first."""
    key = headword_key(word)
    rough = key.translate(_ROUGHLY)
    matcher = SequenceMatcher(b=rough, autojunk=False)
    likeness = {}
    for spelling in lexicon.spellings():
        if abs(len(spelling) - len(key)) <= 2 and spelling != key:
            other = spelling.translate(_ROUGHLY)
            if other[:2] == rough[:2] or other[-3:] == rough[-3:] or other[::2] == rough[::2]:
                matcher.set_seq1(other)
                if matcher.quick_ratio() >= _LEAST_LIKENESS and (ratio := matcher.ratio()) >= _LEAST_LIKENESS:
                    likeness[spelling] = ratio
    ranked = []
    for spelling in sorted(likeness, key=lambda spelling: -likeness[spelling])[
        : _COMPARED * (1 + 9 * verb_only)
    ]:
        known = lexicon.headword(spelling)
        if known and (known.base or not verb_only):
            exactly = SequenceMatcher(a=spelling, b=key).ratio()
            ranked.append((likeness[spelling] + exactly / 4 + math.log10(known.tokens) / 25, known.word))
    return [word for _, word in sorted(ranked, reverse=True)[:_MOST]]


def commoner_lookalike(word: str, lexicon: Lexicon) -> str | None:
    """A far commoner headword that differs only by a diacritic or two: ātman for atman."""
    own = lexicon.headword(word)
    spellings = {word}
    for _ in range(2 if len(word) < _LONG else 1):
        spellings |= {
            spelling[:place] + other + spelling[place + 1 :]
            for spelling in spellings
            for place, letter in enumerate(spelling[:-1])
            for other in _WITH_DIACRITIC.get(letter, "")
        }
    known = (headword for spelling in sorted(spellings) if (headword := lexicon.headword(spelling)))
    best = max(known, key=lambda headword: headword.tokens, default=None)
    return best.word if best and own and best.tokens > _FAR_COMMONER * own.tokens else None
