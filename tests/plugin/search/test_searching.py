"""Our queries behave like Whoosh's own, on every kind of field."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from whoosh import collectors, fields, qparser, sorting
from whoosh.filedb.filestore import RamStorage
from whoosh.query import And, DisjunctionMax, Every, Not, NumericRange, Or, Term
from whoosh_hosts import BODIES, BOYS, ELEPHANTS, HORSES, TEXTS, found, index_of, parse, ranked

from sandhi_index import SandhiField, SandhiPlugin, SandhiQueryParser, sandhi_spans

pytestmark = pytest.mark.filterwarnings("error::sandhi_index.SandhiWarning")

ALL, ODD = set(range(len(TEXTS))), {1, 3, 5, 7}


@pytest.fixture(scope="module", params=BODIES)
def index(request):
    return index_of(body=request.param, segments=3)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ", ELEPHANTS),
        ("गजः", ELEPHANTS),
        ("aśvaḥ", HORSES),
        ('"gajaḥ ca aśvaḥ"', {3}),
        ("exact:gajo", {0}),
        ("sarov*", {1}),
        ("loose:ashvah", HORSES),
        ("gajaḥ aśvaḥ", ELEPHANTS & HORSES),
        ("gajaḥ OR aśvaḥ OR bālaḥ", ELEPHANTS | HORSES | BOYS),
        ("gajaḥ NOT vadati", ELEPHANTS - {5}),
        ("gajaḥ REQUIRE aśvaḥ", ELEPHANTS & HORSES),
        ("gajaḥ ANDMAYBE aśvaḥ", ELEPHANTS),
        ("NOT vadati", ALL - {5}),
        ("gajaḥ NEAR/2 gacchati", {0}),
        ("gajaḥ NEAR/1 gacchati", set()),
        ("gajaḥ year:[1905 TO 1940]", {1, 3}),
        ("aśvaḥ OR title:elephant", HORSES | ODD),
        ("gajaḥ NOT shelf:S-1", {0}),
        ("gajaḥ *:*", ELEPHANTS),
        ("body:*", ALL),
        ("siṃhaḥ", set()),
        ("siṃhaḥ title:elephant", set()),
    ],
)
def test_the_syntax_finds_its_documents(index, typed, expected):
    assert found(index, typed) == expected


def test_combines_with_stock_queries(index):
    ours, stock = parse(index, "gajaḥ"), Term("shelf", "S-1")
    assert found(index, ours & stock) == ELEPHANTS & ODD
    assert found(index, ours | stock) == ELEPHANTS | ODD
    assert found(index, stock - ours) == ODD - ELEPHANTS
    assert found(index, DisjunctionMax([ours, stock])) == ELEPHANTS | ODD
    assert found(index, ours, filter=stock) == found(index, stock, filter=ours) == ELEPHANTS & ODD
    assert found(index, Every(), mask=ours) == ALL - ELEPHANTS


def test_sorting_facets_and_pages(index):
    query = parse(index, "gajaḥ")
    assert ranked(index, query, sortedby="id", reverse=True) == [5, 3, 1, 0]
    with index.searcher() as searcher:
        assert searcher.search(query, groupedby="shelf", maptype=sorting.Count).groups() == {
            "S-0": 1,
            "S-1": 3,
        }
        animals = sorting.QueryFacet({"horse": parse(index, "aśvaḥ"), "boy": parse(index, "bālaḥ")})
        groups = searcher.search(Every(), groupedby=animals, maptype=sorting.Count).groups()
        assert (groups["horse"], groups["boy"]) == (3, 2)
        pages = [searcher.search_page(query, n, pagelen=3) for n in (1, 2)]
        assert [hit["id"] for page in pages for hit in page] == ranked(index, query)
        assert (pages[0].total, pages[0].pagecount) == (4, 2)
        assert len(list(searcher.search(query, collapse="shelf"))) == 2


def test_the_whole_index_can_be_asked_for_a_matcher(index):
    with index.searcher() as searcher:
        assert set(parse(index, "gajaḥ").docs(searcher)) == ELEPHANTS


def test_terms_say_which_words_matched(index):
    with index.searcher() as searcher:
        results = searcher.search(parse(index, "dhāvati OR vahati OR shelf:S-1"), terms=True)
        terms = {hit["id"]: sorted(field for field, _ in hit.matched_terms()) for hit in results}
    assert terms == {1: ["shelf"], 2: ["body"], 3: ["shelf"], 5: ["shelf"], 7: ["body", "shelf"]}


def test_coordination_and_spelling_correction_run(index):
    query = parse(index, "gajaḥ aśvaḥ", group=qparser.OrGroup.factory(0.9))
    assert ranked(index, query)[0] == 3
    with index.searcher() as searcher:
        typed = "gajaḥ title:elephnt"
        assert searcher.correct_query(parse(index, typed), typed).string == "gajaḥ title:elephant"


def test_time_limits(index):
    with index.searcher() as searcher:
        patient = collectors.TimeLimitCollector(searcher.collector(limit=None), 60, use_alarm=False)
        searcher.search_with_collector(parse(index, "gajaḥ"), patient)
        assert {hit["id"] for hit in patient.results()} == ELEPHANTS

        class Expired(collectors.TimeLimitCollector):
            def collect_matches(self):
                self.timedout = True
                super().collect_matches()

        expired = Expired(searcher.collector(limit=None), 60, greedy=True, use_alarm=False)
        with pytest.raises(collectors.TimeLimit):
            searcher.search_with_collector(parse(index, "gajaḥ"), expired)
        assert [hit["id"] for hit in expired.results()] == [0]


@pytest.mark.parametrize("body", ["column", "stored text", "positions"])
def test_threads_share_an_index_or_a_searcher(body, tmp_path):
    index = index_of(body=body, segments=2, folder=tmp_path)
    parser = SandhiQueryParser("body", index.schema)
    expected = {"gajaḥ": ELEPHANTS, "aśvaḥ": HORSES, "bālaḥ": BOYS}
    words = [*expected] * 8
    with index.searcher() as shared, ThreadPoolExecutor(8) as pool:
        together = pool.map(lambda word: shared.search(parser.parse(word), limit=None).docs(), words)
        apart = pool.map(lambda word: found(index, parser.parse(word)), words)
        assert list(together) == list(apart) == [expected[word] for word in words]


def test_counts_and_tops_are_right_under_a_limit():
    """Whoosh prunes branches that can't reach the top, which must change neither the top nor the total."""
    rng = random.Random(6)
    texts = [" | ".join(rng.choices(TEXTS, k=rng.randint(1, 4))) for _ in range(150)]
    index = index_of(texts, segments=3)
    with index.writer() as writer:
        writer.merge = False
        for doc in rng.sample(range(150), 30):
            writer.delete_document(doc)
    typed = ["gajaḥ", "aśvaḥ^9", "bālaḥ", "nadī", "siṃhaḥ", "title:elephant", "shelf:S-0"]

    def tree(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(typed)
        return f"({tree(depth - 1)} {rng.choice(['AND', 'OR', 'OR'])} {tree(depth - 1)})"

    with index.searcher() as searcher:
        for _ in range(80):
            query = parse(
                index, f"({tree(2)} {rng.choice(['AND', 'OR'])} gajaḥ) {rng.choice(['', 'NOT vahati'])}"
            )
            options = rng.choice(
                [{}, {"filter": NumericRange("id", 40, 120)}, {"filter": Term("shelf", "none")}]
            )
            everything, top = (searcher.search(query, limit=limit, **options) for limit in (None, 3))
            assert len(top) == everything.scored_length(), query
            assert not any(searcher.reader().is_deleted(hit.docnum) for hit in everything)
            assert [hit.score for hit in top] == pytest.approx([hit.score for hit in everything[:3]]), query


LIKELY, POSSIBLE = "tatra rāmaḥ paṭhati", "tatra virāmastu kartavyaḥ"


@pytest.mark.parametrize("body", ["column", "stored text"])
def test_likely_ranks_before_possible_and_more_before_fewer(body):
    texts = [POSSIBLE, LIKELY, " | ".join([POSSIBLE] * 9), " | ".join([LIKELY] * 2)]
    index = index_of(texts, body)
    with index.searcher() as searcher:
        results = searcher.search(parse(index, "rāmaḥ"))
        grades = [(hit["id"], [span.grade for span in sandhi_spans(hit, "body")]) for hit in results]
    assert grades == [(3, ["likely"] * 2), (1, ["likely"]), (2, ["possible"] * 9), (0, ["possible"])]
    assert found(index, parse(index, "rāmaḥ", likely=True)) == {1, 3}
    assert found(index, "tatra NOT rāmaḥ") == found(index, "tatra ANDNOT rāmaḥ") == {0, 2}
    assert found(index, And([parse(index, "tatra"), Not(parse(index, "rāmaḥ"))])) == set()


def test_no_number_of_hits_makes_up_for_a_word_that_is_only_possible():
    index = index_of([" | ".join([POSSIBLE] * 30), LIKELY])
    assert ranked(index, "tatra rāmaḥ") == [1, 0]


def test_boosts_of_fields_queries_and_documents():
    schema = fields.Schema(id=fields.STORED(), verse=SandhiField(), gloss=SandhiField(field_boost=1.5))
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        writer.add_document(id=0, verse=LIKELY)
        writer.add_document(id=1, gloss=LIKELY)
        writer.add_document(id=2, verse=LIKELY, _boost=1.2)
    parser = qparser.MultifieldParser(["verse", "gloss"], schema)
    parser.add_plugin(SandhiPlugin())
    assert ranked(index, parser.parse("rāmaḥ")) == [1, 2, 0]
    assert ranked(index, parser.parse("verse:rāmaḥ^2 OR gloss:rāmaḥ")) == [2, 0, 1]
    boosted = SandhiQueryParser(["verse", "gloss"], schema, fieldboosts={"verse": 1.4})
    assert ranked(index, boosted.parse("rāmaḥ")) == [2, 1, 0]


def test_all_segments_are_searched_at_once(monkeypatch):
    calls = graded_searches(monkeypatch)
    index = index_of(segments=4)
    assert found(index, Or([parse(index, "gajaḥ"), parse(index, "gajaḥ^2 OR aśvaḥ")])) == ELEPHANTS | HORSES
    assert [segments for _, segments, _ in calls] == [4, 4]


def test_an_and_grades_a_common_word_only_beside_the_rare_one(monkeypatch):
    calls = graded_searches(monkeypatch)
    index = index_of([*["gajo vanaṃ gacchati ca"] * 50, "aśvaś ca gajaś ca"], segments=2)
    assert found(index, "ca aśvaḥ year:[1900 TO]") == {50}
    assert [within for word, _, within in calls if word == "ca"] == [[50]]


def graded_searches(monkeypatch):
    from sandhi_index.query import evaluation

    calls, find = [], evaluation.find

    def recorded(term, texts, within, graded):
        if graded:
            calls.append((term.words[0], len(texts), None if within is None else within.tolist()))
        return find(term, texts, within=within, graded=graded)

    monkeypatch.setattr(evaluation, "find", recorded)
    return calls
