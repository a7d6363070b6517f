"""The planned search gives what seeking and grading every word everywhere would."""

import random
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
import random_queries
from shelves import shelve, tei

from sandhi_index.library.build import prepare
from sandhi_index.library.search.run import BatchCorpus
from sandhi_index.library.whoosh import writer
from sandhi_index.matching import finder
from sandhi_index.matching.matches import LIKELY
from sandhi_index.plugin.library_syntax import parse
from sandhi_index.query.evaluation import evaluate, merge_best
from sandhi_index.query.plan import narrows, split_filters
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Filter,
    Negation,
    Proximity,
    TermNode,
    nodes_in,
)

FILTERS = ("work:vana", "author:kavi", "ref:7", "(work:giri OR work:nagara)")


class Unplanned:
    """The definition: a score for every passage, and -1 where the query doesn't hold."""

    def __init__(self, corpus, units):
        self.corpus, self.units = corpus, units

    def hits(self, query):
        hits = merge_best([self.partners(leaf, chain=True) for leaf in self.leaves(query)])
        filters, rest = split_filters(query)
        if isinstance(rest, Proximity) and all(map(narrows, filters)):
            query = AllOf(tuple(filters))
        return self.capped(hits, self.strength(query)[hits.passage])

    def leaves(self, query):
        if isinstance(query, AllOf | AnyOf):
            return [leaf for part in query.parts for leaf in self.leaves(part)]
        return [query] if isinstance(query, TermNode | Proximity) else []

    def strength(self, query):
        if isinstance(query, Filter):
            return np.where(np.isin(np.arange(len(self.units)), self.corpus.chosen_by(query, None)), 1, -1)
        if isinstance(query, Negation):
            return np.where(self.strength(query.part) >= LIKELY, -1, 1)
        if isinstance(query, AllOf | AnyOf):
            join, start = (np.minimum, 1) if isinstance(query, AllOf) else (np.maximum, -1)
            return reduce(join, map(self.strength, query.parts), np.full(len(self.units), start))
        hits, best = self.partners(query), np.full(self.units[-1] + 1, -1.0)
        np.maximum.at(best, self.units[hits.passage], hits.score)
        return best[self.units]

    def partners(self, query, chain=False):
        if isinstance(query, TermNode):
            return self.corpus.find(query.term, None, True)
        if isinstance(query, AnyOf) and all(isinstance(part, TermNode | Proximity) for part in query.parts):
            return merge_best([self.partners(part) for part in query.parts])
        if not isinstance(query, Proximity):
            return self.hits(query)
        sides, found = [self.partners(side) for side in query.parts], []
        for part, one, other in zip(query.parts, sides, sides[::-1], strict=True):
            near = self.near(one, other, query.syllables)
            for link in nodes_in(part) if chain else ():
                if isinstance(link, Proximity):
                    near = merge_best([near, self.near(one, near, link.syllables)])
            found.append(near)
        return merge_best(found)

    def near(self, hits, others, syllables):
        return self.capped(hits, self.corpus.running_text.best_partners(hits, others, syllables))

    @staticmethod
    def capped(hits, limits):
        return replace(hits, score=np.minimum(hits.score, limits).astype(np.float32)).where(limits >= 0)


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
        expected = Unplanned(corpus, batch.units()).hits(parse(typed))
        expected = expected.where(expected.likely) if likely else expected
        assert rows(evaluate(parse(typed), corpus, likely=likely)) == rows(expected), typed
        results = library.search(typed, likely=likely)
        assert (results.likely, len(results)) == (expected.likely.sum(), len(expected)), typed
        with_hits += bool(results)
    assert with_hits >= 8
