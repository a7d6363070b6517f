"""`sandhi_index.split`, with the shipped weights. The sentences are composed."""

import random
import re
from collections import Counter

import pytest

from sandhi_index import QueryError, join, split
from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.splitting.lattice import Cut
from sandhi_index.splitting.text import NEW_HEADWORD, NO_RULE, NO_SANDHI, UNSURE, UNSURE_BELOW, check_cut

# Each text, then its words, each with its headword where that differs.
SENTENCES = {
    "bālako 'dya nadītīraṃ gatvā phalāny akhādat": (
        "bālakaḥ/bālaka adya nadī tīram/tīra gatvā/gam phalāni/phala akhādat/khād"
    ),
    "vṛddhas tāpasaḥ śiṣyān āhūyedam abravīt": (
        "vṛddhaḥ/vṛddha tāpasaḥ/tāpasa śiṣyān/śiṣya āhūya/āhvā idam abravīt/brū"
    ),
    "tac chrutvā vaṇijaḥ sarve nagarān nirjagmuḥ": (
        "tat/tad śrutvā/śru vaṇijaḥ/vaṇij sarve/sarva nagarāt/nagara nirjagmuḥ/nirgam"
    ),
    "gajāś cāśvāś ca vṛkṣacchāyāyāṃ tiṣṭhanti": (
        "gajāḥ/gaja ca aśvāḥ/aśva ca vṛkṣa chāyāyām/chāyā tiṣṭhanti/sthā"
    ),
    "na hy atra kaścid dhanalobhena satyaṃ tyajati": (
        "na hi atra kaścit dhana lobhena/lobha satyam/satya tyajati/tyaj"
    ),
    "kanyā mātur gṛhe puṣpair mālāṃ karoti": (
        "kanyā mātuḥ/mātṛ gṛhe/gṛha puṣpaiḥ/puṣpa mālām/mālā karoti/kṛ"
    ),
    "tasminn eva kāle meghāḥ parvatasyopari vavarṣuḥ": (
        "tasmin/tad eva kāle/kāla meghāḥ/megha parvatasya/parvata upari vavarṣuḥ/vṛṣ"
    ),
    "ubhāv api bhrātarau guror ājñayā vanaṃ praviṣṭau": (
        "ubhau/ubh api bhrātarau/bhrātṛ guroḥ/guru ājñayā/ājñā vanam/vana praviṣṭau/praviś"
    ),
    "yady agnir nāsti tarhi dhūmo na dṛśyata iti": (
        "yadi agniḥ/agni na asti/as tarhi dhūmaḥ/dhūma na dṛśyate/dṛś iti"
    ),
    "corāṃs tu dṛṣṭvā kukkuro bhayād adhāvat": (
        "corān/cora tu dṛṣṭvā/dṛś kukkuraḥ/kukkura bhayāt/bhaya adhāvat/dhāv"
    ),
}


def words(text, **options):
    return [word.word for word in split(text, **options)]


def continuous(text):
    return transcribe(re.sub(" (?![aāiīuūeo])|(?<![aāiīuūeo]) ", "", text), "iast", "devanagari")[0].replace(
        " ", ""
    )


@pytest.mark.parametrize("write", [str, continuous], ids=["spaced", "continuous"])
def test_the_shipped_weights_reach_a_floor(write):
    right, total = Counter(), 0
    for text, analysis in SENTENCES.items():
        wanted, found = [one.split("/") for one in analysis.split()], split(write(text))
        total += max(len(wanted), len(found))
        for field, place in (("word", 0), ("headword", -1)):
            shared = Counter(one[place] for one in wanted) & Counter(getattr(one, field) for one in found)
            right[field] += shared.total()
    assert right["word"] / total >= 0.93
    assert right["headword"] / total >= 0.9


@pytest.mark.parametrize("script", ["iast", "devanagari", "kannada", "bengali", "hk", "slp1", "velthuis"])
def test_every_script_gives_the_same_words(script):
    text = transcribe("gajāś ca tatraiva tiṣṭhanti", "iast", script)[0]
    assert words(text) == ["gajāḥ", "ca", "tatra", "eva", "tiṣṭhanti"]


def test_a_merged_letter_belongs_to_both_words():
    text = "gajo 'pi tatraiva tac chrutvā gacchaty api"
    written = [text[word.start : word.end] for word in split(text)]
    assert written == ["gajo", "'pi", "tatrai", "aiva", "tac", "chrutvā", "gacchaty", "api"]


def test_references_and_dandas_are_passed_over():
    text = "gajo vane vasati | siṃho 'pi || Vk_1.12 ||\nगजः पिबति ॥ १३ ॥"
    found = split(text)
    assert [word.word for word in found] == "gajaḥ vane vasati siṃhaḥ api gajaḥ pibati".split()
    assert text[found[-1].start : found[-1].end] == "पिबति"
    assert {word.query for word in found} == {text}


def test_no_sandhi_is_sought_across_a_danda():
    first, _ = split("gajaḥ | api")
    assert (first.rules, first.remarks) == ((), ())
    first, _ = split("gajaḥ api")
    assert first.remarks == (NO_SANDHI,)


@pytest.mark.parametrize("text", ["sa nadītīre vasati", "sa nadī-tīre vasati"])
def test_members_share_their_compound(text):
    assert [word.compound for word in split(text)] == ["", "nadī-tīre", "nadī-tīre", ""]


def test_grammar_is_read_in_context():
    _, noun, particle, verb = split("sa gajena saha gacchati")
    assert (noun.grammar[0].case, noun.grammar[0].number) == ("instrumental", "singular")
    assert (verb.grammar[0].category, verb.grammar[0].person) == ("present", "3")
    assert particle.grammar == ()


def test_an_unknown_word_is_kept_whole_with_a_guessed_headword():
    word = split("tatra ḍhuṇḍhukattrasya putro vasati")[1]
    assert (word.word, word.headword) == ("ḍhuṇḍhukattrasya", "ḍhuṇḍhukattra")
    assert NEW_HEADWORD in word.remarks


def test_a_final_r_is_kept_only_where_the_word_has_one():
    assert words("punar api yuddhasyānto nāsti") == ["punar", "api", "yuddhasya", "antaḥ", "na", "asti"]
    assert words("pitaro vasanti") == ["pitaraḥ", "vasanti"]


def test_an_unsure_word_has_another_reading():
    found = [word for text in ("tasyāsamarddhirabhavat", "sāgatāpi", "śvetodhāvati") for word in split(text)]
    assert [word.score < UNSURE_BELOW for word in found] == [UNSURE in word.remarks for word in found]
    unsure = [word for word in found if UNSURE in word.remarks]
    assert unsure and all(word.other_reading not in ("", word.word) for word in unsure)


def test_the_rules_are_those_that_join_the_words_again():
    found = split("gajāś cāśvāś ca tatraiva")
    (joined,) = [one for one in join(*(word.word for word in found)) if one.text == "gajāścāśvāścatatraiva"]
    assert {rule for word in found for rule in word.rules} == set(joined.rules) > {"6.1.101", "6.1.88"}


def test_a_cut_that_no_rule_makes_is_remarked_on():
    assert check_cut("ca", "iti", Cut("e", "a", "i")) == (("6.1.87",), "")
    assert check_cut("ca", "iti", Cut("o", "a", "i")) == ((), NO_RULE)
    assert "twice" in check_cut("tataH", "uvAca", Cut("o", "aH", "u")).remark


def test_the_rules_tell_anusvara_from_a_class_nasal():
    assert "8.4.59" not in split("vanaṃ gacchati")[0].rules
    assert "8.4.59" in split("vanaṅ gacchati")[0].rules


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no word"),
        ("|| 12 ||", "no word"),
        ("k", "no word"),
        ("gajaḥ фыва", "фыва"),
        ("rāmaḥ wxq", "wxq"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(QueryError, match=message):
        split(text)


def test_spans_run_forward_through_any_letters():
    chance = random.Random(0)
    pieces = [*"aāiīuṛeokgcjṭṇtdnpmyrlvśṣshṃḥ", "ai", "a", "a", " ", " ", "'", "|", "-", "tt", "\n"]
    for _ in range(150):
        text = "ā" + "".join(chance.choices(pieces, k=chance.randrange(30)))
        found = split(text)
        starts = [word.start for word in found]
        assert found and starts == sorted(starts), ascii(text)
        assert all(word.start < word.end <= len(text) and 0 <= word.score <= 1 for word in found), ascii(text)
