"""Whatever loses or garbles a file's text, in the file or in its reader, the build says so."""

import json
import random
import re
import unicodedata
from dataclasses import replace

import pytest
from reader_samples import docx, paragraph, read, sentences, tei

from sandhi_index import Library
from sandhi_index.analyzers.readers import document
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.scripts.output import transcribe

LINES = sentences(30)


def each(form, lines, between="\n"):
    return between.join(form.replace("TEXT", line).replace("NO", str(n)) for n, line in enumerate(lines, 1))


def ocr_lines(lines, line_form, word_form):
    return "\n".join(
        line_form.format(
            top=40 * n,
            bottom=40 * n + 30,
            words=" ".join(
                word_form.format(
                    word=word, left=200 * at, right=200 * at + 190, top=40 * n, bottom=40 * n + 30
                )
                for at, word in enumerate(line.split())
            ),
        )
        for n, line in enumerate(lines, 1)
    )


def alto(lines):
    body = ocr_lines(
        lines,
        '<TextLine VPOS="{top}" HEIGHT="30">{words}</TextLine>',
        '<String CONTENT="{word}" HPOS="{left}" WIDTH="190" VPOS="{top}" HEIGHT="30"/><SP/>',
    )
    return (
        f"<alto><Layout><Page><PrintSpace><TextBlock>{body}</TextBlock></PrintSpace></Page></Layout></alto>"
    )


def hocr(lines):
    body = ocr_lines(
        lines,
        '<span class="ocr_line" title="bbox 0 {top} 1200 {bottom}">{words}</span>',
        '<span class="ocrx_word" title="bbox {left} {top} {right} {bottom}">{word}</span>',
    )
    return f'<html><body><div class="ocr_page">{body}</div></body></html>'


FILES = {
    "a.txt": lambda lines: each("TEXT NO ||", lines, "\n\n"),
    "a.xml": lambda lines: tei(each('<lg n="NO"><l>TEXT</l></lg>', lines)),
    "a.html": lambda lines: f"<html><body>{each('<p>TEXT NO ||</p>', lines)}</body></html>",
    "a.md": lambda lines: each("TEXT NO ||", lines, "\n\n"),
    "a.wiki": lambda lines: each("<poem>TEXT NO ||</poem>", lines, "\n\n"),
    "a.tex": lambda lines: "\\begin{document}\n" + each("TEXT NO ||\n", lines) + "\\end{document}",
    "a.csv": lambda lines: "verse,text\n" + each("1.NO,TEXT", lines),
    "a.json": lambda lines: json.dumps([{"verse": n + 1, "text": x} for n, x in enumerate(lines)], indent=1),
    "a.conllu": lambda lines: each("# sent_id = NO\n# text = TEXT\n1\tca" + "\t_" * 8 + "\n", lines),
    "a.docx": lambda lines: docx(*map(paragraph, lines)),
    "alto.xml": alto,
    "a.hocr": hocr,
}


def said(data, name="a.txt", **options):
    """The warnings about a file, or why it was refused."""
    try:
        return " ".join(note for note in read(data, name, **options).notes if note.startswith(WARNING))
    except Unreadable as error:
        return str(error)


def in_script(line, script):
    return transcribe(line, "iast", script)[0]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("script", ["iast", "devanagari", "hk"])
def test_a_sound_file_has_no_warning(name, script):
    assert not said(FILES[name]([in_script(line, script) for line in LINES]), name)


def substituted(line, chance, share, letters):
    return "".join(chance.choice(letters) if c.isalpha() and chance.random() < share else c for c in line)


DAMAGE = {
    "lost virāmas": lambda line, _: in_script(line, "devanagari").replace("्", ""),
    "lost length": lambda line, _: line.translate(str.maketrans("āīū", "aiu")),
    "lost diacritics": lambda line, _: unicodedata.normalize("NFD", line).encode("ascii", "ignore").decode(),
    "lost dots": lambda line, _: line.translate(str.maketrans("ṛṭḍṇṣśṃḥṅñ", "rtdnssmhnn")),
    "a legacy font": lambda line, _: line.translate(str.maketrans("āṛṣśṃ", "à÷¤§ü")),
    "Cyrillic look-alikes": lambda line, _: line.translate(str.maketrans("cp", "\u0441\u0440")),
    "private use": lambda line, _: line.replace("ṣ", "\uf131"),
    "a failed conversion": lambda line, _: line.replace("ṛ", "\ufffd"),
    "bad OCR": lambda line, chance: substituted(line, chance, 0.2, "aāiuekgtdnpmyrvsśṣhcjbl"),
    "a shifted alphabet": lambda line, _: line.translate(str.maketrans("tdnrsm", "ṭḍṅlhñ")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_reported(damage):
    for name, make in FILES.items():
        chance = random.Random(name + damage)
        start = chance.choice([0, len(LINES) // 2])
        assert said(make(LINES[:start] + [DAMAGE[damage](x, chance) for x in LINES[start:]]), name), name


def without_some_lines(texts, chance):
    lost = chance.sample(LINES, 3)
    return [re.sub("|".join(re.escape(line[:-3]) for line in lost), "", text) for text in texts]


BREAKAGE = {
    "drops three lines": without_some_lines,
    "stops early": lambda texts, _: [re.sub("|".join(x[:-3] for x in LINES[-4:]), "", t) for t in texts],
    "drops a word of each line": lambda texts, _: [re.sub(r"\S+ (?=tadā)", "", text) for text in texts],
    "drops a letter": lambda texts, _: [text.replace("h", "") for text in texts],
    "changes a letter": lambda texts, _: [text.replace("ṣ", "s") for text in texts],
    "repeats a part": lambda texts, _: [re.sub(r"(\S+ tadā)", r"\1 \1", text) for text in texts],
    "repeats all": lambda texts, _: [f"{text} {text} {text}" for text in texts],
}


@pytest.mark.parametrize("breakage", BREAKAGE)
def test_a_broken_reader_is_reported(breakage, monkeypatch):
    def broken(format_):
        def read_badly(file):
            content = format_.read(file)
            blocks = content.collector.blocks
            texts = BREAKAGE[breakage]([block.text for block in blocks], random.Random(file.name))
            for block, text in zip(blocks, texts, strict=True):
                block.text = text
            return content

        return replace(format_, read=read_badly)

    readers = tuple(map(broken, document.formats()))
    monkeypatch.setattr(document, "formats", lambda: readers)
    for name, make in FILES.items():
        assert "indexed" in said(make(LINES), name), name


def test_a_loss_is_quoted_with_its_line():
    stray = "<!-- a\ncomment -->\n<facsimile\n>" + "\n".join(LINES[:3]) + "</facsimile><text>"
    source = tei(each("<p>TEXT</p>", LINES[3:])).replace("<text>", stray)
    piece, line = re.search(r'such as "(\w+).*" in line (\d+)', said(source, "a.xml")).groups()
    assert 7 <= int(line) <= 9 and piece in source.split("\n")[int(line) - 1]


def test_a_reason_excuses_only_the_text_that_it_was_given_with():
    body = each("<p>TEXT<note>so the manuscript</note></p>", LINES)
    assert not said(tei(body), "a.xml")
    stray = tei(body).replace("<text>", f"<facsimile>{' '.join(sentences(4))}</facsimile><text>")
    assert "not indexed" in said(stray, "a.xml")


def test_words_that_markup_cuts_and_sigla_are_no_loss():
    cut = [re.sub(r"(\w{5})(\w{5})", r'\1<hi rend="b">\2</hi>', line) for line in LINES]
    assert not said(tei(each("<p>TEXT Vanavṛ_1.NO ||</p>", cut)), "a.xml")


def test_a_wrong_scheme_is_reported():
    assert "--scheme" in said(each("TEXT", [in_script(line, "slp1") for line in LINES]), scheme="hk")


def test_a_text_of_short_words_reads_as_sanskrit():
    text = """na me gajo na ca me ratho na vā hayo na gauḥ | na ca grāmo na ca kṣetraṃ na dhanaṃ na gṛhaṃ ||
sa hi tatra na yāti sma sā tu mā gā iti priyā | te ca sarve vane tasthur yo vai rājā sa no gataḥ ||
kva nu sā kva ca te bālāḥ ko vā veda na veda vā | na ca śrotraṃ na ca ghrāṇaṃ na vāṅ na ca mano mama ||"""
    assert not [note for note in read(text, "a.txt").notes if note.startswith(WARNING)]


def test_a_grammatical_analysis_in_the_text_is_reported():
    words = "gajaḥ rāmaḥ vṛkṣaḥ meghaḥ parvataḥ mayūraḥ bālaḥ śiṣyaḥ grāmaḥ candraḥ sūryaḥ samudraḥ".split()
    text = "".join(f"({word}, m. 1st s.)" for word in words) + " ||"
    assert any("doesn't read as Sanskrit" in note for note in read(text, "a.txt").notes)


def test_versions_side_by_side_are_reported():
    versions = [version for x in LINES for version in (x, x.replace("va", "vá").replace("ra", "ra-"))]
    body = each("<lg><l>TEXT</l></lg>", versions)
    assert "--leave-out" in said(tei(body), "a.xml")


def test_a_few_unknown_signs_are_counted_in_a_note():
    notes = read(each("TEXT", LINES) + " gaþa vaþa a\uf131a atʰa").notes
    assert notes == ("signs that are no Sanskrit letters: þ (2), U+F131 (1)",)


def test_a_search_with_no_hits_names_a_file_in_its_scope_that_had_a_warning(tmp_path):
    (tmp_path / "sound.txt").write_text(each("TEXT", LINES), encoding="utf-8")
    (tmp_path / "short.txt").write_text(each("TEXT", LINES).replace("ā", "a"), encoding="utf-8")
    library = Library(tmp_path / "index")
    library.build([tmp_path / "sound.txt", tmp_path / "short.txt"])
    assert "short.txt may have been misread" in library.search("kamaṇḍaluḥ").notices[0]
    assert not library.search("kamaṇḍaluḥ work:sound").notices
    assert not library.search("gacchati").notices
