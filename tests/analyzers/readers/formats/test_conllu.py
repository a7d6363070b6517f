import pytest
from format_samples import FILES, word
from reader_samples import cited, read

from sandhi_index.analyzers.readers.interface import WARNING, Unreadable

TREEBANK = FILES["treebank.conllu"].decode()
SENTENCES = [("Vv 1.1", "gajo vanaṃ gacchati"), ("Vv 1.2", "nadīha vahati")]


@pytest.mark.parametrize(
    "text", [TREEBANK, TREEBANK.replace("\n\n", "\n"), TREEBANK.replace("\n", "\n\n"), TREEBANK.expandtabs()]
)
def test_each_sentence_is_read_once_as_written(text):
    assert cited(text, "a.conllu") == SENTENCES
    assert read(text, "a.conllu").work == "Vanavarṇana"


def test_it_is_known_by_its_content():
    assert cited(TREEBANK, "a.txt") == SENTENCES


def test_words_make_a_sentence_that_has_no_text():
    first = word(1, "gajo") + word("1.1", "asti") + word(2, "yāti", "SpaceAfter=No") + word(3, "|")
    text = f"# sent_id = vana_4\n# text_en = It goes\n{first}\n# sent_id = 5\n{word(1, 'nadī')}"
    assert cited(text, "a.conllu") == [("vana_4", "gajo yāti|"), ("sentence 5", "nadī")]


def test_the_vedic_treebank_cites_its_chapter():
    text = f"# citation_text=ṚV\n# citation_chapter=10, 149\n{word(1, 'gajaḥ')}"
    assert cited(text, "a.conllu") == [("ṚV 10.149", "gajaḥ")]


def test_broken_lines_are_named():
    assert any(note.startswith(f"{WARNING}line 14") for note in read(TREEBANK + "4\tga", "a.conllu").notes)
    with pytest.raises(Unreadable, match="is not CoNLL-U"):
        read("gajo vanaṃ gacchati", "a.conllu")
