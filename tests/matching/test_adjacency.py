import random

import pytest

from sandhi_index import QueryError
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.grammar.joining import join
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.library_syntax import parse
from sandhi_index.query.headwords import resolution_of
from sandhi_index.query.term_reader import read_term, terms_of


def hits(term, text):
    return find(parse(term).term if isinstance(term, str) else term, [Letters.of([cells_of(text)])])


@pytest.mark.parametrize(
    ("query", "text", "count"),
    [
        ('"lemma:dharma lemma:car"', "sa nityaṃ dharmaṃ carati vane", 1),
        ('"lemma:dharma √car"', "dharmāṃś cacāra dharmaṃ caret", 2),
        ('"lemma:dharma lemma:car"', "sa carati dharmaṃ ca pālayati", 0),
        ('"lemma:dharma lemma:car"', "dharmaṃ na carati", 0),
        ('"lemma:dharma root:car"', "dharmam ācarati", 1),
        ('"sa nityam lemma:dharma loose:carati exact:vane"', "sa nityaṃ dharmaṃ carati vane", 1),
        ('"lemma:mahat lemma:ṛṣi"', "maharṣir uvāca", 1),
        ('"lemma:vana lemma:rāma"', "vanaṃ grāmaṃ ca", 0),
        ('"lemma:gam"', "vanaṃ jagāma", 1),
    ],
)
def test_words_with_prefixes_stand_side_by_side(query, text, count):
    assert len(hits(query, text)) == count


def test_the_hit_spans_the_words_and_is_as_likely_as_the_weakest():
    text = "sa nityaṃ dharmaṃ carati vane"
    both, first, second = (
        hits(one, text) for one in ('"lemma:dharma lemma:car"', "lemma:dharma", "lemma:car")
    )
    assert (both.start[0], both.end[0]) == (first.start[0], second.end[0])
    assert both.score[0] == min(first.score[0], second.score[0])
    assert both.readings[both.reading[0]].word == "Darmam carati"


def test_any_two_words_meet_however_they_are_joined():
    words = (
        "rāmaḥ tān tasmin mahā ṛṣiḥ api iti tat śrutvā vane tau chāyā ca vāk hi uvāca punaḥ madhu eva".split()
    )
    chance = random.Random(1)
    for _ in range(120):
        pair = chance.sample(words, 2)
        parts = tuple(read_term(word).term for word in pair)
        for joined in join(*pair):
            assert len(hits(Term(("a", "a"), parts=parts), joined.text)), (pair, joined.text)


def test_the_user_is_told_how_each_word_was_read():
    tree = parse('"lemma:karma karoti"')
    assert terms_of(tree)[0].text == "lemma:karma karoti"
    assert resolution_of(tree).notices[0].startswith("karma is a form of karman.")


def test_a_prefix_in_a_phrase_needs_its_word():
    with pytest.raises(QueryError, match="needs a word"):
        parse('"lemma: dharma"')
