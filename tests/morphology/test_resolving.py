import pytest

from sandhi_index.errors import SandhiIndexError
from sandhi_index.morphology import resolving
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.parses import Parse, abbreviate_parses, describe_parses
from sandhi_index.morphology.preverbs import Preverbs, join_preverbs, join_with_retroflexion
from sandhi_index.morphology.resolving import identify_word, nearest_headwords
from sandhi_index.record_file import Records, write_records

LEXICON = packaged_lexicon()


def resolved(word):
    return [headword.word for headword in resolving.resolve(word, LEXICON).headwords]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("uvAca", ["vac"]),
        ("AtmA", ["Atman"]),
        ("Palam", ["Pala"]),
        ("pitar", ["pitf"]),
        ("Bagavant", ["Bagavat"]),
        ("yuzmad", ["tvad"]),
        ("mate", ["mata", "man", "mati"]),
        ("agamizyatAm", ["gam"]),  # forms that the corpus lacks
        ("samanvagacCat", ["samanugam"]),
        ("kamaWAByAm", ["kamaWa"]),
    ],
)
def test_a_form_leads_to_its_headwords(word, expected):
    assert resolved(word) == expected


def test_a_headword_means_itself_though_it_is_a_form_of_another():
    assert resolved("veda") == ["veda"]
    assert resolving.other_headwords("veda", LEXICON) == ["vid"]


def test_the_root_sign_leaves_out_the_noun():
    (both,), (verb,) = (resolving.resolve(word, LEXICON).headwords for word in ("diS", "√diS"))
    assert (both.is_noun, both.base, verb.is_noun, verb.base) == (True, "diS", False, "diS")


@pytest.mark.parametrize(
    ("word", "is_noun", "preverbs", "base"),
    [
        ("qitTaka", True, "", ""),
        ("aBisamanugam", False, "aBisamanu", "gam"),
        ("pariqambay", False, "pari", "qambay"),
        ("qitTIkf", False, "qitTI", "kf"),
    ],
)
def test_an_unknown_word_is_taken_for_what_it_looks_like(word, is_noun, preverbs, base):
    (guess,) = resolving.resolve(word, LEXICON).headwords
    assert (guess.tokens, guess.is_noun, guess.preverbs.letters, guess.base) == (0, is_noun, preverbs, base)


def test_the_nearest_headword_of_a_slip_is_the_one_meant():
    assert nearest_headwords("nirvana", LEXICON)[0] == "nirvARa"
    assert nearest_headwords("anuBu", LEXICON, verb_only=True)[0] == "anuBU"


def test_a_roots_family_has_its_preverbs_causatives_desideratives_and_intensives():
    family = {verb.word for verb in resolving.family_of(resolving.resolve("gam", LEXICON).headwords, LEXICON)}
    assert {"gam", "Agam", "samupAgam", "gamay", "avagamay", "jigamiz", "parAgam"} <= family
    assert "gA" not in family


@pytest.mark.parametrize(
    ("word", "stem"),
    [
        *[
            ("AtmA", "Atman"),
            ("rAmaH", "rAma"),
            ("Palam", "Pala"),
            ("BagavAn", "Bagavat"),
            ("manaH", "manas"),
        ],
        *[("hastI", "hastin"), ("pitA", "pitf"), ("qitTakaH", "qitTaka"), ("qitTatejaH", "qitTatejaH")],
        *[("devI", "devI"), ("rAmA", "rAmA"), ("rAjan", "rAjan"), ("aham", "aham")],
        *[("BagavatI", "BagavatI"), ("yoginI", "yoginI")],
    ],
)
def test_a_nominative_gives_its_stem_and_a_stem_stays(word, stem):
    assert resolving.stem_of(word, LEXICON) == stem


@pytest.mark.parametrize(
    ("parts", "word"),
    [
        ("anu BU", "anuBU"),
        ("upa i", "upe"),
        ("sam A gam", "samAgam"),
        ("ut sTA", "utTA"),
        ("ni sad", "nizad"),
    ],
)
def test_a_word_typed_in_parts_is_joined_as_the_lexicon_has_it(parts, word):
    assert resolving.join_members(parts.split(), LEXICON) == word


@pytest.mark.parametrize(
    ("preverb", "word", "joined"),
    [
        ("anu", "aBavat", "anvaBavat"),
        ("ud", "harati", "udDarati"),
        ("pra", "eti", "prEti"),
        ("nis", "krAmati", "nizkrAmati"),
        ("A", "Cinatti", "AcCinatti"),
    ],
)
def test_a_preverb_joins_in_its_usual_way(preverb, word, joined):
    assert join_preverbs(Preverbs(preverb, preverb), word) == joined


def test_a_preverb_reaches_across_the_augment():
    assert join_with_retroflexion(Preverbs("aBi", "aBi"), "asiYcat") == "aByaziYcat"
    assert join_with_retroflexion(Preverbs("pra", "pra"), "anamat") == "prARamat"


@pytest.mark.parametrize(
    ("letters", "headword", "is_particle"),
    [
        ("Darmo", "Darma", False),
        ("agnir", "agni", False),
        ("saMskArA", "saMskAra", False),
        ("'pi", "api", True),
        ("ity", "iti", True),
        ("hi", "hi", True),
        ("cEva", None, True),
        ("qitTakaSca", None, False),
    ],
)
def test_a_written_word_is_told_through_its_sandhi(letters, headword, is_particle):
    written = identify_word(letters, LEXICON)
    assert (written.headword and written.headword.word, written.is_particle) == (headword, is_particle)


def test_parses_in_words():
    nouns = [Parse(gender="masculine", case=case, number="singular") for case in ("ablative", "genitive")]
    verb = [Parse("perfect", "middle", "3", number="singular"), Parse("absolutive")]
    assert (describe_parses(nouns), abbreviate_parses(nouns)) == ("abl. sg., gen. sg.", "abl./gen. sg.")
    assert (describe_parses(verb), abbreviate_parses(verb)) == (
        "perfect middle, 3 sg.; absolutive",
        "perf. mid. 3 sg.",
    )


def test_records_come_back_by_key_and_a_damaged_file_is_named(tmp_path):
    values = {f"k{number}": [number, "x" * (number % 50)] for number in range(2000)}
    write_records(tmp_path / "some", values)
    records = Records(tmp_path / "some")
    assert {key: records.get(key) for key in values} == values
    assert [records.get(key) for key in ("", "k", "k20000", "z")] == [None] * 4
    assert list(records.keys("k199")) == sorted(key for key in values if key.startswith("k199"))
    (tmp_path / "cut").write_bytes((tmp_path / "some").read_bytes()[:-20])
    with pytest.raises(SandhiIndexError, match="Install sandhi-index again"):
        Records(tmp_path / "cut")
