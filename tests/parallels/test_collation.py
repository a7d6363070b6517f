"""Which words a collation marks."""

import random

import pytest

from sandhi_index import join
from sandhi_index.analyzers.normalise import analyze, cells_of
from sandhi_index.parallels.alignment import Window, align
from sandhi_index.parallels.collation import collate, differing_words


def marked(text, there):
    one, other = analyze(text), analyze(there)
    place = max((len(other.cells) - len(one.cells)) // 2, 0)
    found = align(one.cells, Window(other.cells), 0, place)
    collation = collate(one.cells, other.cells, found.start, found.end)
    words = differing_words(one.cells, other.cells, collation.edits)
    assert (collation.agreement == 1) == (not words)
    return [(text[slice(*one.span(*word[:2]))], there[slice(*other.span(*word[2:]))]) for word in words]


@pytest.mark.parametrize(
    ("text", "there"),
    [
        ("rāmaḥ vanam gacchati", "rāmo vanaṃ gacchati"),
        ("rāmas vanam gacchati", "रामो वनं गच्छति"),
        ("dharma-ātmā ca api tathā eva", "dharmātmā cāpi tathaiva"),
        ("tasmāt śāstram pramāṇam", "tasmācchāstraṃ pramāṇam"),
        ("devaḥ api tat hi jānāti", "devo 'pi taddhi jānāti"),
        ("bhavān ca tān lokān eti", "bhavāṃś ca tāṃl lokān eti"),
        ("tad | dvāram apāvṛṇu", "tad dvāram apāvṛṇu"),
        ("saḥ gacchati vane āste", "sa gacchati vana āste"),
        ("vanaṃ gacchati rāmaḥ", "vanaṃ gacchati rāmo dhīraḥ"),
        ("vanaṃ gacchati rāmo", "vanaṃ gacchati rāmaś ca"),
        ("vanaṃ gacchati tathā", "vanaṃ gacchati tathaiva"),
        ("iti rāmo 'bravīd vacaḥ", "ceti rāmo 'bravīd vacaḥ"),
        ("api rāmo 'bravīd vacaḥ", "so 'pi rāmo 'bravīd vacaḥ"),
        ("karmma dharmmaś ca sattvam", "karma dharmaśca satvam"),
    ],
)
def test_sandhi_spacing_and_script_are_no_difference(text, there):
    assert marked(text, there) == []


def test_words_joined_in_any_way_are_the_same_words():
    firsts = "rāmaḥ nadī madhu devāḥ hariḥ tat vanam rājan vane gurau".split()
    seconds = "iha atra uta eva śivaḥ hasati nara ca".split()
    chance = random.Random(1)
    for _ in range(120):
        some = chance.choice(firsts), chance.choice(seconds)
        joined = chance.choice([one.text for one in join(*some)]).replace("m̐", "ṃ")
        if "ḫ" not in joined and "ẖ" not in joined:
            assert marked(f"purā kila {' '.join(some)} | kathā", f"purā kila {joined} | kathā") == [], joined


@pytest.mark.parametrize(
    ("text", "there", "words"),
    [
        ("mā phaleṣu kadācit", "mā phaleṣu kadācana", [("kadācit", "kadācana")]),
        ("sītā vanaṃ gacchati", "sīta vanaṃ gacchati", [("sītā", "sīta")]),
        ("tatra bālā krīḍati", "tatra balā krīḍati", [("bālā", "balā")]),
        ("tatra deve vasati saḥ", "tatra devo vasati saḥ", [("deve", "devo")]),
        ("vanaṃ gacchati devam", "vanaṃ gacchati devaḥ", [("devam", "devaḥ")]),
        ("iva rāmo 'bravīd vacaḥ", "sa eva rāmo 'bravīd vacaḥ", [("iva", "eva")]),
        ("purā rāmo gacchati vanam", "purā rāmas tiṣṭhati vanam", [("gacchati", "tiṣṭhati")]),
        ("purā rāmo gacchati vanam", "purā rāmastiṣṭhati vanam", [("gacchati", "rāmastiṣṭhati")]),
        ("nṛpatinā dattaṃ dhanam", "nṛpatinā ca dattaṃ dhanam", [("", "ca")]),
        ("nṛpatinā na na dattaṃ dhanam", "nṛpatinā na dattaṃ dhanam", [("na", "")]),
        ("tatra deva paśyati vanam", "tatra devaḥ paśyati vanam", [("deva", "devaḥ")]),
    ],
)
def test_another_reading_is_marked_in_both(text, there, words):
    assert marked(text, there) == words


def test_a_letter_for_one_that_is_alike_costs_less_than_another():
    text = cells_of("śivaḥ śaktyā yukto bhavati")
    spelt, changed = (cells_of(f"{first}ivaḥ śaktyā yukto bhavati") for first in "sd")
    agreements = [collate(text, other, 0, len(other)).agreement for other in (text, spelt, changed)]
    assert 1 == agreements[0] > agreements[1] > agreements[2]
