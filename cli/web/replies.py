"""Rows as JSON records, or as a file to save."""

import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any
from urllib.parse import quote

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.cli.output.arguments import in_script
from sandhi_index.errors import AmbiguousQuery, QueryError, SandhiIndexError
from sandhi_index.grammar.joining import sutra_text
from sandhi_index.library.catalogue.names import bare
from sandhi_index.library.export import ExportFormat, as_json, export
from sandhi_index.library.research.written_forms import in_order
from sandhi_index.query.advice import Advice

MOST_DOWNLOADS = 8

_MEDIA = {"csv": "text/csv", "tsv": "text/tab-separated-values", "jsonl": "application/jsonl"}
_INDIAN = re.compile("[\u0900-\u0dff\U00011180-\U0001137f]")
_LINES_AT_ONCE = 100
_downloads = threading.BoundedSemaphore(MOST_DOWNLOADS)

Record = dict[str, Any]


class UnknownName(QueryError):
    """A filter that fits no work. Its `cause` lacks the way out, which is another on the page."""

    def __init__(self, message: str, cause: str) -> None:
        super().__init__(message)
        self.cause = cause


def record(row: object, columns: Sequence[str]) -> Record:
    return {column: as_json(column, getattr(row, column)) for column in columns}


def advice_records(advice: Iterable[Advice]) -> list[Record]:
    return [record(one, ("kind", "message", "instead")) for one in advice]


def refusal(error: SandhiIndexError) -> Record:
    """Where the message ends in a command or a flag, its cause and the way out are also given as data."""
    reply: Record = {"error": str(error)}
    if isinstance(error, AmbiguousQuery):
        schemes = [{"name": name, "title": SCRIPTS.get(name, name)} for name in error.schemes]
        reply |= {"kind": "scheme", "cause": error.cause, "schemes": schemes}
    elif isinstance(error, UnknownName):
        reply |= {"kind": "filter", "cause": error.cause}
    return reply


def sutras(numbers: Iterable[str], script: str | None) -> dict[str, str]:
    return {number: _recited(sutra_text(number), script) for number in in_order(set(numbers))}


def _recited(sutra: str, script: str | None) -> str:
    """In an Indian script, a sūtra is printed with no space after a consonant: आद्गुणः."""
    shown = in_script(sutra, script)
    if not _INDIAN.search(shown):
        return shown
    return in_script(re.sub("(?<=[kgcjṭḍtdpbṅñṇnmyrlvśṣs]) (?!h)| (?=')", "", sutra), script)


def download(
    rows: Iterable[object], columns: Sequence[str], format: ExportFormat, query: str, what: str
) -> Response:
    """The file that the command line would write, sent as it is made."""
    lines = export(rows, columns, format)
    if not _downloads.acquire(blocking=False):
        raise ServiceUnavailable("The server is busy with other exports. Try again.", retry_after=5)
    response = Response(_lots(lines), content_type=f"{_MEDIA[format]}; charset=utf-8")
    response.call_on_close(_downloads.release)
    response.headers["Content-Disposition"] = _attachment(query, f"{what}.{format}")
    return response


def _lots(lines: Iterator[str]) -> Iterator[bytes]:
    while lot := "".join(islice(lines, _LINES_AT_ONCE)):
        yield lot.encode("utf-8", "replace")


def _attachment(query: str, ending: str) -> str:
    """A name that every file system takes, and one in ASCII for clients that need it."""
    words = re.findall(r"[\w\u0300-\u036f\u0900-\u0963\u0966-\u0dff]+", query[:40])
    plain = [word for word in map(bare, words) if word.isascii()]
    name, fallback = ("-".join([*parts, ending]) for parts in (words, plain))
    return f"attachment; filename=\"{fallback}\"; filename*=UTF-8''{quote(name)}"
