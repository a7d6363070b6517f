"""Seeded checks that the processor, the patterns and the index agree."""

import random
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

from sandhi_index import QueryError, forms
from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of, cells_of_all
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.grammar.processor import join_next_word
from sandhi_index.grammar.rules.doubling import doubled
from sandhi_index.matching import candidates, finder, matches
from sandhi_index.matching.candidates import anchors_of
from sandhi_index.matching.finder import find, pattern_of
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.letters import DamagedLetters, Letters, LettersWriter
from sandhi_index.matching.patterns import slots
from sandhi_index.matching.terms import Term

ONSETS = (
    "k K g G c C j w q t T d D n p P b B m y r l v S z s h tr tv dv dy Dy jy jY st sT sp Sr kz pr sn".split()
)
MIDDLES = [*ONSETS, *"nt nd mB Ng Yc rm rT rD tt dD ll nn Hs Ms cC ty".split()]
VOWELS = "aaaaAAiiIuuUfeEoO"
CODAS = ["", "", "", "", "H", "H", "m", "m", *"ntdkwpNRsrcj"]
NAMED = "go pra upa saH punaH antaH ahar BoH niH namaH agni yuDi ud sam A u hi tu ca api iti".split()
NAMED += "om indra Uha fRam stomaH sTiraH sTAnam ayanam namati eti ehi kAraH rAma nAm si".split()


def needles(term):
    """Folded SLP1 strings, one of which is in the letters of every passage with a hit."""
    return frozenset(
        needle.partition("#")[0]
        for branch in pattern_of(term).branches
        for needle in next(anchors_of(branch)).needles
    )


def random_word(chance):
    if chance.random() < 0.25:
        return chance.choice(NAMED)
    word = chance.choice(["", chance.choice(ONSETS), chance.choice(ONSETS)]) + chance.choice(VOWELS)
    for _ in range(chance.randrange(1, 3) if len(word) == 1 else chance.randrange(3)):
        word += chance.choice(MIDDLES) + chance.choice(VOWELS)
    return word.replace("Srf", "Sf") + chance.choice(CODAS)  # śrṛ is read as a slip for śṛ


def joinings(words, rules):
    joined = {words[0]: ()}
    for last, word in pairwise(words):
        joined = join_next_word(joined, last, word, rules)
    return [*joined, *map(doubled, joined)]


@pytest.mark.parametrize("rules", ["all", "paper"])
def test_each_joined_word_is_found_again(rules):
    chance = random.Random(1)
    for _ in range(200):
        words = [random_word(chance) for _ in range(3)]
        if len(words[1]) == 1:  # a lone vowel between two others leaves no letter of its own
            continue
        texts = joinings(words, rules)
        letters = Letters.of(cells_of_all([render(text) for text in texts]))
        for asked in (words[:1], words[1:2], words[2:], words[:2], words[1:], words):
            held = set(find(Term(tuple(asked), rules=rules), [letters], graded=False).passage.tolist())
            assert [text for number, text in enumerate(texts) if number not in held] == [], (asked, words)


def test_any_word_has_forms_in_iast():
    chance = random.Random(5)
    for word in ["pAnEH", "kanaH", "tanuH", *(random_word(chance) for _ in range(150))]:
        found = forms(render(word))
        assert found[0].text == render(word)
        assert all(f"{form.text}{form.before}{form.after}".islower() for form in found), word


def test_any_letters_and_wildcards_are_searched_or_refused():
    chance = random.Random(6)
    texts = [
        Letters.of(cells_of_all(random_passages(chance, 20)), indexed=indexed) for indexed in (True, False)
    ]
    searched = 0
    for _ in range(400):
        words = ["".join(chance.choices("aAiufeoHMmnrsyhtc'??**", k=chance.randint(1, 3))) for _ in range(3)]
        term = Term(tuple(words[: chance.randint(1, 3)]), chance.choice(["word", "word", "exact", "stem"]))
        with suppress(QueryError):
            hits = find(term, texts)
            assert (hits.start < hits.end).all(), term
            searched += 1
    assert searched > 150


def random_passages(chance, count):
    return [
        render("".join(random_word(chance) + chance.choice(["", " ", " ", " | ", " '"]) for _ in range(6)))
        for _ in range(count)
    ]


def test_whatever_a_substring_search_finds_is_a_hit():
    chance = random.Random(2)
    for _ in range(500):
        text = "".join(joinings([random_word(chance), random_word(chance)], "all")[-1].split())
        start = chance.randrange(len(text))
        part = text[start : start + chance.randrange(2, 7)]
        if set(text) & set("'~VZ") or cells_of(render(text)) != cells_of(text, "slp1"):
            continue
        for kind in ("word", "exact"):
            assert len(find(Term((part,), kind), [Letters.of([cells_of(text, "slp1")])])), (part, text, kind)


def rows(hits):
    readings = [hits.readings[number] for number in hits.reading]
    columns = (hits.passage, hits.start, hits.end, hits.score)
    return list(zip(*(column.tolist() for column in columns), readings, strict=True))


def test_the_index_a_scan_and_any_cut_into_texts_give_the_same_hits(monkeypatch):
    chance = random.Random(3)
    cells = [*cells_of_all(random_passages(chance, 600)), b""]
    whole = [Letters.of(cells)]
    indexed = [Letters.of(cells, indexed=True)]
    parts = [
        Letters.of(cells[a:b], indexed=a != 90) for a, b in ((0, 1), (1, 1), (1, 90), (90, 300), (300, 601))
    ]
    terms = [Term((random_word(chance),)) for _ in range(120)]
    terms += [Term((chance.choice(NAMED), chance.choice(NAMED))) for _ in range(30)]
    terms += [Term((word,)) for word in ("a", "?a", "t*a", "*am", "st?ma*", "ag*i*")]
    terms += [Term((word,), "stem") for word in ("agni", "tad", "stoma")]
    terms += [Term((word,), "loose") for word in ("rama", "sthanam", "rinam")]
    total = 0
    for number, term in enumerate(terms):
        monkeypatch.setattr(candidates, "BATCH", 1 << 15)
        scanned = rows(find(term, whole))
        monkeypatch.setattr(candidates, "BATCH", (1 << 15, 50)[number % 2])
        assert rows(find(term, indexed)) == scanned, term
        assert rows(find(term, parts)) == scanned, term
        wanted = needles(term)
        assert all(any(needle in letters_in(cells[hit[0]]) for needle in wanted) for hit in scanned), term
        if term.kind == "word" and not set("*?") & set("".join(term.words)):
            assert len({(hit[0], hit[2]) for hit in scanned}) == len(scanned), term  # one hit a place
        total += len(scanned)
    assert total > 5000


def test_the_ways_made_for_millions_of_finds_give_the_same_hits(monkeypatch):
    chance = random.Random(8)
    cells = cells_of_all(random_passages(chance, 400))
    texts = [Letters.of(cells[:150], indexed=True), Letters.of(cells[150:], indexed=True)]
    terms = [Term((random_word(chance),)) for _ in range(40)]
    terms += [Term((word,)) for word in ("a", "na", "t*a", "sa*")]
    terms += [Term(("tad",), "stem"), Term(("rama",), "loose"), Term(("hi", "api"))]
    plainly = [rows(find(term, texts)) for term in terms]
    monkeypatch.setattr(slots, "_WORTH_AN_AUTOMATON", 0)
    monkeypatch.setattr(matches, "_MERGED_AT_ONCE", 256)
    monkeypatch.setattr(finder, "_WORTH_THREADS", 1)
    monkeypatch.setattr(candidates, "BATCH", 100)
    assert [rows(find(term, texts)) for term in terms] == plainly
    assert max(map(len, plainly)) > 1000


def test_needles_lose_no_hit_that_testing_every_place_finds(monkeypatch):
    chance = random.Random(4)
    texts = [Letters.of(cells_of_all(random_passages(chance, 300)), indexed=True)]
    terms = [Term((random_word(chance),)) for _ in range(80)]
    through_needles = [rows(find(term, texts)) for term in terms]
    monkeypatch.setattr(
        candidates, "_anchor_positions", lambda _, text: [np.arange(text.starts[0], text.starts[-1])]
    )
    assert [rows(find(term, texts)) for term in terms] == through_needles


def stored(passages):
    data = bytearray()
    writer = LettersWriter(data.extend)
    for cells in cells_of_all(passages):
        writer.add(cells)
    writer.finish()
    return data


def test_an_index_of_another_version_is_passed_over():
    data = stored(["rāmo gacchati", "vanam"])
    assert Letters.load(data).index is not None
    data[-24] = 99
    letters = Letters.load(data)
    assert letters.index is None
    assert find(Term(("rAmaH",)), [letters]).passage.tolist() == [0]


def test_letters_load_from_an_odd_address():
    letters = Letters.load(memoryview(b"\0" + stored(["vanam", "rāmo gacchati"]))[1:])
    assert find(Term(("gacCati",)), [letters]).passage.tolist() == [1]


@pytest.mark.parametrize("damage", [lambda data: data[:-1], lambda data: data[9:], lambda data: data[:5]])
def test_damaged_letters_are_reported(damage):
    with pytest.raises(DamagedLetters, match="Build the index again"):
        Letters.load(damage(stored(["vanam"])))


@pytest.mark.parametrize("sizes", [(3, 3, 3), (4, 4, 4), (3, 4, 3)])
def test_indexes_of_either_entry_size_give_the_hits_of_a_scan(monkeypatch, sizes):
    chance = random.Random(11)
    cells = cells_of_all(random_passages(chance, 300))
    texts = []
    for number, size in enumerate(sizes):  # only a very large text has entries of four bytes
        monkeypatch.setattr(grams, "entry_size", lambda _, size=size: size)
        texts.append(Letters.of(cells[100 * number : 100 * number + 100], indexed=True))
    assert [text.index.entries.strides[0] for text in texts] == list(sizes)
    for word in ("a", "ca", "?a", "a?", "tat", "vanam", "rAmaH"):
        assert rows(find(Term((word,)), texts)) == rows(find(Term((word,)), [Letters.of(cells)]))
    assert len(find(Term(("?a",)), texts)) > 100
