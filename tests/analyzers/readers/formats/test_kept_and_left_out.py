"""Text that markup could hide, text that only repeats, and what the user's selectors take out."""

import json

import pytest
from reader_samples import read
from shelves import cli

ONE, TWO, THREE = "gajo vanaṃ gacchati śanaiḥ", "bālāḥ kṣetre krīḍanti", "vṛkṣāḥ phalāni dadati"


def texts(*source, **options):
    return [" ".join(passage.text.split()).strip(" |॥") for passage in read(*source, **options).passages]


def cited(*source):
    return list(zip([passage.ref for passage in read(*source).passages], texts(*source), strict=True))


def tei(body):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{body}</body></text></TEI>'


@pytest.mark.parametrize(
    "selector", ["persName", "tei|persName", "p > *", "#x", "[xml:id=x]", r"[xml\:id]", "[n=1.2]", ".b"]
)
def test_a_selector_needs_no_namespace_or_quotes(selector):
    name = '<persName xml:id="x" n="1.2" class="a b">rāmaḥ\n<hi>ca</hi></persName>'
    document = read(
        tei(f"<p>gajo va{name}naṃ gacchati śanaiḥ</p><p>{TWO}</p>"), "a.xml", leave_out=(selector,)
    )
    assert [(passage.text, passage.line) for passage in document.passages] == [(ONE, 1), (TWO, 2)]
    assert f"left out: {selector}, as chosen (1)" in document.notes


def test_a_selected_paragraph_of_html_ends_where_the_next_begins():
    assert texts(f"<html><P class=x>{THREE}<br><p>{ONE}", "a.html", leave_out=("p.x",)) == [ONE]


def test_a_selector_that_fits_no_file_is_reported(tmp_path):
    (tmp_path / "a.html").write_text(f"<p>{ONE}<i>ca</i></p>", encoding="utf-8")
    done = cli(
        "build", tmp_path / "a.html", "--leave-out", "i", "--leave-out", "q", "--index", tmp_path / "i"
    )
    assert "--leave-out q fits no" in done.err
    assert "--leave-out i" not in done.err


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.wiki", "{{Block center|width=20em|<poem>gajo vanaṃ\n{{gap|2em}}gacchati śanaiḥ</poem>}}"),
        ("a.wiki", "{{header|title=kathā}}{{unheard of|sa|gajo [[w:Vana|vanaṃ]] gacchati śanaiḥ}}"),
        ("a.wiki", "{{quote|text=gajo {{SIC|vanaṃ|vane}} gacchati śanaiḥ|author=kaviḥ}}[[वर्गः:काव्यम्|क]]"),
        (
            "a.tex",
            r"\begin{document}\url{a/%E0}\href{b%20}{gajo} vanaṃ gacchati śanaiḥ\end{document}",
        ),
        ("a.xml", tei("<p>gajo <restore><del>vanaṃ</del></restore> gacchati<del>ca</del> śanaiḥ</p>")),
        ("a.xml", tei("<p>gajo <del>ca <restore>vanaṃ</restore> tu</del> gacchati śanaiḥ</p>")),
        ("a.html", '<p>gajo va<span class="inline_comment">(=araṇyam)</span>naṃ gacchati śanaiḥ</p>'),
        ("a.conllup", "# global.columns = UPOS FORM\n" + "".join(f"X\t{word}\n" for word in ONE.split())),
        (
            "a.xml",
            tei(f'<div><p source="a">gajaḥ va-nam gacchati śanaiḥ</p><p source="b">{ONE}</p></div>'),
        ),
        (
            "a.xml",
            '<alto><Tags><OtherTag ID="t" LABEL="RunningTitle"/></Tags><Layout><Page><TextBlock>'
            f'<TextLine TAGREFS="t"><String CONTENT="{TWO}"/></TextLine>'
            f'<TextLine><String CONTENT="{ONE}"/></TextLine></TextBlock></Page></Layout></alto>',
        ),
    ],
)
def test_just_the_text_is_read(name, source):
    assert texts(source, name) == [ONE]


def test_unlike_stanzas_from_two_sources_are_both_read():
    assert texts(tei(f'<p source="a">{ONE}</p><p source="b">{TWO}</p>'), "a.xml") == [ONE, TWO]


def test_a_macro_can_be_called_any_number_of_times():
    calls = "".join(f"\\s{{{ONE} || {number} ||}}\n\n" for number in range(1, 201))
    assert (
        texts(rf"\newcommand{{\s}}[1]{{\textit{{#1}}}}\begin{{document}}{calls}\end{{document}}", "a.tex")
        == [ONE] * 200
    )


def test_colognes_verses_are_read_without_the_lists_of_words():
    source = ";METADATA\n;title{<s>vanakoSaH</s>}\n<L>1<pc>\n<eid>1<syns><s>gaja-puM</s>\n"
    source += "<s>gajo vanaM gacCati SanEH .. 1 ..</s>\n<LEND>\n"
    assert (read(source).work, cited(source)) == ("Vanakośaḥ", [("1", "gajo vanaM gacCati SanEH")])


def test_a_repeated_key_loses_no_verse():
    assert texts(f'{{"1": "{ONE}", "2": "{TWO}", "1": "{THREE}"}}', "a.json") == [ONE, TWO, THREE]


def test_a_verses_own_number_beats_keys_that_count_from_zero():
    verses = {"0": {"0": f"{ONE} ||1.1||", "1": f"{TWO} ||1.2||"}, "1": {"0": f"{THREE} ||2.1||"}}
    assert cited(json.dumps(verses), "a.json") == [("1.1", ONE), ("1.2", TWO), ("2.1", THREE)]


def test_short_sutras_beat_their_paraphrase():
    sutras = ["गजो वने", "नद्यां मीनाः", "वृक्षे फलानि", "बालाः क्षेत्रे"]
    rows = [{"a": 1, "n": n, "s": s, "ss": f"{s}, (इति) सर्वत्र-एव भवति"} for n, s in enumerate(sutras, 1)]
    assert cited(json.dumps(rows), "a.json") == [(f"1.{n}", s) for n, s in enumerate(sutras, 1)]


@pytest.mark.parametrize(
    "keys",
    [None, ["f1_u:v_1.1_0", "f1_u:v_1.1_1", "f1_u:v_1.2_0", "f1_u:v_1.2_1"], [f"f1_u:{n}" for n in range(4)]],
)
def test_half_verses_in_records_are_joined(keys):
    halves = [f"{ONE} |", f"{TWO} ||", f"{THREE} |", f"{ONE} ||"]
    records = dict(zip(keys, halves, strict=True)) if keys else [{"text": half} for half in halves]
    assert texts(json.dumps(records), "a.json") == [f"{ONE} | {TWO}", f"{THREE} | {ONE}"]


def test_unconnected_sentences_stay_apart():
    records = [{"text": text} for text in (f"{ONE} |", TWO, f"{THREE} |", ONE)]
    assert texts(json.dumps(records), "a.json") == [ONE, TWO, THREE, ONE]
