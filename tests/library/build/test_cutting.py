import random

import pytest
from stores import WORDS, places, write

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.analyzers.readers.interface import SourcePassage
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.prepare import MARGIN_AFTER, MARGIN_BEFORE, MAX_UNCUT_LENGTH, cut_passage
from sandhi_index.library.build.update import build
from sandhi_index.query.limits import MAX_TERM_LENGTH

DEVANAGARI = ["धर्म्म", "क्षेत्रे", "सोऽहम्", "तत्त्वं", "कार्त्स्न्य", "ॐ", "गच्छति", "।", "अग्निः"]
HARVARD_KYOTO = ["dharmma", "kSetre", "so'ham", "tattvaM", "lRR", "khai", "gacchati", "|", "bhau"]


def long_text(words, between, length=4 * MAX_UNCUT_LENGTH):
    chance = random.Random(1)
    return "".join(chance.choice(words) + chance.choice(between) for _ in range(length // 6))


@pytest.mark.parametrize("between", [[""], [" ", " ", "\n", "-"]])
@pytest.mark.parametrize(("words", "scheme"), [(WORDS, "iast"), (DEVANAGARI, "iast"), (HARVARD_KYOTO, "hk")])
def test_the_zones_tile_the_passage_and_the_margins_are_wide(words, scheme, between):
    text = long_text(words, between)
    pieces = list(cut_passage(SourcePassage(text, "1.1", 7), scheme, keeps_lines=True))
    assert [piece.part for piece, _ in pieces] == list(range(len(pieces))) and len(pieces) > 2
    assert "".join(piece.text[slice(*piece.own_text)] for piece, _ in pieces) == text
    assert b"".join(cells[slice(*piece.own_cells)] for piece, cells in pieces) == cells_of(text, scheme)
    assert all(piece.own_cells[0] >= MARGIN_BEFORE - 10 for piece, _ in pieces[1:])
    assert all(len(cells) - piece.own_cells[1] >= MARGIN_AFTER - 10 for piece, cells in pieces[:-1])
    start = 0
    for piece, _ in pieces:
        assert piece.line == 7 + text.count("\n", 0, start - piece.own_text[0])
        start += piece.own_text[1] - piece.own_text[0]


def test_in_markup_every_piece_has_the_line_of_its_passage():
    pieces = cut_passage(SourcePassage(long_text(WORDS, ["\n"]), "", 7), "iast", keeps_lines=False)
    assert {piece.line for piece, _ in pieces} == {7}


def test_text_with_few_letters_is_stored_at_most_three_times():
    text = ("rāma" * 50 + " 1" * 20_000) * 30
    pieces = list(cut_passage(SourcePassage(text, "", 1), "iast", keeps_lines=True))
    assert sum(len(piece.text) for piece, _ in pieces) <= 3 * len(text)
    assert b"".join(cells[slice(*piece.own_cells)] for piece, cells in pieces) == cells_of(text)


@pytest.mark.parametrize("unit", ["kuśalopadeśī", "kuśalo padeśī ", "कुशलोपदेशी"])
def test_a_word_at_every_cut_is_found_once(tmp_path, unit):
    # The line is nothing but the word, so one lies on each cut, wherever that falls.
    count = 12_000
    store = open_store(tmp_path / "index")
    (file,) = build(store, [write(tmp_path / "line.txt", [unit * count])]).added
    word = letters_in(cells_of(unit))
    assert file.pieces > 5 and (file.passages, file.letters) == (1, count * len(word))
    assert [letter for _, _, letter in places(store, word)] == list(range(0, file.letters, len(word)))
    longest = MAX_TERM_LENGTH // (len(unit) + 1)
    assert len(places(store, *[word] * longest)) == count - longest + 1
