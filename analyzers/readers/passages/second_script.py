"""A text that gives each verse in an Indian script and again in Latin letters."""

from collections import defaultdict, deque

from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.language import INDIAN, bare_letters

_COMPARED = 24
"""Letters at each end of a passage. Two versions seldom agree in every one between."""
_FEWEST_COPIES = 2


def is_in_two_scripts(sample: str) -> bool:
    some = sample[:: len(sample) // 2000 + 1]
    return 0.15 * len(some) < len(INDIAN.findall(some)) < 0.6 * len(some)


def without_second_script(drafts: list[PassageDraft], scheme: str) -> tuple[list[PassageDraft], int]:
    """The drafts with the first of each pair, and how many were left out.

    Nothing is left out unless most of one script's passages are copies, as a commentary may quote in either.
    """
    waiting: dict[tuple[bool, str, str], deque[int]] = defaultdict(deque)
    originals: dict[int, int] = {}
    counts = {True: 0, False: 0}
    for at, draft in enumerate(drafts):
        letters = bare_letters(draft.text, scheme)
        if not letters:
            continue
        is_indian = INDIAN.search(draft.text) is not None
        counts[is_indian] += 1
        first_letters, last_letters = letters[:_COMPARED], letters[-_COMPARED:]
        if others := waiting.get((not is_indian, first_letters, last_letters)):
            originals[at] = others.popleft()
        else:
            waiting[is_indian, first_letters, last_letters].append(at)
    if len(originals) < _FEWEST_COPIES or 2 * len(originals) < min(counts.values()):
        return drafts, 0
    for copy, original in originals.items():
        first, second = drafts[original], drafts[copy]
        if not first.ref and not first.lead:
            first.ref, first.role, first.lead = second.ref, second.role, second.lead
    return [draft for at, draft in enumerate(drafts) if at not in originals], len(originals)
