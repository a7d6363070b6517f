"""The paper's table, algorithms and examples."""

import pytest

from sandhi_index import forms, join
from sandhi_index.grammar import schema
from sandhi_index.grammar.paper import generate_word_forms, vowel_sandhi_processor
from sandhi_index.grammar.schema import LETTERS, NULL, TABLE, letter


def set_bits(bits):
    return [place for place, bit in enumerate(bits) if bit]


def test_the_table_has_48_categories_whose_series_fit_part_2():
    assert len(TABLE) == 48
    assert max(len(series) for series in TABLE[4:]) == 16
    numbered = (schema.SHORT_A, schema.EN, schema.YAN, schema.NASAL, schema.PALATAL, schema.DENTAL, schema.RU)
    assert numbered == (4, 13, 20, 27, 30, 32, 47)


def test_e_has_three_representations():
    ways = letter("e").representations.values()
    assert [(set_bits(way.part1), set_bits(way.part2)) for way in ways] == [
        ([0, 13], [0]),
        ([0, 15], [2]),
        ([0, 16], [0]),
    ]
    assert {(len(way.part1), len(way.part2)) for way in ways} == {(48, 16)}


def test_each_representation_has_one_overall_bit_and_one_category_of_its_range():
    ranges = {0: range(4, 20), 1: range(20, 22), 2: range(22, 42), 3: range(42, 48)}
    for sound in LETTERS.values():
        for way in sound.representations.values():
            overall, category = set_bits(way.part1)
            assert category in ranges[overall]
            assert way.part2.count() == 1


@pytest.mark.parametrize("overall", range(4))
def test_the_overall_rows_agree_with_the_bits(overall):
    assert all(letter(symbol).is_in(overall) for (symbol,) in TABLE[overall])


def test_bit_27_with_place_1_is_n_with_tilde():
    assert [symbol for symbol, sound in LETTERS.items() if sound.is_at(27, 1)] == ["Y"]


def test_a_bracketed_group_shares_one_bit():
    assert letter("f").part2(8) == letter("x").part2(8) != letter("u").part2(8)
    assert {letter(stop).moved(26, to=27).symbol for stop in "tTdD"} == {"n"}


def test_the_null_letter_has_no_bits():
    assert letter("") is NULL
    assert not NULL.part1.any()


def test_a_letter_cannot_leave_a_category_that_it_is_not_in():
    with pytest.raises(ValueError, match="none of the categories"):
        letter("k").moved(schema.DENTAL, to=schema.PALATAL)


@pytest.mark.parametrize(
    ("first", "second", "result"),
    [
        ("sat", "cit", "saccit"),
        ("śārṅgin", "jaya", "śārṅgiñjaya"),
        ("rāmas", "cinoti", "rāmaścinoti"),
        ("praś", "naḥ", "praśnaḥ"),
        ("yaj", "naḥ", "yajñaḥ"),
        ("rāmaḥ", "api", "rāmaḥapi"),  # visarga is left to future work
        ("anyāpa", "ūhaḥ", "anyāpauhaḥ"),  # rule 5 (iii), as printed
    ],
)
def test_the_paper_s_rules_alone_give_one_result(first, second, result):
    assert [outcome.text for outcome in join(first, second, rules="paper")] == [result]


@pytest.mark.parametrize(
    ("first", "second", "result"),
    [
        ("go", "agram", "gavAgram"),  # 1
        ("go", "indraH", "gavendraH"),
        ("hare", "ava", "hare'va"),  # 2
        ("vizRo", "ava", "vizRo'va"),
        ("dEtya", "ariH", "dEtyAriH"),  # 3
        ("SrI", "ISaH", "SrISaH"),
        ("hotf", "xkAraH", "hotFkAraH"),
        ("SivAya", "om", "SivAyom"),  # 4
        ("SivAya", "oM", "SivAyoM"),
        ("upa", "eti", "upEti"),  # 5 (i)
        ("upa", "eDate", "upEDate"),
        ("pra", "ezaH", "prEzaH"),  # 5 (ii)
        ("pra", "ezyaH", "prEzyaH"),
        ("prazWa", "UhaH", "prazWOhaH"),  # 5 (iii)
        ("pra", "UQaH", "prOQaH"),  # 5 (iv)
        ("sva", "IraH", "svEraH"),  # 5 (v)
        *(
            (preverb, "ejate", f"{preverb[:-1]}ejate") for preverb in ("pra", "ava", "apa", "upa", "parA")
        ),  # 6
        ("upa", "ozati", "upozati"),
        ("pra", "fcCati", "prArcCati"),  # 7 (i)
        ("upa", "FkArIyati", "upArkArIyati"),
        ("upa", "xkArIyati", "upAlkArIyati"),
        *(
            (word, "fRa", f"{word[:-1]}ArRa") for word in ("vatsara", "kambala", "vasana", "daSa", "fRa")
        ),  # 7 (ii)
        ("kfzRa", "ekatvam", "kfzREkatvam"),  # 8
        ("gaNgA", "OGaH", "gaNgOGaH"),
        ("upa", "indraH", "upendraH"),  # 9
        ("gaNgA", "UrmiH", "gaNgormiH"),
        ("mahA", "fziH", "maharziH"),
        ("tava", "xkAraH", "tavalkAraH"),
        ("hare", "e", "haraye"),  # 10
        ("vizRo", "e", "vizRave"),
        ("nE", "akaH", "nAyakaH"),
        ("pO", "akaH", "pAvakaH"),
        ("suDI", "upAsyaH", "suDyupAsyaH"),  # 11
        ("maDu", "ariH", "maDvariH"),
        ("DAtf", "aMSaH", "DAtraMSaH"),
        ("x", "AkftiH", "lAkftiH"),
        ("tat", "api", "tatapi"),  # no vowel sandhi
    ],
)
def test_vowel_sandhi_processor(first, second, result):
    assert vowel_sandhi_processor(first, second) == result


def test_generate_word_forms_changes_both_ends_and_keeps_the_neighbours():
    generated = generate_word_forms("iti")
    assert {"iti", "itya", "itI", "ityom", "eti", "Iti", "gaveti", "preti", "upetya", "viti"} <= generated
    assert "ity" not in generated


def test_the_paper_s_own_example_needs_more_than_its_rules():
    assert {"asamardhiḥ", "asamarddhiḥ", "āsamarddhir"} <= {form.text for form in forms("asamardhiḥ")}
    assert {form.text for form in forms("asamardhiḥ", rules="paper")} == {
        "asamardhiḥ",
        "āsamardhiḥ",
        "'samardhiḥ",
    }
    assert "tasyāsamarddhirabhavat" in {outcome.text for outcome in join("tasya", "asamardhiḥ", "abhavat")}
