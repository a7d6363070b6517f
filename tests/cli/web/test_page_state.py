"""What is typed first, and the state that the page keeps, in a real Chromium."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from webs import VERSE, catalogued, facet, serving, tab

pytestmark = pytest.mark.browser

PHONE = {"width": 375, "height": 640}


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    with serving("--index", catalogued(tmp_path_factory.mktemp("state")).location) as (url, _):
        yield url


@pytest.fixture
def search(page, expect):
    def search(query):
        page.get_by_label("Word or phrase").fill(query)
        page.keyboard.press("Enter")
        expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")

    return search


def address(page):
    return parse_qs(urlsplit(page.url).query)


def top(locator):
    return locator.bounding_box()["y"]


def test_plain_words_are_a_phrase_in_every_view_with_one_step_to_anywhere(page, visit, expect):
    visit(q="gajo vanaṃ")
    for title in ("Forms", "Frequency", "Dispersion", "Concordance"):
        tab(page, expect, title)
        expect(page.locator("#totals .likely")).to_have_text("1 likely")
        expect(page.locator(".meant")).to_contain_text("taken as a phrase")
    page.get_by_role("link", name="anywhere in a passage").click()
    expect(page.locator("#totals")).to_contain_text("in 2 passages")
    expect(page.locator(".meant")).to_have_count(0)


def test_a_reading_that_was_tried_is_not_offered(page, visit, expect):
    visit(q="gacchati gajo")
    expect(page.locator(".advice")).to_contain_text("anywhere in one passage")
    expect(page.get_by_role("link", name='"gacchati gajo"')).to_have_count(0)
    visit(q="megha")
    expect(page.locator(".empty")).to_contain_text("No hits")
    expect(page.get_by_role("link", name="loose:")).to_have_count(0)


def test_ticks_and_dates_hold_until_they_are_cleared(page, visit, search, expect):
    def are_held():
        expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")
        expect(page.locator(".chip.held .name")).to_have_text(["Vanakathā; Nagarakathā", "before 500"])

    visit(q="gajaḥ")
    search("bahiḥ")
    page.get_by_label("Search in Vanakathā").check()
    page.get_by_role("heading", name="Date", exact=True).click()
    page.get_by_label("Range of dates").fill("before 500")
    page.keyboard.press("Enter")
    expect(page.locator(".chip")).to_have_count(2)
    page.get_by_role("link", name="Works", exact=True).click()
    page.get_by_label("Search in Nagarakathā").check()
    page.locator(".texts").get_by_role("link", name="Ajñātakathā").click()
    are_held()
    search("bahiḥ")
    page.locator(".advice").get_by_role("link", name="vahiḥ").click()
    are_held()
    tab(page, expect, "Frequency")
    are_held()
    page.locator(".frequency tbody a").click()
    expect(page.locator(".chip:not(.held)")).to_contain_text("Nagarakathā")
    are_held()
    for _ in range(7):
        page.go_back()
        are_held()
    assert address(page)["q"] == ["gajaḥ"]
    page.get_by_role("link", name="Undo all").click()
    page.go_forward()
    expect(page.get_by_label("Word or phrase")).to_have_value("bahiḥ")
    expect(page.locator(".chip")).to_have_count(0)


def test_a_work_outside_the_ticks_is_ticked_too_and_replaces_none(page, visit, expect):
    visit(q="gajaḥ", work="Vanakathā")
    page.get_by_role("region", name="Work", exact=True).get_by_text("Nagarakathā").click()
    expect(page.locator(".chip .name")).to_have_text(["Vanakathā; Nagarakathā"])
    facet(page, "Work", "Nagarakathā").click()
    expect(page.locator(".chip .name")).to_have_text(["Vanakathā; Nagarakathā", "Nagarakathā"])


def test_the_script_holds_through_back(page, visit, search, marks, expect):
    visit(q="vyāghraḥ")
    search("nagaram")
    page.locator("#script").select_option("devanagari")
    page.go_back()
    expect(marks).to_have_text(["व्याघ्रो"])


def test_after_parallels_a_query_is_a_query_and_a_corrected_verse_a_verse(page, visit, search, expect):
    visit(q=VERSE, view="parallels")
    search(f"{VERSE} NOT work:vana")
    expect(page.locator(".parallel .name")).to_have_text(["Nagarakathā"])
    search("phalāni bhakṣayanti mūlāni")
    expect(page.locator(".hit")).to_have_count(2)


def test_a_bad_date_is_refused_in_place(page, visit, marks, expect):
    visit(q="gajaḥ", work="Vanakathā", date="before 500")
    before = page.url
    page.get_by_label("Range of dates").fill("1000 to 200")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Date").get_by_role("alert")).to_contain_text("as a date")
    expect(page.get_by_label("Range of dates")).to_have_value("1000 to 200")
    assert (page.url, marks.count()) == (before, 1)
    visit(q="gajaḥ", work="Vanakathā", date="soon")
    page.get_by_role("link", name="Undo: Date").click()
    expect(marks).to_have_count(1)
    visit(q="(gajaḥ", date="before 500")
    expect(page.get_by_label("Word or phrase")).to_have_attribute("aria-invalid", "true")


def test_a_bad_reference_is_refused_in_place(page, visit, expect):
    visit(read="early.xml", ref="45")
    page.get_by_label("Reference").fill("999")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("999")
    expect(page.locator(".own .ref")).to_have_text("45")
    assert address(page)["ref"] == ["45"]


def test_a_context_that_failed_can_be_tried_again(page, visit, expect):
    page.route("**/api/context*", lambda route: route.abort())
    visit(q="vyāghraḥ", hit=1)
    expect(page.get_by_role("alert")).to_contain_text("doesn’t answer")
    page.unroute("**/api/context*")
    page.get_by_role("button", name="Try again").click()
    expect(page.locator(".own mark")).to_have_text("vyāghro")


def test_names_suggestions_and_citations_are_in_the_script(page, visit, expect):
    visit(q="bahiḥ", script="devanagari", hit=1, work=["Vanakathā", "Nagarakathā"])
    expect(page.locator("h2.work")).to_have_text("वनकथा आदि")
    expect(page.locator(".advice")).to_contain_text("Also written वहिः: 1 likely hit. Search for वहिः")
    expect(page.locator(".chip")).to_contain_text("वनकथा; नगरकथा")
    expect(facet(page, "Author", "आदि")).to_be_visible()
    page.get_by_role("button", name="Copy citation").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").endswith(
        "(आदि, वनकथा 54; Ed. Śarmā, Poona 1911; e-text: early.xml)"
    )
    for state in (
        {"view": "works"},
        {"read": "early.xml"},
        {"q": VERSE, "view": "parallels"},
        {"q": "gajaḥ", "view": "frequency"},
        {"q": "gajaḥ", "view": "dispersion"},
    ):
        visit(script="devanagari", **state)
        text = page.locator("#answer").inner_text()
        assert "वनकथा" in text
        assert not re.search("kathā|Ādi", text), state


def test_on_a_phone_the_centuries_can_be_read_and_tapped(page, visit, expect):
    page.set_viewport_size(PHONE)
    visit(q="lemma:gaja", view="frequency", by="century", **{"with": "lemma:vana"})
    for bar in page.locator(".centuries a").all():
        assert min(bar.bounding_box()[side] for side in ("width", "height")) >= 24
    expect(page.locator(".century .when").first).to_be_visible()
    words = page.locator(".frequency .word .sanskrit")
    assert set(words.evaluate_all("words => words.map((one) => one.scrollWidth <= one.clientWidth)")) == {
        True
    }
    page.locator(".centuries").get_by_role("link", name="lemma:vana, 4th c. CE").click()
    expect(page.locator(".work .name")).to_have_text(["Nagarakathā"])


def test_a_dispersion_column_names_its_references_and_the_keyboard_reaches_it(page, visit, expect):
    visit(q="nadī", view="dispersion", parts=10, work="Vanakathā")
    page.locator(".dispersion tbody th a").focus()
    for key in ("Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator(".pointed")).to_have_text(re.compile(r"^\d+ – \d+: \d+ likely"))
    first, last = re.findall(r"\d+", page.locator(".pointed").inner_text())[:2]
    page.keyboard.press("Enter")
    expect(page.locator(".place").first).to_have_text(first)
    expect(page.locator(".place").last).to_have_text(last)


def test_read_earlier_keeps_the_place(page, visit, expect):
    page.set_viewport_size(PHONE)
    for state, first, count in (
        ({"read": "early.xml", "ref": "45"}, "45", 50),
        ({"q": "bahiḥ", "hit": 1}, "52", 8),
    ):
        visit(**state)
        button = page.get_by_role("button", name="Read earlier")
        button.scroll_into_view_if_needed()
        passage = page.locator(".passage", has=page.get_by_text(first, exact=True))
        before = top(passage)
        button.click()
        expect(page.locator(".passage")).to_have_count(count)
        assert top(passage) == pytest.approx(before, abs=2), state


def test_show_more_parallels_keeps_the_place(page, visit, expect):
    def many(route):
        reply, limit = route.fetch().json(), int(re.search(r"limit=(\d+)", route.request.url)[1])
        route.fulfill(
            json={**reply, "parallels": reply["parallels"][:1] * min(limit, 30), "has_more": limit < 30}
        )

    page.route("**/api/parallels*", many)
    visit(q=VERSE, view="parallels")
    more = page.get_by_role("link", name="Show more")
    more.scroll_into_view_if_needed()
    before = top(page.locator(".parallel").nth(19))
    more.click()
    expect(page.locator(".parallel a").nth(20)).to_be_focused()
    assert top(page.locator(".parallel").nth(19)) == pytest.approx(before, abs=2)


def test_more_rows_of_a_table_keep_the_place_also_through_back(page, visit, marks, expect):
    def many(route):
        reply = route.fetch().json()
        route.fulfill(json={**reply, "rows": reply["rows"][:1] * 100})

    page.route("**/api/forms*", many)
    visit(q="gajaḥ", view="forms")
    rows, more = page.locator(".forms tbody tr"), page.get_by_role("button", name="Show 40 more")
    more.scroll_into_view_if_needed()
    before = top(rows.nth(39))
    more.click()
    assert top(rows.nth(39)) == pytest.approx(before, abs=2)
    page.keyboard.press("Enter")
    expect(marks.first).to_be_visible()
    page.go_back()
    expect(rows).to_have_count(80)
    assert top(rows.nth(39)) == pytest.approx(before, abs=2)
