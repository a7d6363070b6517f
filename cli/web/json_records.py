"""Hits, passages, parallels and works as the JSON API gives them."""

import re
from collections.abc import Sequence

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.web import marking
from sandhi_index.cli.web.marking import Mark
from sandhi_index.cli.web.public_names import PublicNames
from sandhi_index.cli.web.replies import Record, record
from sandhi_index.library.catalogue.works import COLUMNS, Work
from sandhi_index.library.export import HIT_FIELDS
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS, Parallel
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.morphology.parses import briefly, in_words

MOST_MARKS = 300
"""In one passage."""

_REACH = 160
_REACH_AMONG_OTHERS = 70
_REACH_OF_A_PARALLEL = 40
_LONGEST_WORDING = 300
_SHORTEST_WORDING = 30
_STOP = re.compile(r'[|/।॥"“”]+|\.\s')
_OF_A_WORD = ("word", "note", "grade", "score", "rules", "remarks", "headword")


def hit_record(hit: Hit, script: str | None) -> Record:
    return {
        **record(hit, (*HIT_FIELDS, "position", "date")),
        **_word_record(hit, script),
        "excerpt": marking.excerpt(hit.text, hit.start, hit.end, hit.scheme, script, _REACH),
        "wording": _wording(hit, hit.start, hit.end),
    }


def _word_record(hit: Hit, script: str | None) -> Record:
    return {
        **record(hit, _OF_A_WORD),
        "shown": in_script(hit.word, script),
        "shown_headword": in_script(hit.headword, script),
        "grammar_brief": briefly(hit.grammar),
        "grammar_in_words": in_words(hit.grammar),
    }


def _wording(hit: Hit, start: int, end: int) -> str:
    """The text to find parallels of: a verse whole, and of long prose the sentence around a span."""
    text = hit.text
    if len(text) > _LONGEST_WORDING:
        reach = _LONGEST_WORDING // 2
        before, match, after = marking.excerpt(text, start, end, hit.scheme, None, reach)
        sentence = _STOP.split(before)[-1] + match + _STOP.split(after)[0]
        text = sentence if len(sentence) >= _SHORTEST_WORDING else before + match + after
    text = text.strip(f"{marking.ELLIPSIS} \n")
    # With diacritics, it needs no scheme to be read.
    return text if hit.scheme == "iast" else transcribe(text, hit.scheme, "iast")[0]


def passage_record(hits: Sequence[Hit], script: str | None) -> Record:
    """The surest of a passage's hits, with the marks of all of them, and the surest hit of each word."""
    surest: dict[str, Hit] = {}
    for hit in hits:
        if hit.word not in surest or hit.score > surest[hit.word].score:
            surest[hit.word] = hit
    # Where a word is surely there, its letters inside other words would only clutter the passage.
    kept = [hit for hit in hits if hit.grade == surest[hit.word].grade]
    kept.sort(key=lambda hit: hit is not surest[hit.word])
    marks = [Mark(hit.start, hit.end, hit.grade) for hit in kept[:MOST_MARKS]]
    main = max(surest.values(), key=lambda hit: hit.score)
    # So a verse that prose quotes is sought whole.
    start, end = _tightest(kept, len(surest))
    if end - start > _LONGEST_WORDING:
        start, end = main.start, main.end
    return {
        **hit_record(main, script),
        "wording": _wording(main, start, end),
        "marks": sorted(marks),
        "pieces": marking.abridged(main.text, marks, len(surest), main.scheme, script, _REACH_AMONG_OTHERS),
        "words": [_word_record(hit, script) for hit in surest.values()],
    }


def _tightest(hits: Sequence[Hit], words: int) -> tuple[int, int]:
    """The shortest span that holds each of the words."""
    starts: dict[str, int] = {}
    spans = []
    for hit in sorted(hits, key=lambda hit: hit.end):
        starts[hit.word] = hit.start
        if len(starts) == words:
            spans.append((min(starts.values()), hit.end))
    return min(spans, key=lambda span: span[1] - span[0])


def context_record(passage: Passage, marks: Sequence[Mark], script: str | None) -> Record:
    """`marks` count from the start of a hit's text, which may lie before this part of a cut passage."""
    text = passage.text
    moved = (
        Mark(max(start - passage.offset, 0), min(end - passage.offset, len(text)), kind)
        for start, end, kind in marks
    )
    marks = [mark for mark in moved if mark.start < mark.end]
    pieces = marking.pieces(text, marks, passage.scheme, script)
    parts: Sequence[str] = ["".join(piece for piece, _ in pieces)]
    if marks:
        parts = marking.marked(text, marks[0].start, marks[0].end, passage.scheme, script)
    return {**record(passage, ("ref", "line", "position")), "parts": parts, "pieces": pieces}


def parallel_record(parallel: Parallel, script: str | None) -> Record:
    shown = parallel.in_script(script) if script else parallel
    before, match, after = marking.excerpt(
        shown.text, shown.start, shown.end, shown.scheme, None, _REACH_OF_A_PARALLEL
    )
    # The match was widened to whole syllables, so it may begin a little earlier.
    origin = shown.text.rfind(match, 0, shown.start + len(match))
    lemmas = [Mark(one.sought_start, one.sought_end, "differs") for one in shown.differences]
    readings = [Mark(one.start - origin, one.end - origin, "differs") for one in shown.differences]
    found = [(before, "around"), *marking.pieces(match, readings, shown.scheme, None), (after, "around")]
    return {
        **record(parallel, (*PARALLEL_FIELDS, "position")),
        "sought_pieces": marking.pieces(shown.sought, lemmas, shown.sought_scheme, None),
        "pieces": [piece for piece in found if piece[0]],
    }


def work_record(work: Work, names: PublicNames) -> Record:
    return {
        **record(work, (*COLUMNS, "model_labelled")),
        "source": names.name_of(work.source),
        "duplicate_of": work.duplicate_of and names.name_of(work.duplicate_of),
    }
