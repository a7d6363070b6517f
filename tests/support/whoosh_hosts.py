"""Small Whoosh applications for the plugin's tests."""

import os
from importlib import import_module

import pytest
from whoosh import fields
from whoosh.filedb.filestore import FileStorage, RamStorage

from sandhi_index import SandhiField, SandhiQueryParser, SanskritAnalyzer

BODIES = {
    "column": lambda: SandhiField(stored=True),
    "stored text": lambda: fields.TEXT(stored=True),
    "positions": lambda: fields.TEXT(),
    "analyzer": lambda: fields.TEXT(analyzer=SanskritAnalyzer(), stored=True),
    "analyzer's positions": lambda: fields.TEXT(analyzer=SanskritAnalyzer()),
}

TEXTS = [
    "gajo vanaṃ gacchati",
    "tatra gajas tiṣṭhati sarovare ca",
    "aśvo dhāvati mārge",
    "gajaś cāśvaś ca vane vasataḥ",
    "bālo granthaṃ paṭhati",
    "gaja iti bālo vadati",
    "aśvaḥ khādati tṛṇam",
    "nadī vahati",
]
ELEPHANTS, HORSES, BOYS = {0, 1, 3, 5}, {2, 3, 6}, {4, 5}


def schema_with(body):
    return fields.Schema(
        id=fields.NUMERIC(stored=True, unique=True, sortable=True),
        shelf=fields.ID(stored=True),
        year=fields.NUMERIC(stored=True),
        title=fields.TEXT(stored=True),
        body=BODIES[body]() if isinstance(body, str) else body,
    )


def document(n, text):
    title = "The Elephant" if n % 2 else "Collected Notes"
    return {"id": n, "shelf": f"S-{n % 2}", "year": 1900 + 10 * n, "title": title, "body": text}


def index_of(texts=TEXTS, body="column", segments=1, folder=None, **writer_args):
    index = (FileStorage(str(folder)) if folder else RamStorage()).create_index(schema_with(body))
    size = -(-len(texts) // segments)
    for first in range(0, len(texts), size or 1):
        writer = index.writer(**writer_args)
        for n, text in enumerate(texts[first : first + size], first):
            writer.add_document(**document(n, text))
        writer.commit(merge=False)
    return index


def parse(index, text, **options):
    return SandhiQueryParser("body", index.schema, **options).parse(text)


def ranked(index, query, **options):
    query = parse(index, query) if isinstance(query, str) else query
    with index.searcher() as searcher:
        return [hit["id"] for hit in searcher.search(query, **{"limit": None, **options})]


def found(index, query, **options):
    return set(ranked(index, query, **options))


def framework(name):
    """Import a host's framework. Without it the test is skipped, unless SANDHI_INDEX_REQUIRE_HOSTS is set."""
    return import_module(name) if os.environ.get("SANDHI_INDEX_REQUIRE_HOSTS") else pytest.importorskip(name)
