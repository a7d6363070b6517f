"""Signs that a file was misread, whatever its format. Each gives a warning that `build` shows."""

import re
from collections.abc import Iterator, Sequence

from sandhi_index.analyzers.readers.interface import WARNING, SourcePassage
from sandhi_index.analyzers.readers.passages.language import bare_letters, sanskrit_in
from sandhi_index.analyzers.readers.passages.second_script import is_in_two_scripts

_LEAST_LOST = 1_000
"""In characters. A page's menus or a short header may outweigh one stanza."""
_MARKUP = re.compile(
    r"\\[A-Za-z]{2,30}[{\[]|\\(?:par|pstart|pend|item|u[0-9a-f]{4})\b|</[A-Za-z][\w:]{0,30}>"
    r"|<[A-Za-z][\w:]{0,30} [\w:-]{1,30}=|&(?:[a-z]{2,8}|#\d{2,6});|\"\w{1,30}\" ?: ?[\"\[{\d]"
    r"|\{\{\w|\b[A-Z][a-z]{2,12}=[A-Z\d]"
)
_LONGEST_COMPARED = 5_000_000
_PROBES = 20
_PROBE_LENGTH = 24


def warnings_about(passages: Sequence[SourcePassage], whole: str, sample: str, scheme: str) -> Iterator[str]:
    """`whole` is the text of which most should have been kept, and `sample` a part of what was."""
    kept = sum([len(passage.text) for passage in passages]) if len(whole) > _LEAST_LOST else 0
    if len(whole) > 2 * kept + _LEAST_LOST and (held := sanskrit_in(whole, scheme)) > 2 * kept + _LEAST_LOST:
        yield (
            f"{WARNING}most of its Sanskrit, about {1 - kept / held:.0%}, was left out. "
            "`info` on the file says as what. If that is text, save it as plain text."
        )
    signs = _MARKUP.findall(sample) if sum(map(sample.count, '\\<&"{=')) >= 3 else []
    if len(signs) >= 3 and 400 * len(signs) > len(sample):
        yield f"{WARNING}markup such as {signs[0]} was read as text. Convert the file to TEI or plain text."
    if _is_doubled(passages, sample, scheme):
        yield f"{WARNING}nearly all of its text stands twice, so hits count double. Keep one copy of it."


def _is_doubled(passages: Sequence[SourcePassage], sample: str, scheme: str) -> bool:
    """Looks for a few stretches in the whole text. A refrain stands many times, and a copy twice."""
    whole = "\n".join([passage.text for passage in passages])
    if is_in_two_scripts(sample) or len(whole) < 10_000:  # this costs too much for every long file
        whole = bare_letters(whole[:_LONGEST_COMPARED], scheme)
    starts = range(0, len(whole) - _PROBE_LENGTH, max(len(whole) // (3 * _PROBES), _PROBE_LENGTH // 2))
    probes = [probe for at in starts if "\n" not in (probe := whole[at : at + _PROBE_LENGTH])]
    probes = probes[:: len(probes) // _PROBES + 1]
    others = 0
    for probe in probes:
        others += whole.count(probe) not in (2, 4)
        if 5 * others > len(probes):
            return False
    return len(probes) >= 6
