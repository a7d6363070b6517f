"""Every kind of link that has a number opens that number, in a real Chromium."""

import csv
import random
from collections import defaultdict

import pytest
from shelves import shelve, tei
from webs import facet, follow, numbered_links, serving, tab

pytestmark = pytest.mark.browser

LINES = (
    "gajo vanaṃ gacchati",
    "rājā vane vasati gajaś ca vane carati",
    "tatra gajo vane tiṣṭhati",
    "rājā nagaram āgacchati",
    "vane rājā gajaṃ paśyati",
    "rājñaḥ putro bahiḥ tiṣṭhati",
    "vahiḥ tiṣṭhati mahārājo vane",
    "yavane pavane ca gajo na vasati",
    "bahiḥ sa rājā tiṣṭhati kṛṣṇaḥ",
    "kṛṣṇā vanaṃ jagāma",
)
TICKS = {"work": ["Jātakamālā · Ādi", "Pratilipi", "Vanakathā", "Vanasūtra", "Vanabhāṣya"]}
URL = "https://example.org/bhasya.xml"

# What is visited, and the kinds of link that it must have.
VISITS = [
    ({"q": "vane"}, {"facet", "suggestion"}),
    ({"q": "putro vahiḥ"}, {"suggestion"}),  # the suggested words stand side by side, and these do not
    ({"q": "root:gam", "sort": "headword"}, {"headword", "spelling"}),
    ({"q": "krishna", "view": "forms"}, {"form", "spelling"}),
    ({"q": "rājā vane", "view": "dispersion", "parts": 10}, {"dispersion", "column"}),
    ({"q": "gajaḥ NEAR/9 vane", "view": "dispersion", "figures": 1, "likely": 1}, {"figure"}),
    ({"q": "vane AND gajaḥ", "view": "collocates"}, {"collocate"}),
    ({"q": "vane", "view": "collocates", "written": 1, "window": 2, "row": "author:Ādi"}, {"collocate"}),
    ({"q": "vane", "view": "frequency", "with": "bahiḥ tiṣṭhati"}, {"frequency", "compared", "suggestion"}),
    ({"q": "rājā", "view": "frequency", "by": "century", "row": "form:rājā"}, {"century", "facet"}),
    ({"q": "vane", "view": "frequency", "by": "author", "likely": 1}, {"frequency"}),
    ({"q": "vane", "view": "frequency", "by": "layer"}, {"frequency", "facet"}),
    ({"q": "vane", "view": "dispersion", "layer": "text"}, {"dispersion", "facet"}),
]


def commented(title, sutras):
    """Return a TEI document in which each sūtra has a commentary."""
    body = "".join(
        f'<div n="{n}"><div type="sutra"><p>{sutra} |</p></div>'
        f'<div type="commentary"><p>{" | ".join(LINES[n : n + 5])}</p></div></div>'
        for n, sutra in enumerate(sutras, start=1)
    )
    return tei(title, "Sūtrakāra; Bhāṣyakāra").replace("</body>", f"{body}</body>")


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """Two works share a title, one has two authors, and a duplicate has another title, author and date.

    One file holds a commentary with its root text, which duplicates another file.
    """
    folder, chance = tmp_path_factory.mktemp("numbers"), random.Random(1)
    texts = [[*LINES, *chance.choices(LINES, k=size)] for size in (3, 8, 14)]
    library = shelve(
        folder,
        {
            "a.xml": tei("Jātakamālā", "Ādi", *texts[0]),
            "b.xml": tei("Jātakamālā", "Anya", *texts[1]),
            "c.xml": tei("Vanakathā", "Ādi; Anya", *texts[2]),
            "a2.xml": tei("Jātakamālā", "Ādi", *texts[0]),
            "b2.xml": tei("Pratilipi", "Lekhaka", *texts[1]),
            "sutra.xml": tei("Vanasūtra", "Sūtrakāra", *LINES[:4]),
            "bhasya.xml": commented("Sūtra with Bhāṣya", LINES[:4]),
        },
    )
    with (folder / "works.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ("source", "date", "genre", "duplicate_of"),
                ("a.xml", "4th c.", "kāvya", ""),
                ("b.xml", "8th c.", "kathā", ""),
                ("a2.xml", "4th c.", "kāvya", "a.xml"),
                ("b2.xml", "12th c.", "kathā", "b.xml"),
            ]
        )
    library.load_catalogue(folder / "works.csv")
    with (folder / "layers.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ("source", "layer", "work", "author", "date", "tags", "duplicate_of", "sigla", "url"),
                ("sutra.xml", "", "Vanasūtra", "Sūtrakāra", "2nd c.", "", "", "", ""),
                ("bhasya.xml", "text", "Vanasūtra", "Sūtrakāra", "2nd c.", "", "sutra.xml", "", URL),
                ("bhasya.xml", "commentary", "Vanabhāṣya", "Bhāṣyakāra", "8th c.", "gloss", "", "VBh", URL),
            ]
        )
    library.load_catalogue(folder / "layers.csv")
    with serving("--index", library.location) as (url, _):
        yield url


@pytest.mark.parametrize("ticks", [{}, TICKS], ids=["all works", "ticked"])
def test_every_kind_of_link_opens_its_number(page, visit, ticks):
    chance = random.Random(2)
    for state, expected in VISITS:
        visit(**state, **ticks)
        kinds = defaultdict(list)
        for link in numbered_links(page):
            kinds[link["kind"]].append(link)
        assert expected <= kinds.keys(), state
        for kind, links in kinds.items():
            for link in chance.sample(links, min(len(links), 4 if kind in expected else 1)):
                assert follow(page, link) == link["promised"], (state, link)


def test_a_search_says_how_many_hits_are_in_duplicates(page, visit, expect):
    visit(q="jagāma", likely=1)
    total = int(page.locator("#totals mark").inner_text().split()[0])
    copies = int(page.locator("#totals .copies").inner_text().split()[2])
    tab(page, expect, "Frequency")
    assert copies > 0
    expect(page.locator("#totals .likely")).to_have_text(f"{total - copies} likely")


def test_namesakes_are_ticked_and_compared_apart(page, visit, expect):
    visit(view="works")
    page.get_by_label("Search in Jātakamālā · Anya").check()
    expect(page.locator(".texts :checked")).to_have_count(1)
    page.get_by_label("Word or phrase").fill("vane")
    page.keyboard.press("Enter")
    expect(page.locator(".hit").first).to_be_visible()
    assert set(page.locator(".work .author").all_inner_texts()) == {"Anya"}
    visit(q="vane", view="frequency")
    for author in ("Ādi", "Anya"):
        page.get_by_label(f"Compare Jātakamālā · {author}").check()
    expect(page.locator(".verdict h2")).to_have_text("Jātakamālā · Ādi (A) against Jātakamālā · Anya (B)")
    rates = page.locator(".pair tbody .number").all_inner_texts()[:2]
    rows = [page.locator(".frequency tr", has=page.get_by_label(f"· {one}")) for one in ("Ādi", "Anya")]
    assert rates == [row.locator("td").last.inner_text() for row in rows]


@pytest.mark.parametrize("view", ["", "forms", "dispersion"])
def test_every_number_of_a_layer_opens_itself(page, visit, view):
    visit(q="vane", view=view)
    names = ("layer", "bhasya.xml", "Vanas", "Vanabh", "gloss")
    links = [link for link in numbered_links(page) if any(name in link["href"] for name in names)]
    assert len(links) >= 5
    for link in links:
        assert follow(page, link) == link["promised"], link


def test_layers_have_their_own_headings_and_a_list_in_the_margin(page, visit, expect):
    visit(q="vasati", source="bhasya.xml", sort="place")
    expect(page.locator(".work .layer")).to_have_text(["commentary", "root text", "commentary"])
    expect(page.locator(".hit .root")).to_have_count(1)
    visit(q="vasati")
    facet(page, "Layer", "commentary").click()
    expect(page.locator(".work .name")).to_have_text(["Vanabhāṣya"])
    visit(q="jagāma", likely=1)
    numbered_links(page)
    expect(page.get_by_role("region", name="Layer")).to_have_count(0)


@pytest.mark.parametrize(
    ("script", "name"), [("", "Bhāṣyakāra on Vanasūtra"), ("devanagari", "भाष्यकार on वनसूत्र")]
)
def test_a_commentary_is_cited_on_its_root_text(page, visit, expect, script, name):
    visit(q="vasati", layer="commentary", sort="place", hit=1, script=script)
    expect(page.locator('.passage[data-layer="text"] p').first).to_have_css("border-left-width", "2px")
    expect(page.locator(".own p")).to_have_css("border-left-width", "0px")
    expect(page.get_by_role("link", name="bhasya.xml")).to_have_attribute("href", URL)
    page.get_by_role("button", name="Copy citation").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").endswith(f"({name} 1; e-text: {URL})")


def test_a_layer_is_found_ticked_and_read(page, visit, expect):
    visit(view="works")
    expect(page.get_by_role("link", name="sutra.xml")).to_have_count(0)
    for name in ("vanabhashya", "VBh"):
        page.get_by_label("Find a work").fill(name)
        expect(page.locator(".texts tbody tr")).to_have_count(1)
        expect(page.locator(".texts .layers .name")).to_have_text(["Vanasūtra", "Vanabhāṣya"])
    page.get_by_label("Search in Vanabhāṣya").check()
    page.get_by_role("link", name="Sūtra with Bhāṣya").click()
    expect(page.locator('.layered [data-layer="text"]')).to_have_count(4)
    page.get_by_label("Word or phrase").fill("vasati")
    page.keyboard.press("Enter")
    expect(page.locator(".work .name")).to_have_text(["Vanabhāṣya"])


def test_only_a_web_address_becomes_a_link(page, visit):
    visit(view="works")
    tags = """async (urls) => {
      const main = document.querySelector("[type=module]").src;
      const { sourceLink } = await import(new URL("controls.js", main));
      return urls.map((url) => sourceLink({ source: "a.xml", url }).localName);
    }"""
    assert page.evaluate(tags, [URL, "javascript:void('https://')", "file:///a.xml"]) == ["a", "bdi", "bdi"]
