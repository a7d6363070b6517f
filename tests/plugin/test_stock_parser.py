"""Whatever a host's parser found, ours finds too; and a forgiving parser never raises."""

import random
import re
from functools import cache

import pytest
from query_checks import PIECES
from whoosh import analysis, fields, qparser
from whoosh.filedb.filestore import RamStorage
from whoosh_hosts import found

from sandhi_index import QueryError, SandhiField, SandhiHighlighter, SandhiPlugin, SandhiQueryParser

pytestmark = pytest.mark.filterwarnings("ignore::sandhi_index.SandhiWarning")

DOCUMENTS = [
    ("The Elephant", "gajo vanaṃ gacchati"),
    ("Running quickly", "tat tvam asi śvetaketo"),
    ("Notes of 1904", "rāmaḥ. sītā ca vane"),
    ("Shiva and the devas", "rāmo danced to the Ganga"),
    ("kRSNa", "so 'ham iti gajaḥ vadati"),
    ("An index, e.g. A-1", "Shiva is quickly there in 1904 with aśvaḥ"),
    ("गजः", "गजस्तिष्ठति rāma-sītā dharma_artha"),
]
WORDS = [word for document in DOCUMENTS for text in document for word in text.split()]
WORDS += ["dances", "deva", "elephants", "SHIVA", "krsna", "as", "ā", "gaj*", "*ha*", "r?ma*", "3"]
BODIES = {
    "standard": lambda: fields.TEXT(stored=True),
    "stemming": lambda: fields.TEXT(analysis.StemmingAnalyzer(), stored=True),
    "no text": lambda: fields.TEXT(),
    "no positions": lambda: fields.TEXT(phrase=False),
    "column": lambda: SandhiField(stored=True),
}
ORDINARY = [body for body in BODIES if body != "column"]


@cache
def index_with(body):
    title = fields.TEXT(analysis.StemmingAnalyzer(), stored=True)
    index = RamStorage().create_index(
        fields.Schema(
            id=fields.NUMERIC(stored=True), title=title, body=BODIES[body](), year=fields.DATETIME()
        )
    )
    with index.writer() as writer:
        for n, (title, text) in enumerate(DOCUMENTS):
            writer.add_document(id=n, title=title, body=text)
    return index


def parsers(index, defaults, forgiving, **options):
    """The host's parser, the same with our plugin, and ours."""
    kind = qparser.QueryParser if isinstance(defaults, str) else qparser.MultifieldParser
    stock, plugged = kind(defaults, index.schema, **options), kind(defaults, index.schema, **options)
    plugged.add_plugin(SandhiPlugin(forgiving=forgiving))
    return stock, plugged, SandhiQueryParser(defaults, index.schema, forgiving=forgiving, **options)


def well_formed(chance, depth=2):
    if depth and chance.random() < 0.6:
        operator = chance.choice([" ", " ", " AND ", " OR ", " ANDMAYBE "])
        shape = chance.choice(["{}", "{}", "({})", "title:({})", "body:({})"])
        return shape.format(well_formed(chance, depth - 1) + operator + well_formed(chance, depth - 1))
    words = chance.choice(chance.choice(DOCUMENTS)).split()
    first = chance.randrange(len(words))
    run, word = " ".join(words[first : first + chance.randint(1, 3)]), chance.choice(WORDS)
    shapes = [word, word, run, f'"{run}"', f'"{run}"~2', f"'{run}'", f"'{word}.'", f"{word}^2", f"{word},"]
    return chance.choice(["", "", "", "title:", "body:"]) + chance.choice(shapes)


def any_text(chance, pieces):
    return chance.choice(["", " ", " "]).join(chance.choices(pieces, k=chance.randint(0, 6)))


@pytest.mark.parametrize("body", ORDINARY)
@pytest.mark.parametrize("defaults", ["body", ["id", "title", "body"]], ids=["one field", "three"])
@pytest.mark.parametrize("forgiving", [False, True])
def test_whatever_their_parser_found_ours_finds_too(body, defaults, forgiving):
    index, chance = index_with(body), random.Random(f"{body} {defaults} {forgiving}")
    # NOT also excludes a word's sandhi forms, and our own syntax means something else to Whoosh.
    # Beside *:*, Whoosh forgets the rest of an AND, and its REQUIRE gives wrong documents.
    pieces = [
        p
        for p in PIECES
        if not re.search(r"NOT|NEAR|REQUIRE|lemma|root|√|\*:\*", p)
        and p[:-1] not in ("exact", "stem", "loose")
    ]
    with_hits = 0
    for _ in range(40):
        stock, *ours = parsers(
            index, defaults, forgiving, group=chance.choice([qparser.AndGroup, qparser.OrGroup])
        )
        text = (
            any_text(chance, pieces + WORDS) if forgiving and chance.random() < 0.5 else well_formed(chance)
        )
        try:
            theirs = found(index, stock.parse(text))
        except Exception:
            continue
        with_hits += bool(theirs)
        assert found(index, chance.choice(ours).parse(text)) >= theirs, text
    assert with_hits >= 8


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("defaults", ["body", ["id", "title", "body"]], ids=["one field", "three"])
def test_a_forgiving_parser_never_raises(body, defaults):
    index, chance = index_with(body), random.Random(f"{body} {defaults}")
    texts = [
        "",
        " ",
        "title:()",
        'title:("")',
        "NOT OR x",
        "(" * 2000,
        "gajaḥ OR " * 600,
        "year:x",
        "[a TO b]",
    ]
    texts += ["gajaḥ NEAR/3 vane", "stem:", '"gajo vane"~2', *(any_text(chance, PIECES) for _ in range(40))]
    for text in texts:
        parser = chance.choice(parsers(index, defaults, forgiving=True)[1:])
        assert len(found(index, parser.parse(text))) <= len(DOCUMENTS), text


@pytest.mark.parametrize("body", ["stemming", "column"])
@pytest.mark.parametrize(
    "typed", ["gajaḥ AND", "(gajaḥ AND OR", 'gajaḥ"', '"gajaḥ"~3', "gajaḥ)", "gajaḥ title:()"]
)
def test_a_forgiven_query_keeps_its_sandhi_and_the_default_still_raises(body, typed):
    index = index_with(body)
    assert found(index, SandhiQueryParser("body", index.schema, forgiving=True).parse(typed)) >= {0, 4, 6}
    if "~" not in typed:
        with pytest.raises(QueryError):
            SandhiQueryParser("body", index.schema).parse(typed)


@pytest.mark.parametrize("body", ["standard", "column"])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("'tat tvam asi'", {1}),
        ("body:'tat tvam asi'", {1}),
        ("'rāmaḥ.'", {2, 3}),
        ("'gajaḥ,' 'vanam'", {0}),
        ("so 'ham", {4}),
        ("gajaḥ vanam '||' 12 '||'", {0}),
    ],
)
def test_single_quotes(body, typed, expected):
    assert found(index_with(body), typed) >= expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("quickly", {1, 5}),
        ("1904", {2, 5}),
        ("rāmaḥ 1904", {2}),
        ("rāmaḥ dances", {3}),
        ("gajaḥ elephants", {0}),
        ("rāmaḥ NOT Shiva", {2}),
        ("gajaḥ NOT vanam", {4, 6}),
    ],
)
def test_sanskrit_and_other_words_mix(typed, expected):
    index = index_with("stemming")
    parser = SandhiQueryParser(["id", "title", "body"], index.schema)
    assert found(index, parser.parse(typed)) == expected


def test_a_phrase_beside_a_date_field():
    index = index_with("standard")
    assert found(index, SandhiQueryParser(["year", "body"], index.schema).parse('"tvam asi"')) == {1}


def test_a_stop_word_is_not_asked_for():
    assert found(index_with("standard"), "the gajaḥ") == found(index_with("standard"), "gajaḥ")


def test_a_word_that_only_the_fields_terms_find_is_marked():
    index = index_with("stemming")
    with index.searcher() as searcher:
        results = searcher.search(SandhiQueryParser("body", index.schema).parse("rāmaḥ dances"), terms=True)
        assert results[0].highlights("body").count("<b ") == 2
        results.highlighter = SandhiHighlighter()
        assert results[0].highlights("body").count("<b ") == 2
