import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.scripts import typed
from sandhi_index.analyzers.scripts.typed import TypedWords, read_typed
from sandhi_index.errors import QueryError


@pytest.mark.parametrize(
    ("text", "words", "scheme"),
    [
        ("dharmaḥ", "DarmaH", "iast"),
        ("tattvam", "tattvam", "iast"),
        ("Rama", "rama", "iast"),
        ("KṚṢṆAḤ", "kfzRaH", "iast"),
        ("ŚrīRāma", "SrIrAma", "iast"),
        ("s\u0301aktih\u0323", "SaktiH", "iast"),
        ("viśeṣa.lakṣaṇa-sya", "viSezalakzaRasya", "iast"),
        ("pra-uga", "prauga", "iast"),
        ("so 'ham te’pi", "so 'ham te'pi", "iast"),
        ("so' ham", "so ham", "iast"),
        ("'dharma'", "Darma", "iast"),
        ("rāmaḥ, sītā|iti / ca || 12 ||", "rAmaH sItA iti ca", "iast"),
        ("dh?rm* *kṣetre", "D?rm* *kzetre", "iast"),
        ("कृष्णः", "kfzRaH", "devanagari"),
        ("सोऽहम्। राम:", "so'ham rAmaH", "devanagari"),
        ("ॐ", "om", "devanagari"),
        ("ಕೃಷ್ಣಃ", "kfzRaH", "kannada"),
        ("dharmaH", "DarmaH", "hk"),
        ("rāmaH", "rAmaH", "iast"),
        ("kRSNaH", "kfzRaH", "hk"),
        ("ziva", "Siva", "hk"),
        ("darzanam", "darSanam", "hk"),
        ("deveSu", "devezu", "hk"),
        ("bhaviSyati", "Bavizyati", "hk"),
        ("gacchAmi", "gacCAmi", "hk"),
        ("Rgveda", "fgveda", "hk"),
        ("*kSetre", "*kzetre", "hk"),
        ("kRS*", "kfz*", "hk"),
        ("puruSaH", "puruzaH", "hk"),
        ("yajJaH", "yajYaH", "hk"),
        ("sarveSAm", "sarvezAm", "hk"),
        ("mahezvaraH", "maheSvaraH", "hk"),
        ("AgataH", "AgataH", "hk"),
        ("DharmaH", "DarmaH", "hk"),
        ("KRSNaH", "kfzRaH", "hk"),
        ("chintA", "cintA", "itrans"),
        ("taTA", "taTA", "slp1"),
        ("shiva", "Siva", "itrans"),
        ("Shiva", "Siva", "itrans"),
        ("kR^iShNaH", "kfzRaH", "itrans"),
        ("chaturNAm", "caturRAm", "itrans"),
        ("moksha", "mokza", "itrans"),
        ("raama", "rAma", "itrans"),
        ("k.r.s.na.h", "kfzRaH", "velthuis"),
        ("pu.nya", "puRya", "velthuis"),
        ("pii.tha", "pIWa", "velthuis"),
        ('"siva', "Siva", "velthuis"),
        ("kfzRaH", "kfzRaH", "slp1"),
        ("BagavAn", "BagavAn", "slp1"),
        ("DarmaH", "DarmaH", "slp1"),
    ],
)
def test_reading(text, words, scheme):
    assert read_typed(text) == TypedWords(tuple(words.split()), scheme)


def test_a_named_scheme_decides():
    assert read_typed("Rama", "Harvard-Kyoto").words == ("fama",)
    assert read_typed("puruSaH", "hk").words == ("puruzaH",)
    assert read_typed("puruSaH", "slp1").words == ("puruSaH",)
    assert read_typed("रामः", "slp1") == TypedWords(("rAmaH",), "devanagari")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "is empty"),
        ("123 ...", "has no letters"),
        ("ऽ", "has no letters"),
        ("dharma42", "digit"),
        ("xyz", "no Sanskrit in any scheme. Type it in"),
        ("qwerty", "no Sanskrit"),
        ("world", "no Sanskrit"),
        ("coffee", "try loose:coffee"),
        ("слово", 'has "с"'),
        ("rāma😀", 'has "😀"'),
        ("a\x1b[0m", r'has "\\x1b"'),
        ("viSam", "viṣam in Harvard-Kyoto but viśam in SLP1.*--scheme hk or --scheme slp1"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(QueryError, match=message):
        read_typed(text)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.text(st.sampled_from("aAiuhkcsSzfRNMH.~^\"'*?|- \nāḥक्ाऽ1\\"), max_size=12) | st.text(max_size=8))
def test_anything_typed_gives_letters_or_one_printable_line(text):
    try:
        words = read_typed(text).words
    except QueryError as error:
        assert str(error).replace("\u200c", "").replace("\u200d", "").isprintable()
    else:
        assert words and all(word and set(word) <= set(LETTERS + "'*?") for word in words)


def test_the_short_way_for_plain_iast_reads_as_the_full_reader_does():
    signs, chance = "aāiīuūṛṝeokgṅcjñṭḍṇtdnpbmyrlvśṣshṃḥ", random.Random(1)
    words = [
        *map("".join, product(signs, repeat=3)),
        *("".join(chance.choices(signs, k=8)) for _ in range(3000)),
    ]
    words = list(filter(typed._PLAIN_IAST.fullmatch, words))
    assert len(words) > 40_000
    assert [typed._spell_words(word, "iast")[0] for word in words] == typed._spell_words(
        " ".join(words), "iast"
    )
