import pytest

from sandhi_index.errors import QueryError
from sandhi_index.query import headwords
from sandhi_index.query.term_reader import read_term


def resolution(query):
    kind, typed = query.split(":")
    return headwords.resolution_of(read_term(typed, kind))


@pytest.mark.parametrize(
    ("query", "names", "notice"),
    [
        ("lemma:uvāca", ("vac",), "uvāca is a form of vac."),
        ("lemma:मते", ("mata", "man", "mati"), "mate is a form of mata, man and mati."),
        ("lemma:veda", ("veda",), "It is also a form of vid."),
        ("root:āgam", ("gam",), "The root of āgam is gam."),
        ("stem:ātmā", ("ātman",), "ātmā is taken as the stem ātman."),
        ("stem:रामः", ("rāma",), "rāmaḥ is taken as the stem rāma."),
        ("stem:gam", ("gam",), "lemma:gam finds the verb."),
        ("stem:sampad", ("sampad",), "sampad is declined as a noun. lemma:sampad finds the verb too."),
        ("lemma:nirvānā", ("nirvānā",), "declined as a noun. Nearest headwords: nirvāṇa"),
        ("lemma:saṃnatimant", ("saṃnatimat",), "declined as a noun"),
        ("lemma:pratiniṣkram", ("pratiniṣkram",), "conjugated as pratinis-kram"),
        ("lemma:pratyavabhāṣ", ("pratyavabhāṣ",), "conjugated as pratyava-bhāṣ"),
        ("lemma:atman", ("atman",), "ātman"),
    ],
)
def test_the_user_is_told_what_the_word_was_taken_for(query, names, notice):
    if query.startswith("stem:"):
        pytest.importorskip("vidyut")
    found = resolution(query)
    assert found.headwords == names
    assert notice in found.notices[0]


@pytest.mark.parametrize("typed", ["anubhū", "anu-bhū", "anu-√bhū", "√anubhū", "anubhU", "अनु-भू", "ಅನುಭೂ"])
def test_a_headword_may_be_typed_in_any_way(typed):
    assert resolution(f"lemma:{typed}") == headwords.Resolution(("anubhū",), True, (), ())


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("lemma:gam*", "no wildcards"),
        ("lemma:anu bhū", "one word"),
        ("lemma:√", "needs a word"),
        ("root:-", "needs a word"),
        ("root:deva", "search for lemma:deva"),
        ("root:ātman", "search for lemma:ātman"),
        ("lemma:gacchatik", "Nearest"),
    ],
)
def test_what_can_be_no_headword_is_refused(query, message):
    with pytest.raises(QueryError, match=message):
        resolution(query)


def test_the_lack_of_vidyut_is_told_where_it_loses_forms(monkeypatch):
    monkeypatch.setattr(headwords, "can_decline", lambda: False)
    assert "pip install" in resolution("lemma:rājan").notices[0]
    assert resolution("lemma:gam").notices == ()


@pytest.mark.parametrize(
    ("typed", "headword"),
    [
        *[("ātman", "ātman"), ("atman", "ātman"), ("jagāma", "gam"), ("dharmo", "dharma")],
        *[("ca", None), ("hi", None), ("rām*", None)],
    ],
)
def test_a_plain_word_names_its_headword_if_that_has_other_forms(typed, headword):
    assert headwords.headword_of(read_term(typed).term) == headword
