"""The same words are the same hit, however an editor, a scribe or the user wrote them."""

import random

import numpy as np
import pytest

from sandhi_index.analyzers.normalise import analyze, cells_of_all
from sandhi_index.analyzers.scripts.output import render, transcribe
from sandhi_index.grammar.joining import sutra_text
from sandhi_index.grammar.processor import join_next_word
from sandhi_index.matching.finder import find, pattern_of
from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.patterns.confusables import other_spellings
from sandhi_index.matching.patterns.zones import shape_of
from sandhi_index.matching.terms import Term
from sandhi_index.query.term_reader import read_term

WORDS = """rAmaH devAH agniH guruH devEH vanam senAm tat jagat vAk samrAw rAjan mahAn tAn api iti eva aTa ca
    tu hi Darma arTa AtmA indraH udayaH fziH Ekyam ozaDiH nadI vaDU maDu vane praBo devO gacCati lokaH SrutvA
    nATaH mama hastaH CAyA wIkA sTitaH punaH rAtriH yaTA BUmiH""".split()
SELDOM = {"8.3.17", "6.1.127", "6.1.128"}
"""Hardly anyone types devāy iha or yatha ṛṣiḥ, or the doubling of appy atra, so these are not undone."""


def term_of(query):
    kind, _, typed = query.rpartition("::")
    return read_term(typed, kind or "word").term


def found(query, text):
    """What is marked, and its reading."""
    analysis = analyze(text)
    hits = find(term_of(query), [Letters.of([analysis.cells])])
    spans = map(analysis.span, hits.start.tolist(), hits.end.tolist())
    return [(text[slice(*span)], hits.readings[n]) for span, n in zip(spans, hits.reading, strict=True)]


@pytest.mark.parametrize(
    ("query", "text", "marked"),
    [
        ("dharmārtha", "sarva.dharma.artha.kāmāḥ", "dharma.artha"),
        ("dharmārthakāmeṣu", "dharma^artha+kāmeṣu", "dharma^artha+kāmeṣu"),
        ("manorathaḥ", "manas-rathaḥ", "manas-rathaḥ"),
        ("maharṣiḥ", "mahā-ṛṣir uvāca", "mahā-ṛṣir"),
        ("pitrartham", "pitṛ-artham", "pitṛ-artham"),
        ("vāgdevī", "vāc-devī", "vāc-devī"),
        ("tatkālam", "tad-kālam", "tad-kālam"),
        ("abhiṣekaḥ", "abhi-sekaḥ", "abhi-sekaḥ"),
        ("pariṇāmaḥ", "pari-nāmaḥ", "pari-nāmaḥ"),
        ("rāmāyaṇam", "rāma-ayanam", "rāma-ayanam"),
        ("śūrpaṇakhā", "śūrpa-nakhā", "śūrpa-nakhā"),
        ("punarapi", "punaḥ api", "punaḥ api"),
        ("tacchrutvā", "tat śrutvā", "tat śrutvā"),
        ("tāṃstu", "tān tu", "tān tu"),
        ("dvāvapi", "dvau api", "dvau api"),
        ("rāmopi", "rāmaḥ api", "rāmaḥ api"),
        ("bhagavadgītā", "bhagavatgītā", "bhagavatgītā"),
        ("satguruḥ", "sadguruḥ", "sadguruḥ"),
        ("etanmātram", "etadmātram", "etadmātram"),
        ("nispṛhaḥ", "niḥspṛhaḥ", "niḥspṛhaḥ"),
        ("jagat.nāthaḥ", "jagannāthaḥ", "jagannāthaḥ"),
        ("sa gacchati", "saḥ gacchati", "saḥ gacchati"),
        ("so 'pi gataḥ", "saḥ api | gataḥ", "saḥ api | gataḥ"),
        ("tathety uktvā", "tathā iti uktvā", "tathā iti uktvā"),
        ("vanaṃ gato", "vanam gataḥ", "vanam gataḥ"),
        ("tac chrutvā", "tac śrutvā", "tac śrutvā"),
        ("ity", "tathā iti", "iti"),
        ("stem::dharmātman", "dharma-ātmanā saha", "dharma-ātmanā"),
        ("loose::dharmartha", "dharma.artha", "dharma.artha"),
        ("rāmaḥ vanam", "rāmas vanam", "rāmas vanam"),
        ("rāmaḥ gacchati", "rāma: gacchati", "rāma: gacchati"),
        ("soma pravargyaḥ", "soma: pravargyaḥ", "soma: pravargyaḥ"),
        ("soma pravargya", "soma: pravargya", "soma: pravargya"),
        ("duḥkham", "du:kham", "du:kham"),
        ("māṃsam", "mānsam", "mānsam"),
        ("viṅśatiḥ", "viṃśatiḥ", "viṃśatiḥ"),
        ("saṃyogaḥ", "samyogaḥ", "samyogaḥ"),
        ("samyogaḥ", "saṃyogaḥ", "saṃyogaḥ"),
        ("tasmiṃ", "tasmin vane", "tasmin"),
        ("bhagavān āha", "bhagavāṃ āha", "bhagavāṃ āha"),
        ("saḥ eṣaḥ", "saiṣa rājā", "saiṣa"),
        ("gūḍhaḥ ātmā", "gūḍhotmā", "gūḍhotmā"),
        ("evam api", "evaṃ pi te", "evaṃ pi"),
        ("iti", "dharmaṃ ty āha", "ty"),
        ("loose::vahih", "sa bahir gataḥ", "bahir"),
        ("loose::riṣiḥ", "ṛṣir uvāca", "ṛṣir"),
        ("loose::kṛṣṇaḥ", "kriṣṇo gataḥ", "kriṣṇo"),
        ("loose::shiva", "siva uvāca", "siva"),
        ("sadguruḥ", "സൽഗുരുഃ", "സൽഗുരുഃ"),
        ("kalpaḥ", "കൽപഃ", "കൽപഃ"),
    ],
)
def test_what_is_found(query, text, marked):
    ((written, reading),) = found(query, text)
    assert written == marked
    assert all(map(sutra_text, reading.rules))


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("sadyaḥ", "satyaḥ"),  # only a gap shows sat-yaḥ
        ("padam", "patam"),
        ("aṅkaḥ", "rājan kaḥ"),  # a wrong nasal is inside a word
        ("āmram", "tāṃ ramyām"),
        ("sarvam", "saḥ vam"),  # the visarga of saḥ is no r
        ("imān", "imāṃ kanyām"),
        ("rāmaḥ", "rāmasya"),
        ("rāmaḥ", "rāme vasati"),
        ("hotavyam", "hotavyā mama"),
        ("nadī iva", "nadīm iva"),
        ("iti", "dharmaṃ tyaktvā"),
        ("vāc", "vātaḥ"),
        ("āhaḥ", "sa āha: gaccha"),
        ("somaḥ", "soma: pravargyaḥ"),  # a passage that has a visarga means a colon by its colon
        ("exact::dharmārtha", "dharma.artha"),
        ("yugmam", "yuṃ am"),
    ],
)
def test_what_is_not(query, text):
    assert found(query, text) == []


def test_a_hit_says_what_was_undone():
    ((_, reading),) = found("sūryodaye", "sūrya-udaye")
    assert (reading.rules, reading.remarks) == (("6.1.87",), ("sandhi undone: o as a + u",))
    ((_, reading),) = found("sūryodaye", "sūryodaye")
    assert (reading.rules, reading.remarks) == ((), ())


def test_a_restored_gm_is_no_anusvara():
    assert [marked for marked, _ in found("yugmam", "yu(gm)am")] == ["yu(gm)am"]


def test_a_colon_for_a_visarga_is_written_as_one():
    assert transcribe("rāma: gacchati", "iast", "devanagari")[0] == "रामः गच्छति"


def test_words_joined_in_any_way_find_themselves_joined_in_any_other():
    chance = random.Random(1)
    for _ in range(250):
        first, second = chance.choices(WORDS, k=2)
        ways = join_next_word({first: ()}, first, second, "all")
        joined = [
            text for text, rules in ways.items() if SELDOM.isdisjoint(rules[-1:]) and "8.4.47" not in rules
        ]
        texts = [render(text) for text in (f"{first} {second}", f"{first}-{second}", joined[0])]
        letters = [Letters.of(cells_of_all(texts))]
        for typed in joined[:2]:
            hits = find(term_of(render(typed)), letters, graded=False)
            assert set(hits.passage.tolist()) >= {0, 1}, (first, second, typed)
        assert set(find(term_of(texts[1]), letters, graded=False).passage.tolist()) == {0, 1, 2}, texts


@pytest.mark.parametrize(
    ("query", "text", "spelling"),
    [
        ("bahiḥ", "sa vahir gacchati", "vahiḥ"),
        ("vrahma", "tad brahma veda", "brahma"),
        ("sambandhaḥ", "saṃvandho 'sti", "saṃvandhaḥ"),
        ("sakalam", "śakalaṃ ca", "śakalam"),
        ("ṛṣiḥ", "riṣir uvāca", "riṣiḥ"),
        ("kriyā", "sā kṛyā", "kṛyā"),
        ("krsnah", "kṛṣṇo gataḥ", "kṛṣṇaḥ"),
        ("bahir gacchati", "sa vahir gacchati", "vahir gacchati"),
    ],
)
def test_confusable_spellings_are_named_but_kept_apart(query, text, spelling):
    term, texts = term_of(query), [Letters.of(cells_of_all([text, query]))]
    assert find(term, texts).passage.tolist() == [1]
    others = find(other_spellings(term), texts)
    assert others.passage.tolist() == [0]
    assert render(others.readings[others.reading[0]].word) == spelling


@pytest.mark.parametrize("term", [Term(("DarmaH",)), Term(("vA",)), Term(("bah*",)), Term(("bala",), "stem")])
def test_some_terms_have_no_other_spellings(term):
    assert other_spellings(term) is None


@pytest.mark.parametrize(
    ("joined", "phrase", "text"),
    [
        ("ityarthaḥ", "iti arthaḥ", "na vidyata ity arthaḥ"),
        ("ceti", "ca iti", "nityam anityaṃ ceti dvividham"),
        ("caiva", "ca eva", "devāś caiva manuṣyāś ca"),
        ("himālayaḥ", "hima ālayaḥ", "asti hima-ālayaḥ nāma parvataḥ"),
    ],
)
def test_a_joined_query_is_as_sure_as_its_words(joined, phrase, text):
    texts = [Letters.of(cells_of_all([text]))]
    one, other = (find(term_of(query), texts).score[0] for query in (joined, phrase))
    assert one >= min(other, 0.98) > 0.4


@pytest.mark.parametrize(
    ("slip", "word", "text"),
    [
        ("tasmiṃ", "tasmin", "tasminn eva kāle rājā vanam agacchat"),
        ("ahimsā", "ahiṃsā", "satyam ahiṃsāsteyaṃ ca"),
        ("mānsa", "māṃsa", "sa māṃsabhakṣaṇaṃ tyajet"),
    ],
)
def test_a_query_with_a_slip_is_as_sure_as_the_word(slip, word, text):
    texts = [Letters.of(cells_of_all([text]))]
    one, other = (find(term_of(query), texts).score.max() for query in (slip, word))
    assert one >= min(other, 0.98) > 0.4


@pytest.mark.parametrize(("query", "text"), [("rāmas", "rāmaś ca"), ("so'pi", "bahuśo 'pi")])
def test_sandhi_is_not_taken_for_another_spelling(query, text):
    others = other_spellings(term_of(query))
    assert others is None or not len(find(others, [Letters.of(cells_of_all([text]))]))


@pytest.mark.parametrize(
    ("query", "text", "count"),
    [
        ("ityevam", "sa gacchatīti | evaṃ jñātvā", 1),
        ("ityevam", "sa gacchatīty evaṃ jñātvā", 1),
        ("yatte", "priyaṃ yat | te vadanti", 1),
        ("dharmārthaḥ", "eṣa dharma | artho mahān", 0),
        ('"ca uktam"', "tac ca yuktam eva", 0),
        ('"vana iha"', "sa vanay iha vasati", 1),
    ],
)
def test_a_formula_is_found_as_its_words_are_and_no_further(query, text, count):
    assert len(find(term_of(query.strip('"')), [Letters.of(cells_of_all([text]))])) == count


def test_a_formula_s_two_ways_to_be_found_dont_add_up(monkeypatch):
    monkeypatch.setattr(word_grader, "score_words", lambda finds: np.full(len(finds.start), 0.3, np.float32))
    texts = [Letters.of(cells_of_all(["sa gacchatīty evaṃ jñātvā"]))]
    assert find(term_of("ityevam"), texts).likely.tolist() == [False]


def test_a_long_start_that_cant_be_cut_has_a_bounded_number_of_spellings():
    assert max(map(len, shape_of("AAAAAAAAAAvane"))) <= 300
    texts = [Letters.of(cells_of_all(["sarva-vi-āmohānām", "sarvavyāmohānām"]))]
    assert find(term_of("sarvavyāmohānām"), texts).passage.tolist() == [0, 1]


def test_short_words_before_a_word_with_many_spellings_make_a_bounded_slot():
    (branch,) = pattern_of(term_of("hi tu api sarvavyāmohānām")).branches
    assert max(len(slot.variants) for slot in branch.slots) < 20_000
    texts = [Letters.of(cells_of_all(["na hi tv api sarva-vi-āmohānām"]))]
    assert len(find(term_of("hi tu api sarvavyāmohānām"), texts)) == 1
