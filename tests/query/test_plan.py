"""The planned search gives what seeking and grading every word everywhere would."""

import random
from functools import reduce

import numpy as np
import pytest
import random_queries
from shelves import shelve, tei

from sandhi_index.library.build import prepare
from sandhi_index.library.search.run import BatchCorpus
from sandhi_index.library.whoosh import writer
from sandhi_index.matching import finder
from sandhi_index.plugin.library_syntax import parse
from sandhi_index.query.evaluation import evaluate, merge_best
from sandhi_index.query.tree import AllOf, AnyOf, Filter, Negation, Proximity, TermNode, positive_term_nodes

FILTERS = ("work:vana", "author:kavi", "ref:7", "(work:giri OR work:nagara)")


class Unplanned:
    def __init__(self, corpus, units):
        self.corpus, self.units = corpus, units

    def hits(self, query, likely):
        hits = merge_best([self.partners(word, likely) for word in dict.fromkeys(positive_term_nodes(query))])
        return hits.where(self.satisfied(query, likely)[hits.passage])

    def satisfied(self, query, likely):
        if isinstance(query, Filter):
            return np.isin(np.arange(len(self.units)), self.corpus.chosen_by(query, None))
        if isinstance(query, Negation):
            return ~self.satisfied(query.part, True)
        if isinstance(query, AllOf | AnyOf):
            join = np.logical_and if isinstance(query, AllOf) else np.logical_or
            return reduce(join, (self.satisfied(part, likely) for part in query.parts))
        return np.isin(self.units, self.units[self.partners(query, likely).passage])

    def partners(self, query, likely):
        if isinstance(query, TermNode):
            hits = self.corpus.find(query.term, None, True)
            return hits.where(hits.likely) if likely else hits
        if isinstance(query, AnyOf) and all(isinstance(part, TermNode | Proximity) for part in query.parts):
            return merge_best([self.partners(part, likely) for part in query.parts])
        if not isinstance(query, Proximity):
            return self.hits(query, likely)
        sides = [self.partners(side, likely) for side in query.parts]
        near = self.corpus.running_text.have_partner
        return merge_best(
            [one.where(near(one, other, query.syllables)) for one, other in (sides, sides[::-1])]
        )


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """Several segments, with cut passages and a dead file."""
    chance, folder = random.Random(5), tmp_path_factory.mktemp("plan")

    def work(title, author):
        passages = [random_queries.passage(chance) for _ in range(60)]
        return tei(title, author, *passages, random_queries.passage(chance, 900), *passages[:3])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "SEGMENT_LETTERS", 9_000)
        patch.setattr(prepare, "MAX_UNCUT_LENGTH", 1_000)
        patch.setattr(prepare, "MAX_UNCUT_LENGTH", 1_000)
        names = {"Vana": "Kavi", "Giri": "Kavi", "Nagara": "Muni", "Nadī": "", "Upavana": "Muni", "Megha": ""}
        library = shelve(folder, {f"{title}.xml": work(title, author) for title, author in names.items()})
        library.remove(folder / "texts" / "Giri.xml")
    assert any(file.pieces > file.passages for file in library.info().files)
    return library


def rows(hits):
    return list(
        zip(*(column.tolist() for column in (hits.passage, hits.start, hits.end, hits.score)), strict=True)
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_changes_no_hit_grade_or_total(library, seed, monkeypatch):
    if seed % 2:  # look up in the index what would else be scanned
        monkeypatch.setattr(finder, "_SCANNED_AT_NO_COST", 0)
        monkeypatch.setattr(finder, "_SCANNED_FOR_A_LOOKUP", 0)
    chance, index, with_hits = random.Random(seed), library._index(), 0
    (batch,) = index.snapshot.batches(None, None)
    corpus = BatchCorpus(index, batch)
    for _ in range(15):
        typed, likely = random_queries.query(chance, FILTERS), chance.random() < 0.3
        if chance.random() < 0.4:
            typed = f"{typed} {chance.choice(('AND', 'NOT', 'OR'))} ({random_queries.query(chance, FILTERS)})"
        expected = Unplanned(corpus, batch.units()).hits(parse(typed), likely)
        assert rows(evaluate(parse(typed), corpus, likely=likely)) == rows(expected), typed
        results = library.search(typed, likely=likely)
        assert (results.likely, len(results)) == (expected.likely.sum(), len(expected)), typed
        with_hits += bool(results)
    assert with_hits >= 8
