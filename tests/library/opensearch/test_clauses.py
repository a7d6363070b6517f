"""A cluster is asked only for passages that meet a term's conditions, so every passage with a hit must."""

import pytest

from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.library.opensearch.dsl import conditions_of
from sandhi_index.library.opensearch.grams import as_indexed, field_value
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.query.term_reader import read_term


@pytest.mark.parametrize("analyser", [1, 2])
@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("dharmārtha", "sarva.dharma.artha"),
        ("rāmo vanaṃ gacchati", "rāmas vanam gacchati"),
        ("rāmaḥ", "rāmas"),
        ("rāmaḥ", "rāmas vanam"),
        ("sarpāḥ", "sarpeva"),
        ("ātmā", "gūḍho 'tmā"),
        ("iti", "dharmaṃ ti ucyate"),
        ("hotavyam", "hotavyā3m iti"),
        ("paṅkajam", "pankajam"),
        ("nadī iva", "nadī-m-iva"),
        ("saṃnyāsaḥ", "sanyāsaḥ"),
        ("tam", "taṃ nyāyam"),
    ],
)
def test_a_passage_with_a_hit_meets_the_conditions(query, text, analyser):
    term, cells = read_term(query).term, cells_of(text, "iast", analyser)
    assert len(find(term, [Letters.of([cells], analyser=analyser)]))
    indexed = field_value(cells)
    assert any(
        all(any(as_indexed(gram) in indexed for gram in choice) for choice in conditions)
        for conditions in conditions_of(term, 200, analyser)
    )
