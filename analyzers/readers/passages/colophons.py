"""The numbers of chapters, from the Sanskrit words that open or close them: `iti ... dvādaśo 'dhyāyaḥ`."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.scripts.output import transcribe

_LONGEST = 400
_REACH = 4
"""In passages: an invocation may stand between a heading and the first verse."""
# Sandhi after nāma turns the e of eka into ai, and the a of aṣṭa into ā.
_FIRST_TEN = "pratham dvitīy tṛtīy caturth pa[ñṃ]cam ṣaṣṭh saptam [aā]ṣṭam navam daśam"
_UNITS = (
    "(?:e|ai)k[aā] dv[āi] tr(?:ayo|aya[sśḥ]|i|y) catu[rsśṣḥ] pa[ñṃ]c[aā] ṣa[ṭḍṇ] sapt[aā] [aā]ṣṭ[aā] nava"
)
_TENS = "daś viṃś(?:ati)? triṃś(?:at)? catvāriṃś(?:at)? pa[ñṃ]cāś(?:at)? ṣaṣṭi saptati [aā]?śīti navati"
_PART = (
    "(?:dhyāy|sarg|paṭal|paricched|prakaraṇ|parivart|ucchvās|ullās|taraṅg|ṅk|khaṇḍ|prakāś|āhnik|dhikār"
    "|stabak|āśvās|vilās|uddyot|varg|upadeś|vallī|prapāṭhak|nuvāk|niḥṣyand|niṣyand)"
)
_PAST_A_HUNDRED = re.compile("(?:dhika|ttara).{0,3}śat|śat.{0,2}(?:dhik|ttar)")
_COLOPHON_START = ("iti", "ity", "इति", "इत्य", "ॐ तत्स", "oṃ tat")
_COLOPHON_END = re.compile(
    r"(?:dhy[āA]ya|sarga|paṭala|pariccheda|khaṇḍa|ullāsa|prakaraṇa|sam[āA]pta|parivarta"
    r"|prathama|dvitīya|tṛtīya|caturtha|pañcama|ṣaṣṭha|saptama|aṣṭama|navama|daśama"
    r"|ध्याय|सर्ग|पटल|परिच्छेद|खण्ड|ल्लास|प्रकरण|समाप्त)(?:[ḥHṃmःं]|म्)[ /|।॥.]*\Z"
)


def is_colophon(text: str) -> bool:
    return text.startswith(_COLOPHON_START) and _COLOPHON_END.search(text[-40:]) is not None


def chapters_of(runs: list[list[int]], drafts: list[PassageDraft], scheme: str) -> dict[int, int]:
    """The chapter of each run of verses that has a colophon or a heading, if a neighbour's agrees with it."""
    found = {}
    for index, run in enumerate(runs if len(runs) > 1 else []):
        if len(run) < 3:
            continue
        start = max(runs[index - 1][-1] + 1 if index else 0, run[0] - _REACH)
        end = min(runs[index + 1][0] if index + 1 < len(runs) else len(drafts), run[-1] + _REACH)
        # Where no blank line sets them apart, either is the first lines of the next verse's passage.
        after = (draft.text.split("\n", 2)[:2] for draft in drafts[run[-1] : end + 1])
        before = (draft.text.split("\n", 4)[:4] for draft in reversed(drafts[start : run[0] + 1]))
        chapter = _first_number(map(" ".join, after), scheme, closes=True)
        if chapter := chapter or _first_number((line for lines in before for line in lines), scheme):
            found[index] = chapter
    pairs = [(one, other) for one, other in pairwise(found) if 0 < found[other] - found[one] <= other - one]
    return {index: found[index] for pair in pairs for index in pair}


def _first_number(texts: Iterable[str], scheme: str, *, closes: bool = False) -> int:
    """0 if there is none, and also past the ninety-ninth chapter, whose number takes several words."""
    for text in texts:
        if len(text) > _LONGEST:
            continue
        letters = re.sub(r"[\W\d_]", "", transcribe(text, scheme, "iast")[0].lower())
        parts = re.finditer(_PART, letters)
        ordinals = (_pattern().search(letters, max(part.start() - 30, 0), part.end()) for part in parts)
        found = next(filter(None, ordinals), None)
        ends_chapter = letters.startswith(("iti", "ity", "oṃtatsad")) or "samāpt" in letters
        if found and ends_chapter == closes and not _PAST_A_HUNDRED.search(letters):
            names = [name for name, matched in found.groupdict().items() if matched]
            return sum(-1 if name == "less" else int(name[1:]) for name in names)
    return 0


@cache
def _pattern() -> re.Pattern[str]:
    """Each group is named by what it adds to the number."""

    def any_of(words: str, prefix: str, step: int) -> str:
        return "|".join(f"(?P<{prefix}{n * step}>{word})" for n, word in enumerate(words.split(), start=1))

    units = f"(?P<less>(?:ek|aik)?[oū]na)|{any_of(_UNITS, 'u', 1)}"
    compound = f"(?:{units})?(?:{any_of(_TENS, 't', 10)})(?:t?a?m)?"
    return re.compile(f"(?:{any_of(_FIRST_TEN, 'f', 1)}|(?P<s16>ṣoḍaś)|{compound})[aāoī][ḥṃmsś]?a?{_PART}")
