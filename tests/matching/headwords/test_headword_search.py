import random

import numpy as np
import pytest

from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.grammar.joining import join
from sandhi_index.matching.finder import find
from sandhi_index.matching.headwords.headword_pattern import HeadwordPattern, drop_overlaps
from sandhi_index.matching.headwords.lookup import inflections_for
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.paradigms import paradigm_of
from sandhi_index.morphology.parses import Parse
from sandhi_index.query.term_reader import read_term


def hits(query, *passages, **options):
    kind, typed = query.split(":")
    return find(read_term(typed, kind).term, [Letters.of(map(cells_of, passages), **options)])


def likely(query, text):
    found = hits(query, text)
    return [found.readings[number] for number in found.reading[found.likely]]


@pytest.mark.parametrize(
    ("text", "query", "word", "note"),
    [
        ("rāmo vanaṃ jagāma", "lemma:gam", "jagāma", "perfect, 3 sg."),
        ("sa nagaram agacchat", "lemma:√gam", "agacchat", "imperfect, 3 sg."),
        ("tato 'gacchad vanam", "lemma:gam", "agacchat", "imperfect, 3 sg."),
        ("tatra gatvā munim apaśyat", "lemma:gam", "gatvā", "absolutive"),
        ("tatra gatvā munim apaśyat", "lemma:dṛś", "apaśyat", "imperfect, 3 sg."),
        ("sa vanaṃ gantum icchati", "lemma:gam", "gantum", "infinitive"),
        ("tataḥ sa munir uvācedam", "lemma:vac", "uvāca", "perfect, 3 sg."),
        ("ity ucyate budhaiḥ", "lemma:uvāca", "ucyate", "present passive, 3 sg."),
        ("iti pūrvam evoktam", "lemma:vac", "uktam", "past participle"),
        ("sa sukham anvabhavat", "lemma:anu-bhū", "anvabhavat", "imperfect, 3 sg."),
        ("सुखमनुभवति राजा", "lemma:अनुभू", "anubhavati", "present, 3 sg."),
        ("taṃ rājye 'bhyaṣiñcat", "lemma:abhiṣic", "abhyaṣiñcat", "imperfect, 3 sg."),
        ("sa karma kurvan tiṣṭhati", "lemma:kṛ", "kurvan", "present participle, nom. sg."),
        ("sa gṛham āgatya tiṣṭhati", "root:gam", "āgatya", "absolutive"),
        ("sa kālaṃ gamayati sadā", "root:gam", "gamayati", "present, 3 sg."),
        ("tatra ātmanā kṛtam sadā", "lemma:ātmā", "ātmanā", "ins. sg."),
        ("tatra rājñaḥ putro vasati", "lemma:rājan", "rājñaḥ", "gen. sg."),
        ("tatra ḍitthakena kṛtam", "lemma:ḍitthaka", "ḍitthakena", "ins. sg."),
    ],
)
def test_a_form_is_one_likely_hit_with_its_grammar(text, query, word, note):
    (reading,) = likely(query, text)
    assert render(reading.word) == word
    assert reading.note.startswith(note)


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("sa mṛgaṃ paśyati vane", "lemma:gam"),
        ("tasya vaktraṃ śobhate sadā", "lemma:vac"),
        ("sa gṛham āgatya tiṣṭhati", "lemma:gam"),
        ("sa vanaṃ samupāgataḥ", "lemma:gam"),
        ("sā paramā gatiḥ", "lemma:gam"),
    ],
)
def test_another_headwords_form_is_not_likely(text, query):
    assert likely(query, text) == []


def test_a_hit_names_its_headword_and_gives_its_grammar_as_data():
    readings = likely("root:gam", "sa vanaṃ jagāma, punar gṛham āgacchat, kālaṃ ca gamayām āsa")
    assert [reading.headword for reading in readings] == ["gam", "Agam", "gamay"]
    assert readings[0].grammar[0] == Parse("perfect", "active", "3", number="singular")
    assert likely("lemma:dṛś", "munim apaśyat")[0].headword == "dfS"


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("sukham anu-abhavat", "lemma:anubhū"),
        ("te sam-gacchante", "lemma:saṃgam"),
        ("dharma.arthau sevate", "lemma:dharmārtha"),
        ("tayoḥ samyogena", "lemma:saṃyoga"),
    ],
)
def test_a_form_is_found_with_its_inner_sandhi_undone(text, query):
    assert len(hits(query, text)) == 1


@pytest.mark.parametrize(
    ("text", "query", "count"),
    [
        ("sa pātakaṃ cakāra", "lemma:pādaka", 0),
        ("karmāṇy apāsya", "lemma:apāya", 0),
        ("sa prāṇanakarau", "lemma:nagara", 0),
        ("sa sat-ācāreṇa", "lemma:sadācāra", 1),
        ("tasya ut-yogena", "lemma:udyoga", 1),
    ],
)
def test_letters_that_also_meet_inside_words_are_a_seam_only_at_a_gap(text, query, count):
    assert len(hits(query, text)) == count


@pytest.mark.parametrize(
    ("text", "query", "word"),
    [
        ("mayy eva praṇamiṣyati", "lemma:praṇam", "praRamizyati"),
        ("tena nātyāji", "lemma:tyaj", "atyAji"),
        ("nādhauṣīd yaśaḥ", "lemma:dhū", "aDOzIt"),
        ("tayāvalambikayā", "lemma:avalambaka", "avalambikayA"),
    ],
)
def test_rules_give_forms_that_the_lexicon_lacks(text, query, word):
    found = hits(query, text)
    assert word in [found.readings[number].word for number in found.reading]


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("devaḥ narāḥ", "lemma:as"),
        ("giri", "lemma:i"),
        ("cittam", "lemma:√dā"),
    ],
)
def test_what_is_hardly_a_form_is_not_sought(text, query):
    assert len(hits(query, text)) == 0


def test_small_batches_give_the_same_hits(monkeypatch):
    passages = ["tatrāgacchad agacchat samagacchata gatvā gataḥ"] * 3
    whole = hits("root:gam", *passages)
    monkeypatch.setattr(HeadwordPattern, "batch_limit", 1)
    parted = hits("root:gam", *passages)
    assert (parted.start.tolist(), parted.end.tolist()) == (whole.start.tolist(), whole.end.tolist())
    assert parted.score.tolist() == whole.score.tolist()


def test_the_root_sign_changes_nothing_for_a_word_that_is_only_a_verb():
    text = "sa vanaṃ gataḥ, gate tasmin"
    assert hits("lemma:√gam", text).score.tolist() == hits("lemma:gam", text).score.tolist()


def test_no_form_runs_across_a_danda():
    assert not any(reading.word == "jagAma" for reading in hits("lemma:gam", "ja | gāma").readings)


@pytest.mark.parametrize("headword", ["gam", "i", "praRam", "kf", "Sru", "agni", "rAma"])
def test_every_form_of_the_paradigm_is_found_in_any_sandhi_with_or_without_the_index(headword):
    chance, term = random.Random(0), Term((headword,), "lemma")
    forms = sorted({cell.text for cell in paradigm_of(inflections_for(term)[0])})
    passages = [
        chance.choice(
            join(chance.choice(["tatra", "vane", "tat"]), form, chance.choice(["api", "iha", "ca"]))
        ).text
        for form in chance.sample(forms, min(len(forms), 40))
    ]
    scanned, looked_up = (
        find(term, [Letters.of(map(cells_of, passages), indexed=has)]) for has in (False, True)
    )
    assert [text for n, text in enumerate(passages) if n not in scanned.passage] == []
    assert (scanned.start.tolist(), scanned.score.tolist()) == (
        looked_up.start.tolist(),
        looked_up.score.tolist(),
    )


def test_a_score_does_not_depend_on_the_other_passages():
    passages = ["sa vanaṃ gataḥ", "gate tasmin", "āgatam", "tatrāgacchat"]
    together = hits("lemma:gam", *passages)
    assert together.score.tolist() == [score for text in passages for score in hits("lemma:gam", text).score]


def test_overlapping_finds_are_one_hit_but_a_shared_vowel_is_no_overlap():
    place, length = np.array([0, 1, 6, 20, 22]), np.array([7, 6, 5, 8, 3])
    kept, score = drop_overlaps(place, length, np.array([0.25, 0.5, 0.75, 0.75, 0.5], np.float32))
    assert (kept.tolist(), score.tolist()) == ([1, 2, 3], [0.75, 0.75, 1])


@pytest.mark.parametrize("kind", ["lemma", "word"])
@pytest.mark.parametrize(
    ("text", "stem", "form"),
    [
        ("tathā'vidyayā mṛtyuṃ tarati", "vidyā", "vidyayā"),
        ("tato 'dharmeṇa jīvati sadā", "dharma", "dharmeṇa"),
        ("ayaṃ doṣo 'hiṃsāyāṃ na bhavati", "hiṃsā", "hiṃsāyām"),
    ],
)
def test_an_avagraha_shows_the_a(kind, text, stem, form):
    word = stem if kind == "lemma" else form
    assert hits(f"{kind}:a{word}", text).likely.tolist() == [True]
    assert hits(f"{kind}:{word}", text).likely.tolist() == [False]


@pytest.mark.parametrize(
    ("phrase", "text"),
    [
        ("naro vanaṃ gacchatīti", "naraḥ | vanam | gacchati | iti"),
        ("tatsatyaṃ vada", "tat | satyam | vada"),
        ("devā gaccha", "deva | ā | gaccha"),
        ("ubhe nadyau", "ubhe iti | nadyau"),
        ("bhānav iha", "bhāno iti | iha"),
        ("punar eva", "punariti | eva"),
        ("syāmed adya", "syāma | it | adya"),
        ("tam u vada", "tam | ūṃ iti | vada"),
        ("tvam mahadbhāno vada", "tvam | mahadbhāno iti mahat-bhāno | vada"),
    ],
)
def test_a_phrase_finds_a_padapatha(phrase, text):
    assert len(hits(f"word:{phrase}", text)) == 1
