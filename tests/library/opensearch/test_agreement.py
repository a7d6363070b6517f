"""The cluster gives what a folder gives, hit for hit and grade for grade."""

import random
from functools import partial

import pytest
import random_queries
from clusters import new_index
from shelves import tei
from stores import write

from sandhi_index import Library
from sandhi_index.errors import QueryError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.search.filtering import files_matching
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.plugin.library_syntax import parse

pytestmark = pytest.mark.cluster

SCOPES = ["work:prathama", "author:muni", "(work:tritiya OR author:kavi)", "work:nowhere"]
CATALOGUE = "source,date,genre\nPrathamā.xml,2nd c. BCE,kāvya\nTṛtīyā.xml,c. 700-750,vedānta\n"


@pytest.fixture(scope="module")
def libraries(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("agreement"), random.Random(8)

    def long_passage():
        filler = "ghaṭo jhaṭiti phalati "
        return " ".join(
            filler * chance.choice([0, 1, 30, 700]) + random_queries.passage(chance) for _ in range(16)
        )

    for title, author in [("Prathamā", "Kavi"), ("Dvitīyā", "Muni"), ("Tṛtīyā", "Muni")]:
        passages = [random_queries.passage(chance) for _ in range(150)]
        passages[40:42] = long_passage(), long_passage()
        write(folder / "texts" / f"{title}.xml", [tei(title, author, *passages)])
    write(folder / "texts/plain.txt", [random_queries.passage(chance, 2) for _ in range(200)])
    (folder / "works.csv").write_text(CATALOGUE, encoding="utf-8")
    with new_index() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SANDHI_OPENSEARCH_SHARDS", "3")
        # Small pages, so that files and passages straddle them.
        patch.setattr("sandhi_index.library.opensearch.snapshot.MAX_PAGE_SIZE", 90)
        both = Library(folder / "index"), Library(url)
        for library in both:
            library.build(folder / "texts")
            library.load_catalogue(folder / "works.csv")
        assert both[0].info().files == both[1].info().files
        assert sum(file.pieces - file.passages for file in both[0].info().files) > 10
        yield both


def answer(library, query, likely):
    try:
        results = library.search(query, likely=likely)
    except QueryError as error:
        return 0, str(error)
    return (
        len(results),
        results.likely,
        results.dispersion(50),
        results.hits(15),
        results.hits(5, sort="right"),
    )


@pytest.mark.parametrize(("seed", "depth"), [(1, 0), (2, 1), (3, 2), (4, 2)])
def test_any_query_gets_the_same_answer(libraries, seed, depth):
    chance, with_hits = random.Random(seed), 0
    for _ in range(40):
        query, likely = random_queries.query(chance, SCOPES, depth), chance.random() < 0.2
        ours, theirs = (answer(library, query, likely) for library in libraries)
        assert ours == theirs, query
        with_hits += ours[0] > 0
    assert with_hits >= 15


@pytest.mark.parametrize(
    "query",
    [
        "lemma:rājan",
        '"lemma:tad lemma:ca"',
        "lemma:tad NEAR/12 agniḥ",
        "root:gam",
        "lemma:deva NOT root:han",
        "agniḥ genre:kavya",
        "ca date:[600 TO 900]",
        "lemma:rāma NOT date:none",
        "ca ref:3",
        "agniḥ OR (ca work:tritiya NOT ref:41)",
    ],
)
def test_headwords_and_the_catalogues_filters(libraries, query):
    pytest.importorskip("vidyut")
    ours, theirs = (answer(library, query, False) for library in libraries)
    assert ours == theirs
    assert ours[0] > 0


def test_the_tables_are_the_same(libraries):
    folder, cluster = (library.search("agniḥ") for library in libraries)
    assert len(folder) > 10
    assert folder.hits(0) == cluster.hits(0)
    assert folder.forms() == cluster.forms()
    assert folder.collocates(5) == cluster.collocates(5)
    assert folder.collocates(5, pooled=True) == cluster.collocates(5, pooled=True)
    assert folder.hits(0, sort="date") == cluster.hits(0, sort="date")
    assert folder.counts("genre") == cluster.counts("genre")
    assert folder._suggestions == cluster._suggestions
    assert libraries[0].count(["ca", "rāmaḥ"]) == libraries[1].count(["ca", "rāmaḥ"])


@pytest.mark.parametrize(
    ("query", "at_most"),
    [("agniḥ", "agniḥ"), ("ca work:prathama", "ca work:prathama"), ("ca AND kṛṣṇaḥ", "kṛṣṇaḥ")],
)
def test_few_passages_come_without_a_hit(libraries, query, at_most):
    index = OpenIndex(open_store(libraries[1].location).snapshot())
    batches = index.snapshot.batches(parse(query), partial(files_matching, index))
    passages = sum(len(set(batch.units().tolist())) for batch in batches)
    with_hits = {(hit.source, hit.position) for hit in libraries[0].search(at_most)}
    assert 0 < passages <= 1.5 * len(with_hits)
