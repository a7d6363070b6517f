import pytest
from format_samples import ENGLISH, FILES, PICTURE, VERSES, pdf, set_lines
from reader_samples import cited, read, texts

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.formats.pdf import _Glyph, _lines_of
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable

DEVA, IAST = zip(*VERSES, strict=True)


def book(decoration=lambda at: [], **settings):
    """A verse on each of three pages."""
    pages = [
        set_lines(*verse.replace("| ", "|\n").split("\n")) + decoration(at) for at, verse in enumerate(IAST)
    ]
    return pdf(*pages, **settings)


def refs(data):
    passages = cited(data, "a.pdf")
    assert [text.replace("\n", " ") for _, text in passages] == list(IAST)
    return [ref for ref, _ in passages]


@pytest.mark.parametrize(
    "decoration",
    [
        lambda at: [(200, 560, 12, f"- {41 + at} -")],
        lambda at: [(60, 40, 10, "vanavarṇanam"), (340, 40, 10, str(41 + at))],
        lambda at: [(60, 40, 12, ["41 gajasargaḥ", "bālasargaḥ 42", "43 meghasargaḥ"][at])],
        lambda at: [(60, 40, 12, "|| vanavarṇanam ||"), (200, 560, 12, "४" + "१२३"[at])],
        lambda at: [(200, 40, 12, str(41 + at))] * bool(at),
    ],
)
def test_a_page_is_cited_by_its_printed_number_and_loses_its_head(decoration):
    assert refs(book(decoration)) == ["p. 41", "p. 42", "p. 43"]


def test_a_page_without_a_number_is_cited_by_its_label_or_its_position():
    assert refs(book(catalog="/PageLabels<</Nums[0<</S/r/St 4>>]>>")) == ["p. iv", "p. v", "p. vi"]
    assert refs(book()) == ["PDF p. 1", "PDF p. 2", "PDF p. 3"]


@pytest.mark.parametrize(
    "notes",
    [["1 vanaṃ] gṛhaṃ B"], ["gṛhaṃ gacchati"], ["1 gṛhaṃ gacchati kha, grāmaṃ gacchati śanaiḥ ga |"] * 9],
)
def test_notes_in_smaller_type_are_left_out(notes):
    assert len(refs(book(lambda at: set_lines(*notes, top=400, size=9)))) == 3


def test_a_text_that_lies_in_the_footnotes_is_warned_of():
    page = [(60, 60, 12, "gajavarṇanam |"), *set_lines(*ENGLISH, top=200)]
    page += set_lines(*(f"{at} {verse}" for at, verse in enumerate(IAST, 1)), top=500, size=8)
    assert any(note.startswith(f"{WARNING}most of its Sanskrit") for note in read(pdf(page), "a.pdf").notes)


def test_a_commentary_in_smaller_type_is_kept():
    def page(at):
        commentary = [f"{['gaja', 'bālā', 'megha'][at]} iti kaviḥ prakṛtiṃ varṇayati |"] * 4
        return [*set_lines(*commentary, top=200, size=10), (60, 500, 8, "1 gṛhaṃ B")]

    text = " ".join(texts(book(page), "a.pdf"))
    assert text.count("varṇayati") == 12 and "gṛhaṃ" not in text


@pytest.mark.parametrize("number", [(30, 115, 8, "5"), (30, 115, 12, "5"), (330, 100, 12, "7")])
def test_a_broken_word_is_joined_past_a_marginal_number(number):
    first, second = set_lines("gajo vanaṃ gac-", "chati śanaiḥ |")
    for page in ([first, number, second], [first, second, number]):
        assert texts(
            pdf([*set_lines("atha kathā |", top=85), *page, *set_lines("nadī vahati ||", top=130)]), "a.pdf"
        ) == ["atha kathā |\ngajo vanaṃ gacchati\nśanaiḥ |\nnadī vahati ||"]


def test_a_footnotes_mark_is_no_verse_number():
    page = [(60, 100, 12, "gajo va"), (102, 96, 7, "12"), (109, 100, 12, "naṃ gacchati ||")]
    assert cited(pdf(page), "a.pdf") == [("PDF p. 1", "gajo vanaṃ gacchati ||")]


def test_a_verse_that_runs_over_the_page_is_whole_and_cites_both():
    assert cited(FILES["book.pdf"], "a.pdf") == [
        ("pp. 7–8", "gajo vanaṃ gacchati\nśanaiḥ |\nnadī tatra vahaty eva ||"),
        ("p. 8", IAST[1]),
    ]


def test_a_refrain_is_no_running_foot():
    pages = [set_lines(verse[:-2], "tasmai namo namaḥ ||") for verse in IAST]
    assert " ".join(texts(pdf(*pages), "a.pdf")).count("tasmai") == 3


def test_accents_that_tex_draws_apart_are_put_on_their_letters():
    page = [(60, 100, 12, "b"), (66, 100, 12, "¯"), (66, 100, 12, "alah"), (84, 102.5, 12, ".")]
    assert texts(pdf([*page, (96, 100, 12, "gacchati.")]), "a.pdf") == ["bālaḥ gacchati."]


@pytest.mark.parametrize("turn", ["0 1 -1 0 600 0 cm ", "-1 0 0 -1 400 600 cm ", "0 -1 1 0 -300 500 cm "])
def test_a_page_may_be_drawn_turned(turn):
    assert len(refs(book(drawing=turn))) == 3


def test_a_syllable_that_is_given_twice_is_read_once():
    places = [("ल", 0), ("श", 8), ("ु", 12), ("न", 16), ("ा", 21), ("श", 10), ("ु", 13), ("द", 26)]
    glyphs = [_Glyph(text, left, left + 7, 0, 16, "", 0, left in (10, 26)) for text, left in places]
    assert [line.text for line in _lines_of(glyphs)] == ["लशुनाद"]


def test_a_gap_after_every_vowel_sign_is_no_space():
    page, left = [], 60
    for word in ["रा जा हा रा", "मा ला का रा", "दा ता"]:
        for syllable in word.split():
            page.append((left, 100, 12, syllable))
            left += 15.3
        left += 4
    assert texts(pdf(page), "a.pdf") == ["राजाहारा मालाकारा दाता"]


def test_the_title_is_taken_unless_a_program_made_it_up():
    assert read(book(info="/Title(Vanavarnana)"), "a.pdf").work == "Vanavarnana"
    assert read(book(info="/Title(Microsoft Word - x.doc)"), "a.pdf").work == "a"


def test_pages_that_are_scans_are_named():
    notes = read(pdf(set_lines(IAST[0]), [PICTURE]), "a.pdf").notes
    assert any(note.startswith(f"{WARNING}1 of its 2 pages are pictures") for note in notes)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pdf([PICTURE], [PICTURE, (60, 580, 8, "Digitized by a library")]), "is a scan"),
        (pdf([]), "no text layer"),
        (pdf(set_lines("गजो वनं गच्छित शनैः । िनत्यं नदी वहित ॥")), "font garbles its text"),
        (pdf(set_lines(*DEVA), unicode={"्": "\ue001"}), "font garbles its text"),
        (pdf(set_lines("xtks oua xPNfr"), font="KrutiDev010"), r"legacy font \(KrutiDev010\)"),
        (FILES["book.pdf"][:300], "is damaged"),
    ],
    ids=range(6),
)
def test_what_cannot_be_searched_is_refused(data, cause):
    with pytest.raises(Unreadable, match=cause):
        read(data, "a.pdf")


@pytest.mark.parametrize(
    ("limit", "value"), [("FILE_SIZE", 20_000), ("PDF_PAGES", 2), ("PDF_CHARACTERS", 50)]
)
def test_the_limits_hold(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(Unreadable, match="limit of"):
        read(book(drawing=" " * 30_000), "a.pdf")
