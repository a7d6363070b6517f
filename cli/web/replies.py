"""Build the API's replies: JSON records of hits, passages, parallels, works and errors, and downloads."""

import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any
from urllib.parse import quote

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from sandhi_index.analyzers.scripts.output import SCRIPTS, transcribe
from sandhi_index.cli.output.messages import in_script
from sandhi_index.cli.web import marking
from sandhi_index.cli.web.marking import HighlightSpan
from sandhi_index.cli.web.public_names import PublicNames
from sandhi_index.cli.web.transliteration import words_in_script
from sandhi_index.errors import AmbiguousQuery, QueryError, SandhiIndexError
from sandhi_index.grammar.joining import sutra_text
from sandhi_index.library.catalogue.names import fold_name
from sandhi_index.library.catalogue.works import COLUMNS, Work
from sandhi_index.library.export import HIT_FIELDS, ExportFormat, as_json, export
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS, Parallel
from sandhi_index.library.research.written_forms import sort_sutras
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import parse
from sandhi_index.matching.terms import KINDS
from sandhi_index.morphology.parses import abbreviate_parses, describe_parses
from sandhi_index.query.advice import Suggestion, phrase_and_conjunction
from sandhi_index.query.term_reader import terms_of

MAX_DOWNLOADS = 8

_MEDIA_TYPES = {"csv": "text/csv", "tsv": "text/tab-separated-values", "jsonl": "application/jsonl"}
_INDIAN_LETTER = re.compile("[\u0900-\u0dff\U00011180-\U0001137f]")
_LINES_PER_CHUNK = 100
_download_slots = threading.BoundedSemaphore(MAX_DOWNLOADS)

JsonObject = dict[str, Any]

MAX_MARKS = 300
"""The most hits that are marked in one passage."""

# Characters of context on each side.
_HIT_CONTEXT = 160
_PASSAGE_CONTEXT = 70
_PARALLEL_CONTEXT = 40

_LONGEST_WORDING = 300
_SHORTEST_WORDING = 30
_SENTENCE_END = re.compile(r'[|/।॥"“”]+|\.\s')
_WORD_FIELDS = ("word", "note", "grade", "score", "rules", "remarks", "headword")


class UnmatchedFilter(QueryError):
    """A filter matches no work. `cause` is the message without its advice for the command line."""

    def __init__(self, message: str, cause: str) -> None:
        super().__init__(message)
        self.cause = cause


class BadNarrowing(QueryError):
    """A date or a row can't be read, which is no fault of the query."""


def record(row: object, columns: Sequence[str]) -> JsonObject:
    """Return the named attributes of a row as a JSON object."""
    return {column: as_json(column, getattr(row, column)) for column in columns}


def advice_records(
    advice: Iterable[Suggestion], script: str | None = None, scheme: str | None = None
) -> list[JsonObject]:
    """Return advice as JSON, also in the chosen script. `scheme` is that of the query that it is about."""
    return [_advice_record(one, script, scheme) for one in advice]


def _advice_record(advice: Suggestion, script: str | None, scheme: str | None) -> JsonObject:
    query, sanskrit = advice.instead or "", []
    with suppress(QueryError):
        tree = parse(query, scheme=scheme)
        sanskrit = [term.text for term in terms_of(tree) if not KINDS[term.kind].plain_letters]
        # The figure is of the words anywhere in a passage, and the page would take them for a phrase.
        if advice.likely is not None and (queries := phrase_and_conjunction(query, tree)):
            query = queries[1]
    return {
        **record(advice, ("kind", "message", "instead", "likely", "estimated")),
        "query": query or None,
        "shown_query": words_in_script(query, sanskrit, script) or None,
        "shown_message": words_in_script(advice.message, sanskrit, script),
    }


def error_record(error: SandhiIndexError) -> JsonObject:
    """Return an error as JSON.

    If its message ends in a command or a flag, the cause and the choices are also given as data, so that
    the page can offer links instead.
    """
    reply: JsonObject = {"error": str(error)}
    if isinstance(error, AmbiguousQuery):
        schemes = [{"name": name, "title": SCRIPTS.get(name, name)} for name in error.schemes]
        reply |= {"kind": "scheme", "cause": error.cause, "schemes": schemes}
    elif isinstance(error, UnmatchedFilter):
        reply |= {"kind": "filter", "cause": error.cause}
    elif isinstance(error, BadNarrowing):
        reply["kind"] = "narrowing"
    return reply


def sutra_texts(numbers: Iterable[str], script: str | None) -> dict[str, str]:
    """Map sūtra numbers, in order, to their texts in the chosen script."""
    return {number: _sutra_in_script(sutra_text(number), script) for number in sort_sutras(set(numbers))}


def _sutra_in_script(sutra: str, script: str | None) -> str:
    """Transliterate a sūtra. In an Indian script it has no space after a consonant: आद्गुणः."""
    shown = in_script(sutra, script)
    if not _INDIAN_LETTER.search(shown):
        return shown
    return in_script(re.sub("(?<=[kgcjṭḍtdpbṅñṇnmyrlvśṣs]) (?!h)| (?=')", "", sutra), script)


def download(
    rows: Iterable[object], columns: Sequence[str], format: ExportFormat, query: str, what: str
) -> Response:
    """Return a response that streams rows as the file that the command line would write."""
    lines = export(rows, columns, format)
    if not _download_slots.acquire(blocking=False):
        raise ServiceUnavailable("The server is busy with other exports. Try again.", retry_after=5)
    response = Response(_chunks(lines), content_type=f"{_MEDIA_TYPES[format]}; charset=utf-8")
    response.call_on_close(_download_slots.release)
    response.headers["Content-Disposition"] = _content_disposition(query, f"{what}.{format}")
    return response


def _chunks(lines: Iterator[str]) -> Iterator[bytes]:
    """Yield lines as UTF-8, many at a time."""
    while chunk := "".join(islice(lines, _LINES_PER_CHUNK)):
        yield chunk.encode("utf-8", "replace")


def _content_disposition(query: str, ending: str) -> str:
    """Return the header that names a download after its query, safely and with an ASCII fallback."""
    words = re.findall(r"[\w\u0300-\u036f\u0900-\u0963\u0966-\u0dff]+", query[:40])
    plain = [word for word in map(fold_name, words) if word.isascii()]
    name, fallback = ("-".join([*parts, ending]) for parts in (words, plain))
    return f"attachment; filename=\"{fallback}\"; filename*=UTF-8''{quote(name)}"


def hit_record(hit: Hit, script: str | None) -> JsonObject:
    """Return a hit as JSON, with an excerpt around the match."""
    return {
        **record(hit, (*HIT_FIELDS, "position", "date", "commentary_on", "url")),
        **_word_record(hit, script),
        "excerpt": marking.excerpt(hit.text, hit.start, hit.end, hit.scheme, script, _HIT_CONTEXT),
        "wording": _wording(hit, hit.start, hit.end),
    }


def _word_record(hit: Hit, script: str | None) -> JsonObject:
    """Return the fields about a hit's word: its grade, sūtras, headword and parse."""
    return {
        **record(hit, _WORD_FIELDS),
        "shown": in_script(hit.word, script),
        "shown_headword": in_script(hit.headword, script),
        "grammar_brief": abbreviate_parses(hit.grammar),
        "grammar_in_words": describe_parses(hit.grammar),
    }


def _wording(hit: Hit, start: int, end: int) -> str:
    """Return the IAST text for "Find parallels": a whole verse, or in long prose the span's sentence."""
    text = hit.text
    if len(text) > _LONGEST_WORDING:
        reach = _LONGEST_WORDING // 2
        before, match, after = marking.excerpt(text, start, end, hit.scheme, None, reach)
        sentence = _SENTENCE_END.split(before)[-1] + match + _SENTENCE_END.split(after)[0]
        text = sentence if len(sentence) >= _SHORTEST_WORDING else before + match + after
    text = text.strip(f"{marking.ELLIPSIS} \n")
    # IAST can be searched for without naming a scheme.
    return text if hit.scheme == "iast" else transcribe(text, hit.scheme, "iast")[0]


def passage_record(hits: Sequence[Hit], script: str | None) -> JsonObject:
    """Return a passage as JSON: its best hit, all its marks, and the best hit of each word."""
    best: dict[str, Hit] = {}
    for hit in hits:
        if hit.word not in best or hit.score > best[hit.word].score:
            best[hit.word] = hit
    # If a word has a likely hit here, leave its possible hits unmarked: they would only clutter the passage.
    kept = [hit for hit in hits if hit.grade == best[hit.word].grade]
    kept.sort(key=lambda hit: hit is not best[hit.word])
    marks = [HighlightSpan(hit.start, hit.end, hit.grade) for hit in kept[:MAX_MARKS]]
    main = max(best.values(), key=lambda hit: hit.score)
    # The wording covers all the words, so that a verse quoted in prose is searched for whole.
    start, end = _shortest_span(kept, len(best))
    if end - start > _LONGEST_WORDING:
        start, end = main.start, main.end
    return {
        **hit_record(main, script),
        "wording": _wording(main, start, end),
        "marks": sorted(marks),
        "pieces": marking.abridge(main.text, marks, len(best), main.scheme, script, _PASSAGE_CONTEXT),
        "words": [_word_record(hit, script) for hit in best.values()],
    }


def _shortest_span(hits: Sequence[Hit], words: int) -> tuple[int, int]:
    """Return the shortest span that holds a hit of each of the `words` distinct words."""
    starts: dict[str, int] = {}
    spans = []
    for hit in sorted(hits, key=lambda hit: hit.end):
        starts[hit.word] = hit.start
        if len(starts) == words:
            spans.append((min(starts.values()), hit.end))
    return min(spans, key=lambda span: span[1] - span[0])


def context_record(passage: Passage, marks: Sequence[HighlightSpan], script: str | None) -> JsonObject:
    """Return a passage as JSON for reading, split at any marks.

    `marks` count from the start of a hit's text, which may lie before this part of a cut passage.
    """
    text = passage.text
    moved = (
        HighlightSpan(max(start - passage.offset, 0), min(end - passage.offset, len(text)), kind)
        for start, end, kind in marks
    )
    marks = [mark for mark in moved if mark.start < mark.end]
    pieces = marking.split_at_marks(text, marks, passage.scheme, script)
    parts: Sequence[str] = ["".join(piece for piece, _ in pieces)]
    if marks:
        parts = marking.split_at_mark(text, marks[0].start, marks[0].end, passage.scheme, script)
    return {**record(passage, ("ref", "line", "position", "layer")), "parts": parts, "pieces": pieces}


def parallel_record(parallel: Parallel, script: str | None) -> JsonObject:
    """Return a parallel as JSON, with both texts split at the words that differ."""
    shown = parallel.in_script(script) if script else parallel
    before, match, after = marking.excerpt(
        shown.text, shown.start, shown.end, shown.scheme, None, _PARALLEL_CONTEXT
    )
    # The match was widened to whole syllables, so it may begin a little earlier.
    origin = shown.text.rfind(match, 0, shown.start + len(match))
    lemmas = [HighlightSpan(one.sought_start, one.sought_end, "differs") for one in shown.differences]
    readings = [HighlightSpan(one.start - origin, one.end - origin, "differs") for one in shown.differences]
    found = [
        (before, "around"),
        *marking.split_at_marks(match, readings, shown.scheme, None),
        (after, "around"),
    ]
    return {
        **record(parallel, (*PARALLEL_FIELDS, "position", "commentary_on")),
        "sought_pieces": marking.split_at_marks(shown.sought, lemmas, shown.sought_scheme, None),
        "pieces": [piece for piece in found if piece[0]],
    }


def file_record(index: OpenIndex, number: int, names: PublicNames) -> JsonObject:
    """Return a file's catalogue entry as JSON, with those of its layers and the names that select them."""
    whole, sections = index.work(number), index.sections
    first, end = sections.files.searchsorted([number, number + 1]).tolist()
    own = sections.all[first:end]
    layers = [
        {**_work_record(section.work, names), "syllables": section.syllables, "work_name": name}
        for section, name in zip(own, index.lookup.work_names[first:end], strict=True)
    ]
    main = max(layers, key=lambda layer: (layer["work"] == whole.work, layer["syllables"]))
    is_one_work = len(own) == 1 and (main["work"], main["author"]) == (whole.work, whole.author)
    # The catalogue's rows also name layers that could not be told apart.
    other_names = [
        *(siglum for section in own for siglum in sections.sigla_of(section)),
        *(name.strip() for row in whole.layers.values() for name in (row.work, *row.sigla.split(";"))),
    ]
    return {
        **_work_record(whole, names),
        "work_name": main["work_name"],
        "layers": [] if is_one_work else layers,
        "other_names": list(dict.fromkeys(filter(None, other_names))),
    }


def _work_record(work: Work, names: PublicNames) -> JsonObject:
    """Return a row of the catalogue as JSON, with public file names."""
    return {
        **record(work, (*COLUMNS, "model_labelled")),
        "source": names.name_of(work.source),
        "duplicate_of": work.duplicate_of and names.name_of(work.duplicate_of),
    }
