"""The page in a real Chromium, against the real command."""

import csv
import re

import pytest
from shelves import cli, shelve, tei
from webs import MARKUP, facet, serving, tab

pytestmark = pytest.mark.browser

VIEWS = ("Forms", "Frequency", "Dispersion", "Collocates", "Concordance")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    forest = ("ghore vane gajo vasati", "sa gajaś ca vane carati", "tatra kṛṣṇaḥ", *["nadī vahati"] * 120)
    return shelve(
        tmp_path_factory.mktemp("page"),
        {
            "a.xml": tei("Vanakathā", "Ādi", *forest),
            "b.xml": tei(
                "Nagarakathā",
                "Anya",
                "नगरे गजस्तिष्ठति",
                "ācāryasya vacanam",
                "draupadī kṛṣṇā",
                "🐘𑌕 siṃho hasati",
            ),
            "c.xml": tei(MARKUP, MARKUP, f"tatra vyāghro vane vasati sadā sukhena saha mitraiḥ {MARKUP}"),
            "d.xml": tei("Dīrghakathā", "", "mṛgo dhāvati " * 400),
        },
    )


@pytest.fixture(scope="module")
def url(browser, library):
    with serving("--index", library.location, "--max-hits", 300) as (url, _):
        yield url


def test_search_narrow_and_go_back(page, visit, marks, expect):
    visit()
    page.keyboard.type("gajaH")
    expect(page.locator("#reading")).to_contain_text("gajaḥ गजः")
    page.keyboard.press("Enter")
    expect(marks).to_have_text(["gajo", "gajaś", "गजस्ति"])
    facet(page, "Work", "Vanakathā").click()
    expect(marks).to_have_text(["gajo", "gajaś"])
    facet(page, "Written form", "gajaś").click()
    expect(marks).to_have_text(["gajaś"])
    page.reload()
    expect(marks).to_have_text(["gajaś"])
    page.go_back()
    expect(marks).to_have_count(2)
    page.get_by_role("link", name="Undo: Work").click()
    facet(page, "Author", "Anya").click()
    expect(marks).to_have_text(["गजस्ति"])
    page.get_by_role("link", name="sandhi-index").click()
    expect(page.get_by_label("Word or phrase")).to_have_value("")
    expect(page.get_by_text("This library has 4 texts")).to_be_visible()


def test_the_page_shows_the_hits_and_grades_of_the_command_line(page, visit, marks, library, expect):
    hits = cli("query", "ca", "--format", "jsonl", on=library).records
    grades = [hit["grade"] for hit in hits]
    assert set(grades) == {"likely", "possible"}
    visit(q="ca", sort="grade")
    expect(marks).to_have_text([hit["match"] for hit in hits])
    expect(marks).to_have_class(grades)
    expect(page.locator(".place")).to_have_text([hit["ref"] for hit in hits])
    expect(page.locator("#totals")).to_have_text(
        f"{grades.count('likely')} likely and {grades.count('possible')} possible"
    )
    assert ["?" in sign for sign in page.locator(".doubt").all_inner_texts()] == [
        g == "possible" for g in grades
    ]
    page.get_by_label("Likely only").check()
    expect(marks).to_have_count(grades.count("likely"))


def test_open_a_hit_read_on_and_cite_it_by_keyboard(page, visit, expect):
    visit(q="gajaḥ", sort="place")
    for key in ("Tab", "Enter", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".own mark")).to_have_text("gajaś")
    expect(page.locator(".passage .ref")).to_have_text(["1", "2", "3", "4"])
    expect(page.locator(".apparatus")).to_contain_text("8.4.40 stoḥ ścunā ścuḥ")
    page.get_by_role("button", name="Read on").press("Enter")
    expect(page.locator(".passage .ref")).to_have_text(list("123456789"))
    page.get_by_role("button", name="Copy citation").press("Enter")
    expect(page.get_by_text("Copied.")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.splitlines() == ["sa gajaś ca vane carati", "(Ādi, Vanakathā 2; e-text: a.xml)"]
    page.reload()
    expect(page.locator(".own mark")).to_have_text("gajaś")
    page.get_by_role("button", name="Read on").press("Escape")
    expect(page.locator(".own")).to_be_hidden()
    expect(page.locator(".hit summary").nth(1)).to_be_focused()


def test_change_script(page, visit, marks, expect):
    visit(q="gajaḥ", sort="place")
    page.locator("#script").select_option("devanagari")
    expect(marks).to_have_text(["गजो", "गजश्", "गजस्ति"])
    visit(q="siṃhaḥ")
    expect(marks).to_have_text(["सिंहो"])


def test_letters_beyond_the_basic_plane_do_not_shift_the_mark(page, visit, expect):
    visit(q="siṃhaḥ", hit=1)
    expect(page.locator(".hit mark")).to_have_text(["siṃho", "siṃho"])


def test_export_what_is_shown(page, visit):
    visit(q="gajaḥ", work="Vanakathā", sort="place")
    with page.expect_download() as saving:
        page.get_by_role("link", name="CSV").click()
    assert saving.value.suggested_filename.endswith("hits.csv")
    rows = csv.DictReader(saving.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert [(row["citation"], row["match"]) for row in rows] == [
        ("Vanakathā 1", "gajo"),
        ("Vanakathā 2", "gajaś"),
    ]


def test_markup_in_texts_titles_and_queries_stays_text(page, visit, expect):
    planted = page.locator("main img, main script")
    visit(q="vyāghraḥ", hit=1, work=MARKUP)
    for place in (".line", ".work", ".own", ".apparatus", ".chip", ".facets"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    expect(planted).to_have_count(0)
    for title in ("Frequency", "Dispersion"):
        tab(page, expect, title)
        expect(page.locator("tbody")).to_contain_text(MARKUP)
        expect(planted).to_have_count(0)
    short = "<img src=x onerror=alert(1)>"  # a long query isn't repeated whole
    for query, place in ((f'meghaḥ work:"{short}"', ".empty h2"), (f'gajaḥ work:"{short}y"', "#reading")):
        visit(q=query)
        expect(page.locator(place)).to_contain_text(short)
        expect(planted).to_have_count(0)


def test_paging(page, visit, expect):
    visit(q="nadī", sort="place")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".range")).to_have_text("51–100 of 120")
    page.get_by_role("spinbutton").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator(".place")).to_have_text([str(ref) for ref in range(104, 124)])
    expect(page.get_by_role("link", name="Next")).to_have_count(0)


def test_a_bad_or_broad_query_gets_its_message_beside_the_box(page, visit, marks, expect):
    box = page.get_by_label("Word or phrase")
    visit(q="gajaḥ")
    box.fill("mṛgaḥ")
    box.press("Enter")
    expect(page.locator("#reading")).to_contain_text("the limit here is 300")
    expect(box).to_have_attribute("aria-invalid", "true")
    expect(marks).to_have_count(0)
    box.fill("viSam")
    page.locator("#reading").get_by_role("link", name="Harvard-Kyoto").click()
    expect(page.locator("#reading")).to_contain_text("viṣam विषम्")
    expect(box).to_have_attribute("aria-invalid", "false")


def test_from_no_diacritics_to_one_real_spelling(page, visit, marks, expect):
    visit(q="krishna")
    expect(marks).to_have_count(2)
    expect(page.locator(".notice")).to_contain_text("Showing loose:krishna")
    expect(page.locator("#reading")).not_to_contain_text("Read as")
    facet(page, "Spelling", "kṛṣṇā").click()
    expect(marks).to_have_text(["kṛṣṇā"])


def test_compare_words_and_works(page, visit, library, expect):
    visit(q="vane", view="frequency")
    page.get_by_label("Another word to compare").fill("nadī")
    page.keyboard.press("Enter")
    expect(page.locator(".comparison li")).to_have_count(2)
    for work in ("Vanakathā", "Dīrghakathā"):
        page.get_by_label(f"Compare {work}").check()
    rows = cli(
        "count", "vane", "nadī", "--work", "Vanakathā", "--work", "Dīrghakathā", "-f", "jsonl", on=library
    )
    for row, one in zip(range(2), rows.records[::2], strict=True):
        figures = [f"{one['rate']:,.1f}", "0.0", f"{one['log_likelihood']:,.2f}", f"{one['log_ratio']:,.2f}"]
        expect(page.locator(".pair tbody tr").nth(row).locator(".number")).to_have_text(figures)
    expect(page.locator("td.outcome").last).to_have_text("More frequent in Vanakathā, p < 0.0001")
    expect(page.locator(".frequency tbody tr")).to_have_count(4)


def test_a_work_that_was_not_searched_is_not_listed_as_lacking_the_word(page, visit, expect):
    visit(q="vane work:vanakathā", view="frequency")
    expect(page.locator(".frequency tbody .name")).to_have_text(["Vanakathā"])
    expect(page.get_by_text("has no hit in 0 of 1 work.")).to_be_visible()


def test_tables_and_charts_lead_to_their_hits(page, visit, marks, expect):
    visit(q="gajaḥ", view="collocates")
    page.locator("tbody").get_by_role("link", name="vana").click()
    expect(marks).to_have_text(["gajo", "gajaś"])
    visit(q="nadī", view="dispersion", parts=10, figures=1)
    parts = [sum(map(int, part.split("+"))) for part in page.locator(".figures > *").all_inner_texts()]
    assert (len(parts), sum(parts)) == (10, 120)
    page.get_by_label("As figures").uncheck()
    page.locator(".plot a").last.click()
    expect(marks).to_have_count(parts[-1])


def test_at_phone_width_the_matches_align_and_nothing_overflows(page, visit, marks, expect):
    page.set_viewport_size({"width": 320, "height": 640})
    visit(q="gajaḥ OR vane")
    assert len({round(mark.bounding_box()["x"]) for mark in marks.all()}) == 1
    for title in VIEWS:
        tab(page, expect, title)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, title


def test_dark_follows_the_system_until_chosen(page, visit, expect):
    def is_dark():
        colour = page.evaluate("getComputedStyle(document.documentElement).backgroundColor")
        return max(map(int, re.findall(r"\d+", colour))) < 64

    page.emulate_media(color_scheme="dark")
    visit()
    assert is_dark()
    page.get_by_role("button", name="Dark colours").click()
    visit()
    assert not is_dark()


def test_a_lost_server_is_reported_and_can_be_tried_again(page, visit, marks, expect):
    page.route("**/api/search*", lambda route: route.abort())
    visit(q="gajaḥ")
    expect(page.get_by_role("alert")).to_contain_text("doesn’t answer")
    page.unroute("**/api/search*")
    page.get_by_role("button", name="Try again").click()
    expect(marks).to_have_count(3)


def test_every_example_finds_something_in_the_sample(browser, expect):
    pytest.importorskip("vidyut")
    with serving("--sample") as (url, _), browser.new_page() as page:
        page.goto(url)
        examples = page.locator(".example").all_inner_texts()
        assert len(examples) > 10
        for number, example in enumerate(examples):
            page.locator(".example").nth(number).click()
            expect(page.locator(".hit").first, example).to_be_visible()
            page.go_back()
