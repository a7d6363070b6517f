"""A host's own index that a release wrote answers, and takes new documents."""

import pickle

import pytest
from clusters import call, new_index, passes
from released import RELEASES, of_analyser_1, restored, saved_index, unpacked
from whoosh.fields import NUMERIC, TEXT, Schema
from whoosh.highlight import UppercaseFormatter
from whoosh.index import open_dir
from whoosh.qparser import QueryParser

from sandhi_index import (
    Library,
    SandhiField,
    SandhiQueryParser,
    SandhiWarning,
    SanskritAnalyzer,
    sandhi_spans,
)
from sandhi_index.analyzers import folds
from sandhi_index.library.opensearch import confirm, document_fields, query_dsl

pytestmark = pytest.mark.filterwarnings("ignore::sandhi_index.SandhiWarning")

FIELDS = {
    "stored_field": SandhiField(stored=True),
    "field": SandhiField(),
    "stored_analyzer": TEXT(analyzer=SanskritAnalyzer(), stored=True),
    "analyzer": TEXT(analyzer=SanskritAnalyzer()),
}
FIRST = "saṃnyāsaṃ kṛtvā gajo gacchati"
ANSWERS = {"saṃnyāsam": {0}, "saṃnyāsasya": {1}, "sanyāsī": {2}, "gajaḥ": {0, 4}, "aśvaḥ": set()}


@pytest.fixture(params=["its own schema", "the host's schema"])
def index(request, release, tmp_path):
    """Frameworks such as django-haystack open an index with the schema in their code."""
    schema = Schema(id=NUMERIC(stored=True, unique=True), **FIELDS) if "host" in request.param else None
    return open_dir(unpacked(release / "host.zip", tmp_path), schema=schema)


def found(index, field, query, parser=SandhiQueryParser):
    with index.searcher() as searcher:
        return {hit["id"] for hit in searcher.search(parser(field, index.schema).parse(query))}


def put(index, texts, **options):
    writer = index.writer()
    for number, text in texts.items():
        writer.update_document(id=number, **dict.fromkeys(FIELDS, text))
    writer.commit(**options)


@pytest.mark.parametrize("field", FIELDS)
def test_it_answers_with_its_marks_in_place(index, field):
    assert {query: found(index, field, query) for query in ANSWERS} == ANSWERS
    with index.searcher() as searcher:
        (hit,) = results = searcher.search(SandhiQueryParser(field, index.schema).parse("kṛtvā"), terms=True)
        results.formatter = UppercaseFormatter()
        assert [span.match for span in sandhi_spans(hit, field, FIRST)] == ["kṛtvā"]
        assert "saṃnyāsaṃ KṚTVĀ gajo" in hit.highlights(field, FIRST)


@pytest.mark.parametrize("merging", [{"merge": False}, {"optimize": True}], ids=str)
def test_old_and_new_documents_are_searched_together(index, merging):
    put(index, {5: "sanyāsaṃ vadati"}, **merging)
    put(index, {6: "", 7: "sanyāsasya mārgaḥ"}, **merging)
    answers = {**ANSWERS, "saṃnyāsam": {0, 5}, "saṃnyāsasya": {1, 7}}
    for field in FIELDS:
        assert {query: found(index, field, query) for query in answers} == answers, field


@pytest.mark.parametrize("field", ["stored_analyzer", "analyzer"])
def test_stock_queries_keep_their_hits(index, field):
    put(index, {5: "sannyāsaṃ vadati"})
    assert found(index, field, "saṃnyāsaṃ", QueryParser) == {0, 5}
    assert found(index, field, "saṃnyās*", QueryParser) == {0, 1, 5}


def test_terms_are_searched_with_todays_folds(index):
    assert found(index, "analyzer", "sanyāsam") == found(index, "stored_analyzer", "sanyāsam") == {0}


@of_analyser_1
def test_a_warning_lasts_until_the_documents_are_indexed_again(index, recwarn):
    with pytest.warns(SandhiWarning, match="older"):
        assert found(index, "field", "sanyāsam") == set()
    with index.searcher() as searcher:
        texts = {one["id"]: one["stored_field"] for one in searcher.documents() if one["stored_field"]}
    put(index, texts, merge=False)
    recwarn.clear()
    assert found(index, "field", "sanyāsam") == {0}
    assert not recwarn.list


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda path: path.name)
def test_a_pickled_query_finds_what_a_fresh_one_does(release, index):
    queries = pickle.loads((release / "queries.pickle").read_bytes())
    with index.searcher() as searcher:
        old = {typed: {hit["id"] for hit in searcher.search(query)} for typed, query in queries.items()}
    assert old == {typed: found(index, "stored_field", typed) for typed in queries}
    assert all(old.values())


def test_a_commit_tells_the_release_that_it_is_too_old(index):
    assert index.schema["field"] == FIELDS["field"]
    assert pickle.loads(pickle.dumps(index.schema["field"])).folds == folds.VERSION


@of_analyser_1
def test_whoosh_opens_a_librarys_folder_before_and_after(release, tmp_path):
    folder = unpacked(release / "folder.zip", tmp_path)

    def works():
        with open_dir(folder).searcher() as searcher:
            hits = searcher.search(SandhiQueryParser("text", searcher.schema).parse("saṃnyasya"))
            return [hit["work"] for hit in hits]

    with pytest.warns(SandhiWarning, match="older"):
        assert works() == ["kyoto"]
    Library(folder).build()
    assert works() == ["kyoto"]


def test_a_pipelines_old_documents_are_still_candidates(release):
    _, documents = saved_index(release / "pipeline.json.xz")
    for query, numbers in ANSWERS.items():
        passed = {name for name, one in documents.items() if passes(query_dsl(query), one["sandhi"])}
        assert {int(name) for name in passed if confirm(query, documents[name]["text"])} == numbers


@pytest.mark.cluster
def test_a_pipelines_index_takes_new_documents(release):
    with new_index() as url:
        restored(release / "pipeline.json.xz", url)
        call("PUT", f"{url}/_doc/5?refresh", {"text": "sanyāsam", **document_fields("sanyāsam")})
        hits = call("POST", f"{url}/_search", {"query": query_dsl("saṃnyāsam")})["hits"]["hits"]
        assert {hit["_id"] for hit in hits if confirm("saṃnyāsam", hit["_source"]["text"])} == {"0", "5"}
