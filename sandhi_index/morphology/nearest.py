"""The known headwords that are spelt most like an unknown one."""

import math
from difflib import SequenceMatcher

from sandhi_index.morphology.lexicon import Lexicon, headword_key

_MOST = 5
_LEAST_LIKENESS = 0.7
_COMPARED = 40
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
