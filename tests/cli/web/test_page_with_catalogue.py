"""Advice, headwords, parallels, the catalogue and reading, in a real Chromium."""

import re

import pytest
from webs import EDITION, MARKUP, VERSE, catalogued, facet, serving, tab

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    with serving("--index", catalogued(tmp_path_factory.mktemp("catalogued")).location) as (url, _):
        yield url


@pytest.fixture
def box(page):
    return page.get_by_label("Word or phrase")


@pytest.fixture
def works(page):
    return page.locator(".work .name")


def test_another_spelling_and_all_forms_are_one_click_away(page, visit, marks, expect):
    visit(q="bahiḥ")
    expect(page.locator(".advice")).to_contain_text("Also written vahiḥ: 1 likely hit.")
    page.locator(".advice").get_by_role("link", name="vahiḥ").click()
    expect(marks).to_have_text(["vahiḥ"])
    visit(q="rAjJaH", scheme="hk")
    page.locator(".advice").get_by_role("link", name="lemma:rAjan").click()
    expect(page.locator(".line mark.likely")).to_have_count(3)


def test_a_compared_word_is_not_left_with_a_silent_zero(page, visit, expect):
    visit(q="gajaḥ", view="frequency", **{"with": ["vrahma", "banaṃ"]})
    expect(page.locator(".comparison li").nth(1)).to_contain_text(re.compile("loose:vrahma.*1 likely"))
    expect(page.locator(".comparison .tally").last).to_have_text("0 likely")
    page.get_by_role("link", name="Compare vana").click()
    expect(page.locator(".comparison .tally").last).to_have_text("3 likely")


def test_a_work_is_found_by_its_name_in_any_spelling(page, visit, expect):
    visit(view="works")
    for typed, found in (
        ("ajnata", ["Ajñātakathā"]),
        ("Chitra Kathaa", ["Citrakathā"]),
        ("megha", []),
        ("नगर", ["Nagarakathā"]),
    ):
        page.get_by_label("Find a work").fill(typed)
        expect(page.locator(".texts .name")).to_have_text(found)


@pytest.mark.parametrize("view", ["", "frequency"])
def test_a_filter_that_fits_nothing_leads_to_the_works(page, visit, view, expect):
    visit(q="gajaḥ work:nosuch", view=view)
    expect(page.locator("#reading")).to_have_text(
        "No work in the index has 'nosuch' in its name. See the list of works"
    )
    page.get_by_role("link", name="See the list of works").click()
    expect(page.locator(".texts tbody tr")).to_have_count(5)


def test_a_pasted_verse_is_shown_once_cited_and_collated(page, visit, box, expect):
    visit()
    box.fill(f"{VERSE} Vk_1.2 ||")
    assert box.evaluate("box => box.scrollHeight <= box.clientHeight")
    box.press("Enter")
    expect(page.locator(".hit")).to_have_count(1)
    expect(box).to_have_value(f"{VERSE} Vk_1.2 ||")
    page.locator(".hit summary").click()
    for place in (".line", ".own"):
        expect(page.locator(f"{place} mark")).to_have_text(re.compile(r"^vane\s.*\sdine$", re.DOTALL))
    page.get_by_role("button", name="Copy citation").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").endswith(
        f"(Ādi, Vanakathā 2; {EDITION}; e-text: early.xml)"
    )
    page.get_by_role("link", name="Find parallels").click()
    expect(page.locator("dd mark")).to_have_text(["sarvadā", "nityaśaḥ"])
    page.get_by_role("link", name="Nagarakathā 2").click()
    expect(page.locator(".reader .own")).to_contain_text("nityaśaḥ")


def test_a_line_with_no_hits_shows_the_nearest(page, visit, box, marks, expect):
    visit(q="vane vasanti munayo nadītīre ca sarvathā", script="devanagari")
    expect(page.locator(".notice").last).to_contain_text("These are the nearest")
    expect(page.locator(".parallel").first.locator("mark")).to_have_text(["सर्वथा", "सर्वदा"])
    tab(page, expect, "Parallels")
    box.fill("munayaḥ")
    box.press("Enter")
    expect(marks).to_have_count(2)


def test_the_longest_text_fits_the_address_and_a_longer_one_gets_a_line(page, visit, box, expect):
    text = ("वने वसन्ति मुनयो नदीतीरे च सर्वदा । " + "कश्चित्कान्ताविरहगुरुणा " * 200)[:4000]
    visit(q=text, view="parallels")
    expect(page.locator(".parallel").first).to_contain_text("Vanakathā 2")
    for times, says in ((2, "the limit is 4,000"), (10, "too long for the server")):
        box.fill(text * times)
        box.press("Enter")
        expect(page.locator("#reading")).to_contain_text(says)


def test_headwords_and_grammar(page, visit, marks, expect):
    visit(q="root:gam", likely=1)
    expect(page.locator("#reading")).to_contain_text("with any preverbs")
    page.get_by_label("Order").select_option("headword")
    expect(page.locator("h2.work b")).to_have_text(["gam", "āgam"])
    facet(page, "Headword", re.compile("^āgam")).click()
    expect(marks).to_have_text(["āgacchati"])
    page.locator(".hit summary").click()
    expect(page.locator(".apparatus")).to_contain_text(re.compile("āgacchati from āgam.*present, 3 sg"))
    visit(q="lemma:jagāma")
    expect(page.locator(".notice")).to_have_text("jagāma is a form of gam.")


def test_collocates_are_pooled_until_asked_apart(page, visit, marks, expect):
    visit(q="gajaḥ", view="collocates")
    page.locator("tbody").get_by_role("link", name="has", exact=True).click()
    expect(page.locator(".chip")).to_contain_text("has")
    expect(marks).not_to_have_count(0)
    tab(page, expect, "Collocates")
    page.get_by_role("link", name="Count each written word apart").click()
    expect(page.locator("tbody").get_by_role("link", name="hasati")).to_be_visible()


def test_ticked_works_hold_for_the_next_search_and_a_clicked_one_does_not(page, visit, box, works, expect):
    visit(q="gajaḥ", sort="place")
    page.get_by_label("Search in Vanakathā").check()
    expect(works).to_have_text(["Vanakathā"])
    expect(page.get_by_label("Search in Vanakathā")).to_be_focused()
    page.get_by_label("Search in Ajñātakathā").check()
    expect(works).to_have_text(["Vanakathā", "Ajñātakathā"])
    box.fill("tatra")
    box.press("Enter")
    expect(works).to_have_text(["Ajñātakathā"])
    page.get_by_role("link", name="Undo: Work").click()
    facet(page, "Work", "Citrakathā").click()
    expect(works).to_have_text(["Citrakathā"])
    box.fill("gajaḥ")
    box.press("Enter")
    expect(works).to_have_count(4)


def test_genre_date_and_the_centuries(page, visit, works, expect):
    visit(q="gajaḥ", sort="date")
    expect(page.locator(".work .date")).to_have_text(["2nd c. BCE", "c. 320-380", "No date", "No date"])
    expect(page.locator(".notice").first).to_contain_text("model-labelled")
    page.get_by_role("heading", name="Genre").click()
    page.get_by_label("Search in kathā").check()
    expect(works).to_have_text(["Nagarakathā"])
    page.get_by_role("link", name="Undo: Genre").click()
    expect(works).to_have_count(4)
    page.get_by_role("heading", name="Date", exact=True).click()
    page.get_by_label("Range of dates").fill("before 100")
    page.keyboard.press("Enter")
    expect(works).to_have_text(["Vanakathā"])
    expect(page.locator(".notice").first).to_contain_text("3 files have no date")
    page.get_by_role("link", name="Undo: Date").click()
    expect(works).to_have_count(4)
    page.get_by_role("link", name="Chart the centuries").click()
    slots = page.locator(".centuries li")
    expect(slots).to_have_class(
        [re.compile(kind) for kind in ("century", *["gap"] * 4, "century", "undated")]
    )
    expect(page.locator(".method", has_text="model-labelled")).to_be_visible()
    rates = [float(rate.replace(",", "")) for rate in page.locator("tbody td:last-child").all_inner_texts()]
    heights = [column.bounding_box()["height"] for column in slots.locator(".solid").all()]
    assert [height / max(heights) for height in heights] == pytest.approx(
        [rate / max(rates) for rate in rates], abs=0.01
    )
    slots.get_by_role("link", name="4th c. CE").click()
    expect(works).to_have_text(["Nagarakathā"])


def test_open_a_work_go_to_a_reference_and_share_the_address(page, visit, box, works, expect):
    visit()
    page.get_by_role("link", name="Works", exact=True).click()
    page.get_by_role("link", name="Vanakathā").click()
    expect(page.locator(".reader header")).to_contain_text("2nd c. BCE (model-labelled)")
    page.get_by_role("link", name="Later").click()
    expect(page.locator(".passage .ref").first).to_have_text("41")
    page.get_by_label("Reference").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator(".own p")).to_have_text("rājā nagaram āgacchati")
    assert page.url.endswith("?read=early.xml&ref=3")
    page.reload()
    expect(page.locator(".own p")).to_have_text("rājā nagaram āgacchati")
    page.get_by_label("Reference").fill("999")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("has the reference 999")
    page.get_by_role("link", name="Works", exact=True).click()
    page.get_by_label("Search in Nagarakathā").check()
    expect(page.get_by_text("Now search in the box above.")).to_be_visible()
    box.fill("gajaḥ")
    box.press("Enter")
    expect(works).to_have_text(["Nagarakathā"])


def test_a_catalogues_text_stays_text_and_fits_a_phone(page, visit, expect):
    page.set_viewport_size({"width": 320, "height": 640})
    for state in (
        {"view": "works"},
        {"read": "odd.xml"},
        {"q": "vyāghraḥ vane", "hit": 1},
        {"q": "vyāghraḥ", "view": "frequency", "by": "genre"},
        {"q": "vyāghraḥ", "view": "frequency", "by": "century", "genre": MARKUP},
        {"q": "tatra vyāghro vane vasati sadā sukhena saha mitraiḥ", "view": "parallels"},
    ):
        visit(**state)
        expect(page.locator("#answer")).to_contain_text("<img src=x")
        expect(page.locator("main img, main script")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, state


def test_estimated_totals_are_marked_and_then_replaced(page, visit, marks, expect):
    held = []

    def as_a_cluster(route):
        if "glance" not in route.request.url:
            return held.append(route)
        reply = route.fetch().json()
        return route.fulfill(
            json={**reply, "hits": reply["hits"][:2], "estimate": {"likely": 60, "possible": 4}}
        )

    page.route("**/api/search*", as_a_cluster)
    visit(q="nadī work:vanakathā")
    expect(page.locator("#totals")).to_have_text("About 60 likely and 4 possible, by an estimate")
    expect(page.locator(".pager")).to_have_count(0)
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(page.locator("#totals")).to_have_text(re.compile(r"^5\d likely and \d possible$"))
    page.unroute("**/api/search*")
    page.get_by_role("link", name="Show all the hits").click()
    expect(marks).to_have_count(50)
