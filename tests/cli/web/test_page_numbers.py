"""Every kind of link that has a number opens that number, in a real Chromium."""

import csv
import random
from collections import defaultdict

import pytest
from shelves import shelve, tei
from webs import follow, numbered_links, serving, tab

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
TICKS = {"work": ["Jātakamālā · Ādi", "Pratilipi", "Vanakathā"]}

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
]


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """Two works share a title, one has two authors, and a duplicate has another title, author and date."""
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
