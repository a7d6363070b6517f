import pickle

import pytest
from whoosh.fields import ID, TEXT, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.highlight import HtmlFormatter, WholeFragmenter
from whoosh.qparser import QueryParser

from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.analyzers.whoosh_analyzer import DANDA_TERM, SanskritAnalyzer, cells_of_term

DOCUMENTS = {
    "iast": "Kṛṣṇaḥ gaṅgāṃ gacchati | so 'pi tat tvam",
    "deva": "कृष्णः गंगां गच्छति। सोऽपि",
    "hk": "kRSNaH gaGgAM pazyati",
    "other": "rāmaḥ vadati, see the Preface",
}


@pytest.fixture(scope="module")
def searcher():
    schema = Schema(id=ID(stored=True), body=TEXT(analyzer=SanskritAnalyzer(), stored=True))
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        for name, body in DOCUMENTS.items():
            writer.add_document(id=name, body=body)
    with index.searcher() as opened:
        yield opened


def search(searcher, query):
    return searcher.search(QueryParser("body", searcher.schema).parse(query))


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("kṛṣṇaḥ", "deva hk iast"),
        ("ಕೃಷ್ಣಃ", "deva hk iast"),
        ("kRSNaH", "deva hk iast"),
        ("gaṃgāṃ gachati", "deva iast"),
        ("tat", "iast"),
        ('"गङ्गां गच्छति"', "deva iast"),
        ('"gacchati | so \'pi"', "deva iast"),
        ('"gacchati gaṅgāṃ"', ""),
        ("kṛṣ*", "deva hk iast"),
        ("कृष्*", "deva hk iast"),
        ("*ccha?i", "deva iast"),
        ("preface", "other"),
        ("pref*", "other"),
        ("kṛṣṇa", ""),
    ],
)
def test_stock_queries_work_across_scripts(searcher, query, found):
    assert sorted(hit["id"] for hit in search(searcher, query)) == found.split()


def test_stock_highlighting_marks_the_word_as_written(searcher):
    results = search(searcher, "gaṅgāṃ")
    results.fragmenter, results.formatter = WholeFragmenter(), HtmlFormatter(tagname="b")
    marked = {hit.highlights("body").partition("</b>")[0].rpartition(">")[2] for hit in results}
    assert marked == {"gaṅgāṃ", "गंगां", "gaGgAM"}


def test_tokens_keep_avagraha_and_danda():
    text = "सोऽपि ॥ pra-\nyogaḥ"
    tokens = SanskritAnalyzer()(text, positions=True, chars=True, start_pos=5)
    assert [(token.text, token.pos, text[token.startchar : token.endchar]) for token in tokens] == [
        ("so", 5, "सो"),
        ("'pi", 6, "ऽपि"),
        (DANDA_TERM, 7, "॥"),
        ("prayogaH", 7, "pra-\nyogaḥ"),
    ]


@pytest.mark.parametrize("word", ["'pi", "gaṃgā", "tattvam", "|", "f"])
def test_a_term_turns_back_into_cells(word):
    [term] = (token.text for token in SanskritAnalyzer("iast")(word))
    assert cells_of_term(term) == cells_of(word)


def test_a_named_scheme_reads_the_documents_but_not_every_query():
    analyzer = SanskritAnalyzer("SLP1")
    assert [token.text for token in analyzer("Siva", mode="index")] == ["Siva"]
    for query in ("śiva", "Siva"):
        assert [token.text for token in analyzer(query, mode="query")] == ["Siva"]
    assert [token.text for token in analyzer("dharmaḥ", mode="query")] == ["DarmaH"]


def test_it_pickles_and_compares():
    analyzer = SanskritAnalyzer("Harvard-Kyoto")
    assert pickle.loads(pickle.dumps(analyzer)) == SanskritAnalyzer("hk") != SanskritAnalyzer()
    assert vars(analyzer) == {"scheme": "hk"}
    assert len({analyzer, SanskritAnalyzer("hk")}) == 1
