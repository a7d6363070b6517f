"""From the DCS's CoNLL-U to gold files. The chapter is composed."""

import lzma

import pytest

from sandhi_index import SandhiIndexError
from training.dcs import GoldRow, rows_in, write_gold


def chapter(work, note=""):
    def line(number, form, lemma="_", tag="_", features="_", word=None):
        notes = f"Unsandhied={word}" if word else "_"
        return f"{number}\t{form}\t{lemma}\t{tag}\t_\t{features}\t_\t_\t_\t{notes}"

    return "\n".join(
        [
            f"## text: {work}",
            "# text = vanagajo 'pi",
            "# sent_id = 7",
            line("1-2", "vanagajo"),
            line(1, "vana", "vana", "NOUN", "Case=Cpd", "vana"),
            line(2, "gajaḥ", "gaja", "NOUN", "Case=Nom|Gender=Masc|Number=Sing", "gajaḥ") + note,
            line(3, "'pi", "api", "PART", "", "api"),
            "",
            "# text = gajo xxx",
            line(1, "gajo", "gaja", "NOUN", "Case=Nom", "gajaḥ"),
            line(2, "xxx"),
        ]
    )


def test_a_sentence_keeps_its_written_tokens_and_one_with_a_gap_is_left_out():
    analysis = ("vana+gajaḥ api", "vana+gaja api", "NOUN-cpd+NOUN PART", "0", "Cpd+Nom.Masc.Sing _")
    assert list(rows_in(chapter("Gajakathā"))) == [GoldRow("Gajakathā", "7", "vanagajo 'pi", *analysis)]


def test_works_are_parted_and_only_verified_forms_are_measured_on(tmp_path):
    guessed = "|UnsandhiedReconstructed=True"
    chapters = [chapter("Gajakathā", guessed), chapter("Harivaṃśa"), chapter("Harivaṃśa", guessed)]
    for number, text in enumerate(chapters):
        (tmp_path / f"{number}.conllu").write_text(text, encoding="utf-8")
    assert write_gold(tmp_path, tmp_path / "gold") == {"train": 1, "dev": 1}
    header, row = lzma.decompress((tmp_path / "gold" / "dev.tsv.xz").read_bytes()).decode().splitlines()
    assert dict(zip(header.split("\t"), row.split("\t"), strict=True))["work"] == "Harivaṃśa"


def test_a_folder_without_chapters_is_named(tmp_path):
    with pytest.raises(SandhiIndexError, match="holds no"):
        write_gold(tmp_path, tmp_path / "gold")
