"""`Library.parallels`."""

import random

import pytest
from clusters import new_index
from released import RELEASES, unpacked
from shelves import cli, plain, shelve, tei
from verses import FIRST, LAMP, RIVER, SECOND, VERSE, filler, verses

from sandhi_index import Library, QueryError


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return verses(tmp_path_factory.mktemp("verses"))


def cited(parallels):
    return [(parallel.citation, parallel.grade) for parallel in parallels]


def test_the_text_comes_before_its_quotation_and_then_a_variant(library):
    found = library.parallels(VERSE)
    assert cited(found) == [("Mūla 1", "likely"), ("Bhāṣya 1", "likely"), ("Pāṭha 1", "likely")]
    assert [parallel.apparatus for parallel in found] == ["", "", "parvate ] kandare"]
    assert 1 == found[0].similarity == found[1].similarity > found[2].similarity > 0.9
    assert found[1].match == f"{FIRST} | {SECOND}"
    assert not found.has_more
    assert library.parallels(VERSE, limit=2).has_more


@pytest.mark.parametrize(
    "text",
    [
        "gajaḥ vasati kāntāre siṃhaḥ vasati parvate matsyāḥ tiṣṭhanti kāsāre vihagāḥ gagane sadā",
        "गजो वसति कान्तारे सिंहो वसति पर्वते ।\nमत्स्यास्तिष्ठन्ति कासारे विहगा गगने सदा ॥ १.२ ॥",
        "gajo vasati kAntAre siMho vasati parvate",
        f'"{FIRST} / {SECOND}" // Mul_1.1 // (cf. Pat 3.4)',
    ],
)
def test_a_text_is_taken_as_pasted(library, text):
    first = library.parallels(text)[0]
    assert (first.query, first.citation, first.similarity, first.differences) == (text, "Mūla 1", 1, ())


def test_a_pada_with_a_wrong_word(library):
    first = library.parallels("nadī dhāvati vegena samudraṃ prati")[0]
    assert (first.citation, first.grade, first.apparatus) == ("Mūla 2", "likely", "dhāvati ] vahati")


def test_a_verse_that_is_cut_between_two_passages(library):
    (found,) = library.parallels(RIVER, within="work:pāṭha")
    assert (found.citation, found.ref, found.last_ref, found.similarity) == ("Pāṭha 3 – 4", "3", "4", 1)
    assert found.match == RIVER.replace(" | ", " ||\n").removesuffix(" ||")


def test_a_short_last_word_is_found_in_the_next_passage(tmp_path):
    (found,) = plain(tmp_path, FIRST, f"iti {SECOND}").parallels(f"{FIRST} iti")
    assert (found.match, found.similarity) == (f"{FIRST}\niti", 1)


def test_an_index_that_a_release_built_is_marked_by_its_own_analyser(tmp_path):
    for release in RELEASES:
        library = Library(unpacked(release / "folder.zip", tmp_path / release.name))
        for file in library.info().files:
            for passage in library.context(file.source, 0, after=20):
                if 25 < len(passage.text) < 500:
                    first = library.parallels(passage.text, scheme=file.scheme)[0]
                    assert (first.similarity, first.match in passage.text) == (1, True)


def test_a_wrong_first_word_does_not_bring_in_the_passage_before(library):
    (found,) = library.parallels(f"yataḥ khalu {RIVER}", within="work:mūla")
    assert (found.citation, found.apparatus) == ("Mūla 2", "yataḥ khalu ] om.")


def test_a_text_does_not_run_on_into_the_next_file(tmp_path):
    found = shelve(tmp_path, {"a.txt": FIRST, "b.txt": SECOND}).parallels(VERSE)
    assert found
    assert {(one.text, one.grade) for one in found} <= {(FIRST, "possible"), (SECOND, "possible")}


def test_a_half_with_no_counterpart_is_not_called_swapped(tmp_path):
    (found,) = plain(tmp_path, VERSE).parallels(f"smarati ca bhagavān vyāso gītāsu vacanam {FIRST}")
    assert (found.swapped, found.grade) == (False, "possible")


def test_swapped_halves_are_marked_where_each_text_has_them(library):
    (found,) = library.parallels(
        LAMP.replace("dīpo", "vahnir").replace("citte", "buddhau"), within="work:pāṭha"
    )
    assert (found.swapped, found.grade) == (True, "likely")
    assert found.apparatus == "buddhau ] चित्ते; vahnir ] दीपो"
    assert found.in_script("iast").apparatus == "buddhau ] citte; vahnir ] dīpo"
    assert found.in_script("devanagari").apparatus == "बुद्धौ ] चित्ते; वह्निर् ] दीपो"


def test_a_verse_with_another_second_half_is_only_possible(library):
    found = library.parallels(f"{FIRST} | manuṣyā nagare ramye devāḥ svarge vasanti ca")
    assert cited(found)[0] == ("Mūla 1", "possible")


def test_an_unrelated_text_has_none(library):
    assert library.parallels("aṅgārakaṣṭhaphūtkāraiḥ jhaṭiti ṭhakkuraḥ") == []


def test_a_paragraph_is_found_anywhere_in_a_passage_that_is_stored_in_pieces(tmp_path):
    text = filler(8, 7000)
    library = plain(tmp_path, text)
    assert library.info().files[0].pieces > 2
    for start in range(13_000, 34_000, 1500):
        words = text[start : start + 3900].split()[1:-1]
        asked = " ".join([*words[:-9], "ṭhaṭhaṭhaṭha", *words[-8:]])
        (found,) = library.parallels(asked)
        assert (found.match, found.apparatus) == (" ".join(words), f"ṭhaṭhaṭhaṭha ] {words[-9]}")


def test_a_passage_that_repeats_a_line_does_not_hide_the_others(tmp_path):
    library = plain(tmp_path, " | ".join([FIRST] * 60), f"{filler(1, 600)} {FIRST}")
    assert [found.position for found in library.parallels(FIRST, limit=2)] == [0, 1]


def test_of_two_long_passages_the_one_that_says_iti_is_the_later(tmp_path):
    quoting = tei("Ṭīkā", "", f"{filler(1, 30)} | {FIRST} ityādi | {filler(2, 5)}")
    source = tei("Śruti", "", f"{filler(3, 60)} | {FIRST} | {filler(4, 60)}")
    library = shelve(tmp_path, {"a.xml": quoting, "b.xml": source})
    assert [found.work for found in library.parallels(FIRST, limit=1)] == ["Śruti"]


def test_filters(library):
    assert cited(library.parallels(VERSE, within="NOT author:anya")) == [("Mūla 1", "likely")]
    assert library.parallels(VERSE, within="work:pāṭha ref:2") == []
    assert cited(library.parallels(VERSE, within="work:pāṭha ref:1")) == [("Pāṭha 1", "likely")]
    for within, said in (("work:nosuch", "No work"), ("gajaḥ", "Only filters")):
        with pytest.raises(QueryError, match=said):
            library.parallels(VERSE, within=within)


def test_a_removed_file_has_no_parallels(tmp_path):
    library = verses(tmp_path)
    library.remove(tmp_path / "texts" / "mula.xml")
    assert [found.work for found in library.parallels(VERSE)] == ["Bhāṣya", "Pāṭha"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (" \n", "empty"),
        ("gajaḥ", "too short"),
        ("|| 12.3 ||", "too short"),
        ("gajo " * 801, "4,005 characters"),
        ("слон живёт в лесу, а лев на горе", "can't be read as Sanskrit"),
    ],
    ids=range(5),
)
def test_a_text_that_can_have_none_is_refused(library, text, said):
    with pytest.raises(QueryError, match=said):
        library.parallels(text)


def test_the_marks_of_any_garbled_verse_lie_in_their_texts(library):
    chance = random.Random(1)
    seen = 0
    for _ in range(150):
        words = " ".join(chance.sample([VERSE, RIVER, LAMP], chance.randint(1, 2))).split()
        for _ in range(chance.randint(0, 6)):
            at = chance.randrange(len(words))
            words[at : at + chance.randint(0, 2)] = chance.choice(
                ["", "ca", "'pi", "x?", "१२", "गजः"]
            ).split()
        turn = chance.choice([0, chance.randrange(len(words))])
        for found in library.parallels(" ".join(words[turn:] + words[:turn])):
            for one in (found, found.in_script("kannada")):
                assert 0 <= one.start < one.end <= len(one.text)
                assert (one.similarity == 1) == (not one.differences and not one.swapped)
                for first, last, start, end in one.differences:
                    assert 0 <= first <= last <= len(one.sought)
                    assert one.start <= start <= end <= one.end
                    seen += 1
    assert seen > 300


@pytest.mark.cluster
def test_a_cluster_gives_what_a_folder_gives(library, monkeypatch):
    monkeypatch.setenv("SANDHI_OPENSEARCH_REPLICAS", "0")
    with new_index() as url, Library(url) as cluster:
        cluster.build([file.source for file in library.info().files])
        for text in (VERSE, RIVER, LAMP, "nadī dhāvati vegena", "aṅgārakaṣṭhaphūtkāraiḥ", "ṭhaṭhaṭhaṭhaṭha"):
            for within in (None, "author:anya"):
                assert cluster.parallels(text, within=within) == library.parallels(text, within=within)
        assert list(cluster.compare("mūla").pairs) == list(library.compare("mūla").pairs)


def test_a_parallel_has_the_name_that_the_catalogue_gives(tmp_path):
    library = verses(tmp_path)
    (tmp_path / "names.csv").write_text("source,work\nmula.xml,Vanagītā\n", encoding="utf-8")
    assert cli("catalogue", "--load", tmp_path / "names.csv", on=library).status == 0
    assert library.parallels(VERSE)[0].citation == "Vanagītā 1"
    assert next(library.compare("vanagītā").pairs).query_citation == "Vanagītā 1"
