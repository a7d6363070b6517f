"""Which scheme a file's passages are in, and which of their lines are no Sanskrit, or a second copy of it."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import has_letter
from sandhi_index.analyzers.scripts.schemes import is_english
from sandhi_index.analyzers.scripts.spelling import letters_of

NOT_SANSKRIT = "lines that are not Sanskrit"
_SAMPLE = 30_000
_is_english = lru_cache(maxsize=256)(is_english)
"""Headings and speakers recur, and a doubtful line is asked about twice."""
_ARTICLE = re.compile(r"\b(?:the|of|and|by|from|for)\b")
_NO_LETTER = re.compile("[^A-Za-z]+")
_STRETCH = 300
_NO_WORDS = re.compile(r"<[^<>]*>|[!-&(-@\[-`{-~]{3,}|\d+")
_STOPS = ("/", "|", "।", "॥")
INDIAN = re.compile("[\u0900-\u0963\u0981-\u0d63]")
_LATIN_WORD = re.compile("[A-Za-z]{3}")
_LATIN_RUN = re.compile("[(\\[]?[A-Za-z]{2}[^\u0900-\u0d7f|]*")
_BRACKETS = re.compile(r"\([^()]{4,400}\)|\[[^\[\]]{4,400}\]|\{[^{}]{4,400}\}|<[^<>]{4,400}>")
_UP_TO_LAST_STOP = re.compile(r".*(?:[।॥]|\s[|/]|\|\|)", re.S)


def sample_of(drafts: Sequence[PassageDraft]) -> str:
    """Return a short file whole, and of a long one passages from beginning to end."""
    step = sum([len(draft.text) for draft in drafts]) // _SAMPLE + 1
    chosen = drafts[:: min(step, len(drafts) // 200 + 1)]
    share = max(_SAMPLE // max(len(chosen), 1), 400) if step > 1 else _SAMPLE
    return "\n".join(_whole_words(draft.text, share) for draft in chosen)


def _whole_words(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length].rsplit(" ", 1)[0]


def is_plainly_sanskrit(line: str) -> bool:
    """A quick test that most lines pass: diacritics and a daṇḍa, or more diacritics than English ever has."""
    if line.isascii():
        return not line
    # English may be rich in diacritics too, where it is short and full of names.
    return line.endswith(_STOPS) or (10 * len(line.encode()) > 11 * len(line) and not line[0].isupper())


def sanskrit_lines(sample: str) -> str:
    """Return the lines to tell the scheme by."""
    lines = sample.split("\n")
    kept = [line for line in lines if is_plainly_sanskrit(line) or not is_english(line)]
    if 5 * len(kept) < 4 * len(lines):
        # Any English word can be spelled out in SLP1, so among much English a line must show more.
        kept = list(filter(_is_rich_in_a, kept))
    return "\n".join(kept)


def without_english(
    drafts: Sequence[PassageDraft], scheme: str, sample: str, left_out: LeftOut
) -> list[PassageDraft]:
    """Return the drafts without their English, which is added to `left_out`."""
    has_indian_script = INDIAN.search(sample) is not None
    kept: list[PassageDraft] = []
    for draft in drafts:
        lines = draft.text.split("\n")
        for line in lines:
            if not (has_indian_script or line.isascii()) and (
                line.endswith(_STOPS) or is_plainly_sanskrit(line)
            ):
                continue  # most lines, and so tested with few calls
            if _is_foreign(line, scheme) or (
                has_indian_script and _LATIN_WORD.search(line) and not line.isascii()
            ):
                sanskrit = [_sanskrit_of(line, scheme) for line in lines]
                _record_foreign(lines, sanskrit, left_out)
                kept += list(_runs(draft, sanskrit)) or _marks_of(draft)
                break
        else:
            kept.append(draft)
    return kept


def without_modern(drafts: list[PassageDraft], sample: str, left_out: LeftOut) -> list[PassageDraft]:
    """Return the drafts without Hindi and the like, if that is more than a stray line of the file."""
    lines = sample.split("\n") if "े" in sample else []  # no such text lacks the vowel sign e
    if 30 * sum(map(is_modern, lines)) <= len(lines):
        return drafts
    kept: list[PassageDraft] = []
    for draft in drafts:
        sanskrit = _without_modern_lines(draft.text)
        _record_foreign(draft.text.split("\n"), sanskrit, left_out)
        kept += (list(_runs(draft, sanskrit)) or _marks_of(draft)) if None in sanskrit else [draft]
    return kept


def _record_foreign(lines: list[str], sanskrit: list[str | None], left_out: LeftOut) -> None:
    """Record what each line has beyond its Sanskrit part."""
    for line, kept in zip(lines, sanskrit, strict=True):
        if kept is None:
            left_out.add(NOT_SANSKRIT, line, doubtful=True)
        elif kept != line:
            left_out.add_removed("remarks that are not Sanskrit", line, kept)


def _is_foreign(line: str, scheme: str) -> bool:
    if is_plainly_sanskrit(line):
        return False
    # English is so rich in a only where it is a list of names, and those have capitals.
    if 4 * (line.count("a") + line.count("ā")) >= len(line) and line.islower() and not _ARTICLE.search(line):
        return False
    return _is_english(line, scheme) if len(line) <= _STRETCH else is_english(line, scheme)


def _without_translation(line: str, scheme: str) -> str | None:
    """A line in two scripts loses its Latin part if that is English, and all if it only quotes a word."""
    latin = " ".join(_LATIN_RUN.findall(line))
    if not is_english(latin, scheme):
        return line
    is_quotation = _LATIN_WORD.match(line.lstrip()) and len(latin) > 2 * len(INDIAN.findall(line))
    return None if is_quotation else _LATIN_RUN.sub("", line).rstrip(" -–—:(")


def _sanskrit_of(line: str, scheme: str) -> str | None:
    """Return a line without remarks in brackets or after its last daṇḍa, or None if it is all English."""
    if INDIAN.search(line):
        return _without_translation(line, scheme)
    if not _is_foreign(line, scheme):
        return line
    if "-" in line and not is_english(line.replace("-", ""), scheme):  # words cut into stem and ending
        return line
    line = _BRACKETS.sub(lambda group: "" if is_english(group[0], scheme) else group[0], line)
    verse = _UP_TO_LAST_STOP.match(line)
    for part in (line, verse[0] if verse else ""):
        if has_letter(part) and not is_english(part, scheme):
            return part
    return None


def _runs(draft: PassageDraft, lines: list[str | None]) -> Iterator[PassageDraft]:
    for is_sanskrit, run in groupby(enumerate(lines), key=lambda numbered: numbered[1] is not None):
        numbered = list(run)
        text = "\n".join(line or "" for _, line in numbered)
        if is_sanskrit and has_letter(text):
            blank = text.count("\n", 0, len(text) - len(text.lstrip()))
            continues = draft.continues and not numbered[0][0]
            yield replace(
                draft, text=text.strip(), line=draft.line + numbered[0][0] + blank, continues=continues
            )


def _marks_of(english: PassageDraft) -> list[PassageDraft]:
    """`Chapter 3` and a page hold for the Sanskrit after them. The number of a translated verse doesn't."""
    lead = english.lead if english.lead and english.lead.siglum else None
    return [replace(english, text="", ref=None, role=None, lead=lead)] if lead or english.asides else []


def sanskrit_in(text: str, scheme: str) -> int:
    """Return about how many characters of a text are Sanskrit, judged by stretches from beginning to end."""
    step = max(len(text) // 200, _STRETCH)
    found = 0
    for start in range(0, len(text), step):
        stretch = _NO_WORDS.sub(" ", text[start : start + _STRETCH])
        for line in map(" ".join, map(str.split, stretch.split("\n"))):
            if INDIAN.search(line):
                found += 0 if is_modern(line) else len(_LATIN_RUN.sub("", line))
            elif _is_rich_in_a(line) and not is_english(line, scheme):
                found += len(line)
    return found * step // _STRETCH


def bare_letters(text: str, scheme: str = "iast") -> str:
    """Return what two copies of a text share, whatever their scripts, spacing and punctuation."""
    return _NO_LETTER.sub("", letters_of(text, scheme))


def is_iast(sample: str) -> bool:
    """Return whether the Latin letters are IAST beyond doubt."""
    return 25 * sum(map(sample.count, "āīūṛṇṭśṣṃḥ")) > len(sample) > 0


def is_residue(drafts: Sequence[PassageDraft], left_out: LeftOut) -> bool:
    """Return whether all that is left of an English file is the odd line that could be pronounced."""
    texts = [draft.text for draft in drafts if draft.text]
    english_lines = left_out[NOT_SANSKRIT].count if NOT_SANSKRIT in left_out else 0
    return not texts or (english_lines > 4 * len(texts) and not any(map(_is_rich_in_a, texts)))


def _is_rich_in_a(text: str) -> bool:
    """A quarter of the letters of romanised Sanskrit are a or ā, and a twelfth of those of English."""
    return not text.isascii() or 5 * text.lower().count("a") >= sum(map(str.isalpha, text))


# Hindi, Marathi and Nepali, which share the script.


# Words of Hindi, Marathi and Nepali that are no words of Sanskrit.
_MODERN = frozenset(
    """है हैं और में नहीं हुए हुआ हुई किया लिए लिये यह वह जो भी उस इस कि की था थे थी होता होती करता करते करने
    गया रहा रहे वाले वाला उसे उन्हें जिस क्या मैं तुम हूँ हूं अपने अपनी आहे आहेत आणि नाही छन् लाई पनि गर्ने""".split()
)
_ALSO_MODERN = frozenset("के को का ने से पर तो ही हो".split())
_WORD = re.compile("[\u0900-\u0963]+")


def is_modern(text: str) -> bool:
    """Return whether this is Hindi, Marathi or Nepali."""
    words = _WORD.findall(text)
    sure = sum(word in _MODERN for word in words)
    shared = sum(word in _ALSO_MODERN for word in words)
    # Sanskrit that is broken at its syllables or metrical feet may show one such word.
    is_sanskrit = 8 * text.count("ः") > len(words)
    return sure > 0 and sure + shared > 1 and 10 * (sure + shared) > len(words) and not is_sanskrit


def _without_modern_lines(text: str) -> list[str | None]:
    """Return a passage's lines, with None for each modern one. In a modern paragraph one word shows it."""
    lines = text.split("\n")
    if not is_modern(text):
        return [None if is_modern(line) else line for line in lines]
    return [line if _MODERN.isdisjoint(_WORD.findall(line)) else None for line in lines]


# A text that gives each verse in an Indian script and again in Latin letters.


_COMPARED = 24
"""Letters at each end of a passage. Two versions seldom agree in every one between."""
_FEWEST_COPIES = 2


def is_in_two_scripts(sample: str) -> bool:
    """Return whether a good part of a text is in an Indian script, and a good part is not."""
    some = sample[:: len(sample) // 2000 + 1]
    return 0.15 * len(some) < len(INDIAN.findall(some)) < 0.6 * len(some)


def without_second_script(drafts: list[PassageDraft], scheme: str, left_out: LeftOut) -> list[PassageDraft]:
    """Return the drafts with the first of each pair. The second is added to `left_out`.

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
        return drafts
    for copy, original in originals.items():
        first, second = drafts[original], drafts[copy]
        left_out.add("the same text in a second script", second.text)
        if not first.ref and not first.lead:
            first.ref, first.role, first.lead = second.ref, second.role, second.lead
    return [draft for at, draft in enumerate(drafts) if at not in originals]
