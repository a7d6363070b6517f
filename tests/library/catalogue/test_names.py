import random

import pytest

from sandhi_index.library.catalogue.names import Names
from sandhi_index.library.catalogue.works import Work

WORKS = [
    Work("manu", "Manusmṛti", "Manu (attributed)", sigla="MDh; Mānavadharmaśāstra"),
    Work("ragh-part", "Raghuvaṃśa 1–6 (Kashmirian text)", "Kālidāsa"),
    Work("ragh", "Raghuvaṃśa", "Kālidāsa"),
    Work("megh", "Meghadūta", "Kālidāsa"),
    Work("gita", "Bhagavadgītā", layer="text", sigla="BhG"),
    Work("gita", "Bhagavadgītābhāṣya", "Śaṅkara", layer="commentary"),
    Work("ys-bh", "Yogasūtra", "Patañjali", layer="text"),
    Work("ys-bh", "Yogabhāṣya", "Vyāsa", layer="commentary"),
    Work("ys", "Yogasūtra", "Patañjali", duplicate_of="ys-bh"),
    Work("chu", "Chāndogyopaniṣad with Śaṅkara's Bhāṣya", "Śaṅkara"),
    Work("pan", "Aṣṭādhyāyī", "Pāṇini", sigla="Pāṇ"),
    Work("vip", "Viṣṇupurāṇa", sigla="VP"),
    Work("vp", "Vākyapadīya", "Bhartṛhari", sigla="VP"),
    Work("bhp", "Bhāgavatapurāṇa"),
    Work("bj", "Bṛhajjātaka", "Varāhamihira"),
    Work("rv1", "Ratnāvalī", "Nāgārjuna"),
    Work("rv2", "Ratnāvalī (Nāṭikā)", "Harṣa"),
    Work("mmk", "Mūlamadhyamakakārikā", "Nāgārjuna", sigla="Nāgārjuna"),
    Work("nar", "Nārāyaṇīya (Mahābhārata 12.321–339)"),
    Work("mtn", "Mahābhāratatātparyanirṇaya", "Madhva"),
    Work("surya", "Sūryasiddhānta"),
    Work("kosa", "Abhidharmakośa", "Vasubandhu"),
]
OWN_SIGLA = {"surya": ("SS",), "ragh": ("Ragh",), "megh": ("KMgD",), "bj": ("MDh",)}
NAMES = Names(WORKS, [OWN_SIGLA.get(work.source, ()) for work in WORKS])


def resolved(typed):
    """The kind of the first meaning, and the best file of each of its works."""
    meanings = NAMES.resolve(typed)
    return (meanings[0].kind, *(WORKS[work[0]].source for work in meanings[0].works)) if meanings else ()


@pytest.mark.parametrize(
    ("typed", "source"),
    [
        ("मनुस्मृतिः", "manu"),
        ("Manu Smruthi", "manu"),
        ("Raghuvaṃśam", "ragh"),
        ("रघुवंशमहाकाव्यम्", "ragh"),
        ("Raghuvaṃśa 1–6 (Kashmirian text)", "ragh-part"),
        ("Kalidasa's Raghuvamsha", "ragh"),
        ("The Meghaduta of Kalidasa", "megh"),
        ("Srimad Bhagavad Gita", "gita"),
        ("the Bhagavat Geetha", "gita"),
        ("yoga sutras", "ys"),
        ("योगसूत्राणि", "ys"),
        ("Patanjali Yoga Sutra", "ys"),
        ("Chandogya Upanishad", "chu"),
        ("छान्दोग्योपनिषत्", "chu"),
        ("श्रीमद्भागवतपुराणम्", "bhp"),
        ("Vishnu Puran", "vip"),
        ("Brihat Jataka", "bj"),
        ("Abhidharmakośakārikā", "kosa"),
        ("Manava Dharma Shastra", "manu"),
        ("Ratnāvalī · Nāgārjuna", "rv1"),
        ("harsha ratnavali", "rv2"),
    ],
)
def test_a_title_as_it_is_printed_or_said(typed, source):
    assert resolved(typed) == ("title", source)


@pytest.mark.parametrize(
    ("typed", "meaning"),
    [
        ("MDh", ("siglum", "manu")),
        ("M.Dh.", ("siglum", "manu")),
        ("bhg", ("siglum", "gita")),
        ("Pan", ("siglum", "pan")),
        ("KMgD", ("siglum", "megh")),
        ("VP", ("siglum", "vip", "vp")),
        ("Pāṇini", ("author", "pan")),
        ("Manu", ("author", "manu")),
        ("kalidasa", ("author", "ragh", "megh")),
        ("Nāgārjuna", ("siglum", "mmk")),  # the catalogue says which of his works is meant
        ("Ratnāvalī", ("title", "rv1", "rv2")),
        ("Srimad Bhagavatam", ("part", "bhp")),
        ("Mahābhārata", ("part", "nar")),
        ("Megh", ("part", "megh")),
        ("Vāk", ("part", "vp")),
        ("SŪRYA", ("part", "surya")),
    ],
)
def test_a_siglum_an_author_or_a_part(typed, meaning):
    assert resolved(typed) == meaning


@pytest.mark.parametrize("typed", ["Viṣṇusmṛti", "ŚS", "Dh", "SDh", "Vyāsa Meghadūta", "", " ", "·", "Śrī"])
def test_what_names_no_work(typed):
    assert resolved(typed) == ()


def test_the_files_of_one_work_are_ranked_with_the_root_text_by_itself_first():
    assert NAMES.whole("Yogasūtra").works == [[8, 6]]
    assert NAMES.whole("Raghuvaṃśa").works == [[2, 1]]


def test_a_usual_siglum_comes_before_a_files_own():
    meaning = NAMES.whole("MDh")
    assert (meaning.works, meaning.rivals) == ([[0]], [[14]])
    assert NAMES.fitting("MDh") == [0]


def test_a_filter_finds_a_word_whose_vowel_has_merged():
    assert NAMES.fitting("upanishad") == [9]


def test_the_layers_of_one_file_with_one_title_are_one_work():
    layers = [Work("a", "Ṭīkās", author, layer="commentary") for author in ("Miśra", "Bhaṭṭa")]
    assert Names(layers).whole("Ṭīkās").works == [[0, 1]]


def test_a_commentary_is_named_as_it_is_cited():
    assert NAMES.whole("Śaṅkara on Bhagavadgītā").works == [[5]]
    assert NAMES.whole("Vyāsa on the Yoga Sutras").works == [[7]]


@pytest.mark.parametrize(("typed", "source"), [("ChU", "chu"), ("BhP", "bhp"), ("Meghadhoota", "megh")])
def test_an_unknown_name_has_a_guess(typed, source):
    assert [WORKS[work[0]].source for work in NAMES.guesses(typed)] == [source]


def test_every_label_resolves_to_its_own_work():
    for row in range(len(WORKS)):
        (work,) = NAMES.whole(NAMES.label([row])).works
        assert row in work


def test_any_text_is_a_name_or_none():
    chance = random.Random(25)
    for _ in range(300):
        typed = "".join(chance.choices("MDhAaṛŚ .·(*[\\'1गी्ǅ", k=chance.randint(1, 8)))
        works = [*NAMES.guesses(typed), *(work for one in NAMES.resolve(typed) for work in one.works)]
        assert all(work and set(work) <= set(range(len(WORKS))) for work in works), typed
