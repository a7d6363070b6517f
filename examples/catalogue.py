"""A library's catalogue on Whoosh, with sandhi search in its texts.

    python examples/catalogue.py gajaḥ
    python examples/catalogue.py 'aśvaḥ year:[1900 TO 1950]'

Only the field, the parser and the highlighter are sandhi-index's. Filters, facets and paging are Whoosh's.
"""

import sys
import tempfile

from whoosh import fields, highlight, index, sorting

from sandhi_index import QueryError, SandhiField, SandhiHighlighter, SandhiQueryParser, sandhi_spans

SCHEMA = fields.Schema(
    title=fields.TEXT(stored=True),
    genre=fields.ID(stored=True),
    year=fields.NUMERIC(stored=True),
    body=SandhiField(stored=True),
)

BOOKS = [
    ("A First Reader", "primer", 1904, "gajo vanaṃ gacchati. aśvas tṛṇaṃ khādati."),
    ("Animal Tales", "fable", 1931, "एकदा वृद्धगजः सरसि जलमपिबत्। तत्रैव कश्चिदश्वोऽप्यागच्छत्।"),
    ("Exercises", "primer", 1968, "gajaś cāśvaś ca mārge tiṣṭhataḥ. gajas tu mahattaraḥ."),
]


class Brackets(highlight.Formatter):
    def format_token(self, text, token, replace=False):
        return f"[{highlight.get_text(text, token, replace)}]"


def build(folder):
    catalogue = index.create_in(folder, SCHEMA)
    with catalogue.writer() as writer:
        for title, genre, year, body in BOOKS:
            writer.add_document(title=title, genre=genre, year=year, body=body)
    return catalogue


def search(catalogue, typed):
    query = SandhiQueryParser("body", catalogue.schema).parse(typed)
    with catalogue.searcher() as searcher:
        page = searcher.search_page(query, 1, groupedby="genre", maptype=sorting.Count)
        page.results.highlighter = SandhiHighlighter(formatter=Brackets())
        for hit in page:
            print(f"{hit['title']} ({hit['year']}): {hit.highlights('body')}")
            for span in sandhi_spans(hit, "body"):
                print(f"    {span.word} as {span.match}: {span.grade}", *span.rules)
        genres = ", ".join(f"{genre} {count}" for genre, count in sorted(page.results.groups().items()))
        print(f"Books: {page.total} ({genres})" if page.total else "No book has it.")


def main():
    sys.stdout.reconfigure(encoding="utf-8")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            search(build(folder), " ".join(sys.argv[1:]))
        except QueryError as error:
            sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
