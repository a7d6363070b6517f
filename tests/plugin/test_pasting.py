"""Anything copied from a text is a good query."""

import random

import pytest

from sandhi_index import Library, QueryError
from sandhi_index.plugin.library_syntax import parse, parse_filters
from sandhi_index.query.pasted import as_phrase
from sandhi_index.query.tree import AnyOf, Filter, Negation, filters_in, term_nodes
from scripts.paste_lines import measure

_WORDS = "gajaḥ vane tiṣṭhati nadī vahati bālaḥ paṭhati granthaṃ mārge dhāvati sarovare jalaṃ pibati".split()
PROSE = " ".join(random.Random(1).choices(_WORDS, k=900))
UNSPACED = "".join(random.Random(2).choices(_WORDS, k=120))
TEXTS = {
    "verses": "vane vasati dharmātmā rāmo lakṣmaṇapūrvajaḥ |\n"
    "sītayā sahito vīraḥ phalamūlāśanaḥ sadā || 12 ||\n"
    "tatra gatvā muniśreṣṭhaḥ provāca vacanaṃ śubham || 13 ||",
    "question": "kiṃ karoṣi? vatsa atra",
    "wildcard": "kiṃ karoṣit",
    "speech": "guruḥ uvaca: 'tat tvam asi' iti śiṣyam avocat* so 'pi viṣam apibat",
    "damaged": "tato d(h)armaṃ śru[tvā] qx bhikṣavaḥ pra%muditāḥ",
    "prose": PROSE,
    "unspaced": UNSPACED,
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("texts")
    for name, text in TEXTS.items():
        (folder / f"{name}.txt").write_text(text + "\n", encoding="utf-8")
    library = Library(tmp_path_factory.mktemp("index"))
    library.build(folder, scheme="iast")
    return library


def works(library, query):
    return {hit.work for hit in library.search(query)}


ONE_PHRASE = [
    ("verses", "sītayā sahito vīraḥ phalamūlāśanaḥ sadā || 12 ||"),
    ("verses", "सीतया सहितो वीरः फलमूलाशनः सदा ॥१२॥"),
    ("verses", "सीतया सहितो वीरः फलमूलाशनः सदा ll 12 ll"),
    ("verses", "ಸೀತಯಾ ಸಹಿತೋ ವೀರಃ ॥ ೧೨ ॥"),
    ("verses", "sItayA sahito vIraH phalamUlAzanaH sadA // Rm_1.12 //"),
    ("verses", "siitayaa sahito viiraH .. 12.."),
    ("verses", "Rm_1.12cd sītayā sahito vīraḥ"),
    ("verses", "(Rm 1.12) sītayā sahito vīraḥ"),
    ("verses", "12. Sītayā sahito vīraḥ."),
    ("verses", "sītayā sahito (ChU 6.2.3) vīraḥ"),
    ("verses", "rāmo lakṣmaṇapūrvajaḥ |\r\nsītayā sahito"),
    ("verses", "sītayā sahito vīraḥ p-\nhalamūlāśanaḥ sadā ||"),
    ("verses", "sītayā sahito4 vīraḥ† phalamūlāśanaḥ …"),
    ("verses", "sītayā sahito vīraḥ) phalamūlāśanaḥ"),
    ("verses", "[sītayā] {sahito} <vīraḥ>"),
    ("verses", "«sītayā sahito vīraḥ»"),
    ("verses", 'sītayā sahito vīraḥ" //'),
    ("verses", "“sītayā sahito"),
    ("verses", '<l xml:id="Rm_1.12">sītayā <hi rend="it">sahito</hi> vīraḥ &amp;</l>'),
    ("verses", "<l>sītayā sahito vīraḥ /</l>"),
    ("verses", "(Sītayā Sahito 34)"),
    ("verses", "``sītayā.sahito.vīraḥ/"),
    ("verses", "-tayā sahito vīraḥ phalamūlāśana- |"),
    ("question", "kiṃ karoṣi? vatsa"),
    ("question", "kiṃ karoṣi ? vatsa"),
    ("question", "kiṃ karoṣi - vatsa"),
    ("question", "kiṃ karoṣi—vatsa, atra!"),
    ("question", "karoṣi + + vatsa * * * |"),
    ("speech", "guruḥ uvaca: 'tat tvam asi' iti"),
    ("speech", "'tat tvam asi'"),
    ("speech", "‘tat tvam’"),
    ("speech", "śiṣyam avocat* so 'pi"),
    ("speech", "ziSyam avocat so 'pi viSam apibat"),
    ("damaged", "tato d(h)armaṃ śru[tvā]"),
    ("damaged", "bhikṣavaḥ pra%muditāḥ"),
]


@pytest.mark.parametrize(("work", "line"), ONE_PHRASE)
def test_a_line_finds_its_text_and_as_a_phrase_is_one_hit(library, work, line):
    assert work in works(library, line)
    assert [hit.work for hit in library.search(as_phrase(line))].count(work) == 1


@pytest.mark.parametrize("form", [str, as_phrase])
def test_two_verses_find_both_passages(library, form):
    assert {hit.ref for hit in library.search(form(TEXTS["verses"]))} == {"12", "13"}
    assert not works(library, form("sītayā sahito || 12 || kiṃ karoṣi"))


@pytest.mark.parametrize("form", [str, as_phrase])
@pytest.mark.parametrize("work", ["damaged", "prose", "unspaced"])
def test_a_foreign_word_or_great_length_is_no_obstacle(library, form, work):
    assert work in works(library, form(TEXTS[work] + " |"))


def test_a_question_mark_is_also_a_wildcard(library):
    assert works(library, "karoṣi?") == {"question", "wildcard"}
    assert [len(term_nodes(parse(typed))) for typed in ("dharm?", "dh?rma", "rāmaḥ NOT sītā?")] == [1, 1, 2]


def test_a_bracket_with_a_long_vowel_or_a_boost_is_no_reference():
    assert parse("rāmaḥ| AND (Agnā3i)") == parse("rāmaḥ AND agnā3i")
    assert parse("rāmaḥ| OR (vane^2 Sadā^3)") == parse("rāmaḥ OR (vane sadā)")


def test_beside_operators_references_and_signs_are_passed_over():
    assert parse("(rāmaḥ || 12 || OR sītā // Rm_1.1 //) NOT vane |") == parse("(rāmaḥ OR sītā) NOT vane")
    for reference in "// Rm_1.1 //", "(Chāndogya 6.8.7)", "Rām. 1.2":
        assert parse(f'"tat tvam asi" {reference}') == parse('"tat tvam asi"')
    assert parse('exact:"rāmo vane || 3 ||"') == parse('exact:"rāmo vane"')
    assert parse('loose:"rama, vane! // 3"') == parse('loose:"rama vane"')


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("|| 12 ||", "no letters"),
        ("// Rm_1.1 //", "no letters"),
        ("rāmaḥ OR 12", "no letters"),
        ("vane vasati dharmātmā | AND", "AND needs a word"),
        ("vane vasati | NEAR rāmaḥ", "number of syllables"),
        ("(vane vasati dharmātmā OR rāmaḥ |", "never closed"),
        ("vane vasati dharmātmā || wrok:gītā", '"wrok:" is no prefix'),
        ("vane vasati dharmātmā title:gītā", '"title:" is no prefix'),
        ("vane vasati dharmātmā stem: rājan", "right after it"),
        ("what is the meaning of dharma", "no Sanskrit"),
        ("dh4rma", "digit"),
        ('"tat * asi"', "at least one letter"),
        ("vane | " * 20_000, "100,000"),
    ],
    ids=lambda value: value[:40],
)
def test_a_real_mistake_keeps_its_error(typed, message):
    with pytest.raises(QueryError, match=message):
        parse(typed)


@pytest.mark.parametrize("value", ["[-200 TO 400]", "{2nd c. TO *]", "2.47", "2.*", "1,2.3", "2:47", "<400"])
def test_a_filter_gets_its_value_as_typed(value):
    for typed in "rāmaḥ work:{}", "work:{} rāmaḥ || 2 ||", "rāmaḥ work:({} OR x)":
        assert filters_in(parse(typed.format(value)))[0] == Filter("work", value)


def test_filters_alone():
    assert parse_filters("work:a OR NOT author:b") == AnyOf(
        (Filter("work", "a"), Negation(Filter("author", "b")))
    )
    with pytest.raises(QueryError, match="Only filters"):
        parse_filters("work:gītā rāmaḥ")


def test_random_lines_of_the_sample_find_their_own_passages():
    tried, _, misses = measure(Library.sample(), 40, seed=1)
    assert tried >= 30
    assert misses == {"as it is": [], "--phrase": []}
