"""Ways of typing references that a single mark doesn't reveal, and that would shift or spoil them all."""

import re
from itertools import pairwise
from statistics import median

from sandhi_index.analyzers.readers.passages.colophons import is_colophon
from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import DIGIT, LEVEL_HYPHEN, STOPS
from sandhi_index.analyzers.readers.passages.roles import Role

_HYPHENATED = re.compile(r"[^\d_]*(\d+)-\d+(?:-\d+)*[a-f]{0,2}")
_LONGEST_HEAD = 60
_FEWEST_HEADS = 4


def settle_habits(drafts: list[PassageDraft]) -> None:
    _numbers_of_running_heads(drafts)
    _hyphens_between_levels(drafts)
    _numbers_below_their_verses(drafts)
    for draft in drafts:
        # The number after a colophon is its chapter's.
        if draft.ref.isdigit() and is_colophon(draft.text) and draft.role is not Role.GIVEN:
            draft.ref = ""


def _numbers_of_running_heads(drafts: list[PassageDraft]) -> None:
    """OCR keeps lines such as `46 vanagītā`. Where the same words recur, the number is a page's."""
    numbered = [draft for draft in drafts if draft.lead.isdecimal() and draft.text]
    heads = [draft for draft in numbered if len(draft.text) < _LONGEST_HEAD and not draft.ref]
    heads = [draft for draft in heads if "\n" not in draft.text and draft.text[-1] not in STOPS]
    if len(heads) < _FEWEST_HEADS or 3 * len(heads) < 2 * len(numbered):
        return
    words = [DIGIT.sub("", draft.text) for draft in heads]
    # Only every second page has its number on the left.
    steps = sum(int(other.lead[-4:]) - int(one.lead[-4:]) == 2 for one, other in pairwise(heads))
    if 2 * min(steps, sum(one == other for one, other in pairwise(words))) > len(heads):
        for draft in heads:
            draft.lead = ""


def _hyphens_between_levels(drafts: list[PassageDraft]) -> None:
    """`2-47`, `2-48` are chapter and verse. No two ranges of verses would begin alike."""
    hyphenated = [
        (draft, found)
        for draft in drafts
        if ("-" in draft.ref or "-" in draft.lead)
        and (found := _HYPHENATED.fullmatch(draft.ref or draft.lead))
    ]
    changes = [one[1] == other[1] for (_, one), (_, other) in pairwise(hyphenated) if one[0] != other[0]]
    if 2 * sum(changes) > len(changes):
        for draft, found in hyphenated:
            label = found[0][: found.start(1)] + found[0][found.start(1) :].replace("-", LEVEL_HYPHEN)
            draft.ref, draft.lead = (label, draft.lead) if draft.ref else ("", label)


def _numbers_below_their_verses(drafts: list[PassageDraft]) -> None:
    """A number in its own block leads, unless a verse stands before the first and none after the last."""
    places = [at for at, draft in enumerate(drafts) if not draft.text and draft.lead]
    between = [drafts[after - 1] for before, after in pairwise(places) if after == before + 2]
    if not between or 5 * len(between) < 4 * (len(places) - 1) or not places[0]:
        return
    length = median(len(draft.text) for draft in between)

    def is_like_the_verses(draft: PassageDraft) -> bool:
        is_as_long = 0.6 * length < len(draft.text) < 1.7 * length
        return is_as_long and not draft.ref and ("\n" in draft.text) == ("\n" in between[0].text)

    after_last = drafts[places[-1] + 1 : places[-1] + 2]
    if is_like_the_verses(drafts[places[0] - 1]) and not any(map(is_like_the_verses, after_last)):
        for at in places:
            if not (verse := drafts[at - 1]).ref and verse.text:
                verse.ref, verse.role, drafts[at].lead = drafts[at].lead, Role.TRAILING, ""
