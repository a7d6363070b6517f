"""A root text is told from its commentary by markup, references, labels and form, and no other text is."""

import json

import pytest
from reader_samples import docx, paragraph, read, run, tei

from sandhi_index.analyzers.scripts.output import transcribe

HALVES = [
    ("gajo vanaṃ śanair yāti", "siṃhas tiṣṭhati parvate"),
    ("bālāḥ krīḍanti kṣetreṣu", "mātā paśyati dūrataḥ"),
    ("megho varṣati grāmeṣu", "kṛṣakā muditā bhṛśam"),
    ("candro bhāti niśākāle", "tārakāḥ parivāritaḥ"),
    ("vṛkṣāḥ phalanti grīṣmānte", "vihagāḥ kūjitapriyāḥ"),
]
VERSES = [f"{first} |\n{second} ||" for first, second in HALVES]
GLOSSES = [
    f"{first.split()[0]} iti | kim ity āha {first} iti prasiddham eva loke sarvatra dṛśyata ity arthaḥ | "
    f"tathā {second} iti spaṣṭam eva | na cātra kaścid virodho 'stīti bhāvaḥ |"
    for first, second in HALVES
]
STORY = "atha kadācid rājā mṛgayāṃ gatvā śrānto bhūtvā nagaraṃ pratyāgatya mantriṇam āhūya papraccha | " * 3
QUOTED = "dhanaṃ dharmeṇa labhyeta |\nsukhaṃ tenaiva vardhate ||"
TURNS = ["text", "commentary"] * 5


def each(form, separator="\n\n"):
    rows = enumerate(zip(VERSES, GLOSSES, HALVES, strict=True), start=1)
    return separator.join(
        form.format(n=n, verse=verse, gloss=gloss, first=first, second=second, story=STORY, quoted=QUOTED)
        for n, (verse, gloss, (first, second)) in rows
    )


def layers(text, name="a.txt", **options):
    return [passage.layer for passage in read(text, name, **options).passages]


@pytest.mark.parametrize(
    "form",
    [
        "{verse} Vv_1.{n} ||\n\n{gloss}| VvT_1.{n} ||",
        "{verse} Vv_1.{n} ||\n\n{gloss}| Dip_1.{n} ||",
        "{verse} Vv_1.{n} ||\n\n{gloss}| {n} ||",
        "{verse} Vv_1.{n} ||\n\n{gloss}",
        "{verse} {n} ||\n\n{gloss}| {n} ||",
        "{verse} {n} ||\n\n{gloss}",
        "Vv_1.{n} {first} ||\n\n{gloss}",
        "mūlam\n{verse}\n\nṭīkā\n{story}",
    ],
)
def test_a_verse_and_its_gloss_take_turns(form):
    assert layers(each(form)) == TURNS


def test_devanagari_is_judged_alike():
    assert layers(transcribe(each("{verse} {n} ||\n\n{gloss}"), "iast", "devanagari")[0]) == TURNS


@pytest.mark.parametrize(
    "form",
    [
        "{verse} {n} ||",
        "{verse} Vv_1.{n} ||\n\n{story}",  # a campū
        "rājā : {story}\n\n{verse} {n} ||\n\nvidūṣakaḥ : {story}",
        "{verse} {n} ||\n\nevaṃ bhagavān avocat {first} {second} | {story}",  # a sūtra repeats its verses
        "{n}. {gloss} {gloss}\n\n{gloss}",  # a treatise in numbered paragraphs
        "{verse} Vv_1.{n} ||\n\n{first} | {second} || VvP_1.{n} ||",  # a padapāṭha
    ],
)
def test_other_texts_have_no_commentary(form):
    assert set(layers(each(form))) == {"text"}


def test_unnumbered_verses_need_a_title_that_announces_a_commentary():
    text = each("{verse}\n\n{gloss}")
    assert layers(text, "vanavarnana-tika.txt") == TURNS
    assert set(layers(text, "vanavarnana.txt")) == {"text"}


def test_a_quoted_verse_is_commentary_though_it_ends_with_the_number():
    found = layers(each("{verse} {n} ||\n\n{gloss}\n\n{quoted} {n} ||"))
    assert found == ["text", "commentary", "commentary"] * 5


def test_the_root_siglum_comes_first():
    document = read(each("{verse} Vv_{n} ||\n\n{gloss}| VvT_{n}.1 ||\n\n{gloss}| VvT_{n}.2 ||"), "a.txt")
    assert document.sigla == ("Vv", "VvT")
    assert read(each("{verse} {n} ||"), "a.txt").sigla == ()


def test_several_commentators_are_kept_apart():
    named = each("{verse} Vv_{n} ||\n\ndevadattaḥ : {gloss}\n\n{quoted}\n\nyajñadattaḥ : {gloss}")
    expected = ["text", "commentary:devadatta", "commentary:devadatta", "commentary:yajñadatta"]
    assert layers(named) == expected * 5
    tagged = each("{verse} Vv_{n} ||\n\n{gloss}| VvA_{n} ||\n\n{gloss}| VvB_{n} ||")
    assert layers(tagged) == ["text", "commentary:VvA", "commentary:VvB"] * 5
    assert layers(each("{verse} Vv_{n} ||\n\ndevadattaḥ : {gloss}")) == TURNS


def test_a_commentary_is_cited_by_the_verse_that_it_explains_or_introduces():
    passages = read(each("atha param āha --\n\n{verse} Vv_{n} ||\n\n{gloss}\n\n{gloss}"), "a.txt").passages
    assert [passage.ref for passage in passages[4:]] == [f"Vv_{n}" for n in range(2, 6) for _ in range(4)]


def test_an_introduction_is_cut_from_its_verse():
    passages = read(each("atha param āha --\n{verse} Vv_{n} ||\n\n{gloss}"), "a.txt").passages
    assert [(p.layer, p.text, p.line) for p in passages[:2]] == [
        ("commentary", "atha param āha --", 1),
        ("text", VERSES[0], 2),
    ]


def test_a_first_half_is_found_before_the_numbered_second():
    first, second = (
        "nadī vahati vegena sāgaraṃ prati sarvadā |",
        "matsyās taranti toyeṣu kūrmāś ca taṭam āśritāḥ ||",
    )
    text = each("{verse} Vv_{n} ||\n\n{gloss}") + f"\n\n{first}\n\n{STORY}\n\n{second} Vv_6 ||\n\n{STORY}"
    assert layers(text) == [*TURNS, *TURNS[:4]]


@pytest.mark.parametrize(
    "form",
    [
        '<quote type="base-text"><lg><l>{first}</l><l>{second}</l></lg></quote><p>{story}</p>',
        '<p><quote type="base-text" n="1.{n}">{first}</quote> {story}</p>',
        '<div type="sutra"><p>{first} |</p></div><div type="commentary"><p>{story}</p></div>',
        '<div type="commentary"><quote type="basetext">{first}</quote><p>{story}</p></div>',
        '<lg><l>{first}</l><l>{second}</l><note type="commentary">{story}</note></lg>',
        '<p type="mūla">{first}</p><p><quote type="base-text">atha</quote> {story}</p>',
        '<p><hi rend="bold">{first} |</hi></p><p><hi rend="bold">atha</hi> {gloss}</p>',
    ],
)
def test_tei_markup(form):
    assert layers(tei(each(form.replace('"', "'"), "\n")), "a.xml") == TURNS
    assert layers(tei(each(form, "\n")), "a.xml") == TURNS


def test_tei_names_its_commentators():
    form = "<p>{first} |</p>" + "".join(f'<div type="commentary" resp="#{n}">{STORY}</div>' for n in "AB")
    assert layers(tei(each(form)), "a.xml") == ["text", "commentary:A", "commentary:B"] * 5


def test_bold_verses_in_a_story_are_no_root_text():
    form = '<lg rend="bold"><l>{first} |</l><l>{second} ||</l></lg><p>{story}</p>'
    assert set(layers(tei(each(form)), "a.xml")) == {"text"}


def test_a_commentary_that_opens_a_division_is_not_cited_by_the_one_before():
    glosses = '<p type="commentary">{gloss}</p>' * 2
    body = each("<div n='1.{n}'>" + glosses + "<p type='mūla'>{first}</p></div>")
    openings = [(passage.ref, passage.layer) for passage in read(tei(body)).passages][::3]
    assert openings == [(f"1.{n}", "commentary") for n in range(1, 6)]


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("a.html", '<p class="mula">{first} |</p><p>{story}</p>'),
        ("a.html", '<p>{first} |</p><div class="x commentary"><div><p>{story}</p></div></div>'),
        ("a.html", "<p><b>{first} |<br>{second} ||</b></p><p><b>atha</b> {gloss}</p>"),
        ("a.md", "**{verse}**\n\n{gloss}"),
        ("a.md", "{verse}\n\n<details><summary>ṭīkā</summary>\n\n{gloss}\n</details>"),
    ],
)
def test_classes_bold_type_and_folded_commentaries(name, form):
    assert layers(each(form), name) == TURNS


def test_word_has_bold_type_and_styles():
    bold = [
        (paragraph(run(f"{first} {second} ||", "<w:b/>")), paragraph(gloss))
        for (first, second), gloss in zip(HALVES, GLOSSES, strict=True)
    ]
    styled = [(paragraph(f"{first} |"), paragraph(STORY, style="Commentary")) for first, _ in HALVES]
    for pairs in (bold, styled):
        assert layers(docx(*(part for pair in pairs for part in pair)), "a.docx") == TURNS


def test_a_column_of_commentary_is_cited_by_its_row():
    rows = [{"ref": f"1.{n}", "text": verse, "commentary": STORY} for n, verse in enumerate(VERSES, start=1)]
    passages = read(json.dumps(rows), "a.json", text_column="text,commentary").passages
    assert [passage.layer for passage in passages] == TURNS
    assert [(p.ref, p.text) for p in passages[2:4]] == [("1.2", VERSES[1]), ("1.2", STORY.strip())]


def test_a_title_and_a_colophon_beside_a_marked_root_text_are_no_commentary():
    page = (
        "<h1>vanavarṇanam</h1>" + each('<p class="mula">{verse}</p>') + "<p>iti vanavarṇanaṃ samāptam ||</p>"
    )
    assert set(layers(page, "a.html")) == {"text"}


def test_a_range_heads_several_verses_and_a_dash_may_follow_a_name():
    text = each("Vv 1.{n}\n{verse}\n\ndevadattaḥ : {gloss}\n\nyajñadattaḥ : {gloss}")
    text += f"\n\nVv 1.6-7\n{VERSES[0]}\n\n{VERSES[1]}\n\ndevadattaḥ - {GLOSSES[0]}"
    assert layers(text)[-3:] == ["text", "text", "commentary:devadatta"]
