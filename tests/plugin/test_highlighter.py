import re

import pytest
from whoosh import fields, highlight
from whoosh.query import Or, Term
from whoosh_hosts import BODIES, index_of, parse

from sandhi_index import SandhiField, SandhiHighlighter, sandhi_spans


class Brackets(highlight.Formatter):
    def format_token(self, text, token, replace=False):
        return f"[{highlight.get_text(text, token, replace)}]"


def marked(text, typed, body="column", ours=True, fragmenter=None, **options):
    index = index_of(["nadī vahati", text], body, segments=2)
    with index.searcher() as searcher:
        results = searcher.search(parse(index, typed) if isinstance(typed, str) else typed, **options)
        if ours:
            results.highlighter = SandhiHighlighter()
        results.formatter = Brackets()
        results.fragmenter = fragmenter or highlight.WholeFragmenter()
        return next(hit for hit in results if hit["id"] == 1).highlights("body", text=text)


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("terms", [False, True])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ", "tatra [Vanagajo] dhāvaty aśvaś ca"),
        ("(gajaḥ aśvaḥ) OR year:1900", "tatra [Vanagajo] dhāvaty [aśvaś] ca"),
        ('"dhāvati aśvaḥ"', "tatra Vanagajo [dhāvaty] [aśvaś] ca"),
        ("tatra NEAR/9 aśvaḥ NOT nadī", "[tatra] Vanagajo dhāvaty [aśvaś] ca"),
    ],
)
def test_the_hosts_highlighter_marks_the_written_words(body, terms, typed, expected):
    assert marked("tatra Vanagajo dhāvaty aśvaś ca", typed, body, ours=False, terms=terms) == expected


def test_the_hosts_highlighter_with_no_settings_at_all():
    index = index_of(["तत्र वनगजो धावति। <अश्वः>"])
    with index.searcher() as searcher:
        shown = searcher.search(parse(index, "gajaḥ"))[0].highlights("body")
    assert shown == 'तत्र <b class="match term0">वनगजो</b> धावति। &lt;अश्वः&gt;'


def test_the_hosts_highlighter_in_text_without_spaces():
    text = "नदीवहति" * 60 + "गजोधावति" + "नदीवहति" * 60
    assert re.search(
        r"\[[^]]*गजो", marked(text, "gajaḥ", ours=False, fragmenter=highlight.ContextFragmenter())
    )


@pytest.mark.filterwarnings("ignore::sandhi_index.SandhiWarning")
@pytest.mark.parametrize("field", [fields.TEXT(chars=True), fields.TEXT(phrase=False)])
def test_the_hosts_pinpoint_highlighter_on_other_formats(field):
    shown = marked("vanagajo dhāvati", "gajaḥ", field, False, highlight.PinpointFragmenter(), terms=True)
    assert shown == "[vanagajo] dhāvati"


@pytest.mark.parametrize("body", ["column", "stored text", "positions", "analyzer"])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ", "tatra vana[gajo] dhāvaty aśvaś ceti"),
        ('"dhāvati aśvaḥ"', "tatra vanagajo [dhāvaty aśvaś] ceti"),
        ("ca iti", "tatra vanagajo dhāvaty aśvaś [ceti]"),
        ("tatra NOT (gajaḥ nadī)", "[tatra] vanagajo dhāvaty aśvaś ceti"),
    ],
)
def test_ours_marks_just_the_matched_letters(body, typed, expected):
    assert marked("tatra vanagajo dhāvaty aśvaś ceti", typed, body) == expected


def test_ours_shows_possible_hits_but_prefers_likely_ones():
    possible, filler = "tatra virāmastu kartavyaḥ", " nadī vahati" * 20
    assert marked(possible, "rāmaḥ") == "tatra vi[rāmas]tu kartavyaḥ"
    index = index_of([f"{possible} {possible}{filler} tatra rāmaḥ paṭhati"])
    with index.searcher() as searcher:
        results = searcher.search(parse(index, "rāmaḥ"))
        results.highlighter = SandhiHighlighter(formatter=Brackets())
        assert re.findall(r"\[.*?]", results[0].highlights("body", top=1)) == ["[rāmaḥ]"]


def test_spans_name_the_real_spelling_and_the_case_form():
    pytest.importorskip("vidyut")
    index = index_of(["kṛṣṇo rājñā saha gacchati"])
    with index.searcher() as searcher:
        dark, king = sandhi_spans(searcher.search(parse(index, "stem:rājan loose:krishnah"))[0], "body")
    assert (dark.match, dark.word, king.match, king.word) == ("kṛṣṇo", "kṛṣṇaḥ", "rājñā", "rājñā")
    assert "ins" in king.note


def test_ours_never_splits_a_syllable():
    assert marked("गजस्तत्र धावत्यश्वः", "gajaḥ") == "[गजस्त]त्र धावत्यश्वः"
    assert marked("गजस्तत्र धावत्यश्वः", "aśvaḥ") == "गजस्तत्र धाव[त्यश्वः]"


FRAGMENTERS = [
    highlight.ContextFragmenter(),
    highlight.SentenceFragmenter(),
    *(highlight.PinpointFragmenter(surround=n) for n in range(5, 9)),
]


@pytest.mark.parametrize("fragmenter", FRAGMENTERS)
@pytest.mark.parametrize("space", [" ", ""])
def test_ours_reads_a_long_document_to_its_end(fragmenter, space):
    filler = f"क्षेत्रे{space}" * 5000
    before, after = marked(f"{filler}गजो{space}धावति{filler}", "gajaḥ", fragmenter=fragmenter).split("[गजो]")
    assert re.fullmatch("( ?(क्षे|त्रे) ?){1,20}", before)
    assert re.fullmatch(" ?धावति(क्षे|त्रे| ){0,30}", after)
    assert fragmenter.charlimit == highlight.DEFAULT_CHARLIMIT


def test_ours_marks_a_phrase_longer_than_a_fragment():
    phrase = " ".join(["gajo dhāvati vane"] * 3)
    shown = marked(f"tatra {phrase} ca", f'"{phrase}"', fragmenter=highlight.ContextFragmenter(maxchars=20))
    assert shown == f"tatra [{phrase}] ca"


def test_ours_keeps_stock_marks_and_escapes_markup():
    index = index_of(["<i> vanagajo & dhāvati"], "stored text")
    with index.searcher() as searcher:
        query = Or([parse(index, "gajaḥ title:notes"), Term("body", "dhāvati")])
        results = searcher.search(query)
        results.highlighter = SandhiHighlighter(formatter=highlight.HtmlFormatter("mark"))
        shown = [re.sub(' class="[^"]*"', "", results[0].highlights(name)) for name in ("body", "title")]
    assert shown == [
        "&lt;i&gt; vana<mark>gajo</mark> &amp; <mark>dhāvati</mark>",
        "Collected <mark>Notes</mark>",
    ]


def test_spans_give_grades_and_sutras():
    index = index_of(["ॐ। gajo dhāvaty atra"])
    with index.searcher() as searcher:
        elephant, runs = sandhi_spans(searcher.search(parse(index, "धावति gajaḥ"))[0], "body")
    assert (elephant.start, elephant.end, elephant.match, elephant.word) == (3, 7, "gajo", "gajaḥ")
    assert (runs.match, runs.grade, runs.rules) == ("dhāvaty", "likely", ("6.1.77",))
    assert "6.1.114" in elephant.rules
    assert 0.5 < runs.score <= 1


def test_a_field_that_is_not_stored_needs_its_text():
    index = index_of(["gajo dhāvati"], SandhiField())
    with index.searcher() as searcher:
        hit = searcher.search(parse(index, "gajaḥ"))[0]
        for needs_text in hit.highlights, lambda name: sandhi_spans(hit, name):
            with pytest.raises(KeyError, match="not stored"):
                needs_text("body")
        assert [span.match for span in sandhi_spans(hit, "body", "gajo dhāvati")] == ["gajo"]
