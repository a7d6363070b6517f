"""The web server for tests: in this process without a socket, or as the real command."""

import csv
import re
import subprocess
import sys
from contextlib import contextmanager

from shelves import shelve, tei

from sandhi_index.cli.web.app import AllowedHosts, create_app
from sandhi_index.cli.web.scheduler import SearchScheduler

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>&<b>"


class Api:
    """A client of the JSON API, without a socket. Calling it returns a route's JSON."""

    def __init__(self, library, hosts=None, **options):
        self.app = create_app(SearchScheduler(library, **options), hosts or AllowedHosts())

    def get(self, path, headers=None, **parameters):
        return self.app.test_client().get(path, query_string=parameters, headers=headers, buffered=True)

    def __call__(self, route, **parameters):
        response = self.get(f"/api/{route}", **parameters)
        assert response.status_code == 200, response.text
        return response.json

    def refusal(self, route, status=400, **parameters):
        """Return the error message of a request that must fail with `status`."""
        response = self.get(f"/api/{route}", **parameters)
        assert response.status_code == status, response.text
        return response.json["error"]


@contextmanager
def serving(*arguments):
    """Run `sandhi-index serve` on a free port. Yield its URL and its process."""
    command = [sys.executable, "-m", "sandhi_index.cli", "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            yield re.search(r"http://\S+", line)[0], process
        finally:
            process.terminate()


def facet(page, title, name):
    """Return the link called `name` in one of the sidebar's lists."""
    return page.get_by_role("region", name=title, exact=True).get_by_role("link", name=name)


def tab(page, expect, title):
    """Click a view's tab, and wait until it is shown."""
    link = page.get_by_role("navigation", name="Views").get_by_role("link", name=title)
    link.click()
    expect(link).to_have_attribute("aria-current", "page")


SETTLED = """() => document.querySelector("#answer").ariaBusy === "false"
    && !document.querySelector('.facets[aria-busy="true"], .advice[aria-busy="true"]')"""

# For each kind of link: where it is, and the text beside it that gives its likely and possible hits.
_NUMBERED_LINKS = r"""() => {
  const cells = (a, n) =>
    [...a.closest("tr").querySelectorAll("td.number")].slice(0, n).map((td) => td.textContent);
  const numbers = (text, pattern) => pattern.exec(text)?.slice(1).map((number) => number ?? "0");
  const tally = (a) => numbers(a.querySelector(".tally").textContent, /([\d,]+) likely(?: \+ ([\d,]+))?/);
  const likely = (a) => numbers(a.textContent, /([\d,]+) likely/);
  const part = (a) => numbers(a.ariaLabel, /: ([\d,]+) likely, ([\d,]+) possible$/);
  const frequency = (a) => {
    const possible = a.closest("td").nextSibling.children[a.parentNode.dataset.series];
    return [a.textContent, possible.textContent.replace("–", "0")];
  };
  const kinds = {
    facet: [".facets li a", tally],
    spelling: [".spellings li a", tally],
    headword: ["h2.work a", likely],
    form: ["table.forms tbody a", (a) => cells(a, 2)],
    collocate: ["table.collocates tbody a", (a) => cells(a, 1)],
    dispersion: ["table.dispersion tbody th a", (a) => cells(a, 2)],
    column: [".plot a", part],
    figure: [".figures a", (a) => numbers(a.textContent, /(\d+)(?:\+(\d+))?/)],
    frequency: ["table.frequency tbody a", frequency],
    century: [".centuries a", likely],
    compared: [".comparison a.tally", likely],
    suggestion: [":is(.advice, .empty) a", (a) => numbers(a.parentNode.textContent, /: ([\d,]+) likely/)],
  };
  return Object.entries(kinds).flatMap(([kind, [where, read]]) =>
    [...document.querySelectorAll(where)].filter(read).map((a) => ({
      kind,
      href: a.getAttribute("href"),
      promised: read(a).map((number) => Number(number.replaceAll(",", ""))),
      compares: a.textContent.startsWith("Compare "),
    })));
}"""

_FOLLOW = """async ({ href, compares }) => {
  const link = document.body.appendChild(Object.assign(document.createElement("a"), { href }));
  link.click();
  link.remove();
  const answer = document.querySelector("#answer");
  while (answer.ariaBusy === "true") await new Promise((resolve) => setTimeout(resolve, 2));
  const totals = compares ? [...answer.querySelectorAll(".comparison .tally")].slice(-1)
    : answer.querySelectorAll("#totals mark");
  return [...totals].map((total) => parseInt(total.textContent.replaceAll(",", "")));
}"""


def numbered_links(page):
    """Return the links that have a number: `kind`, `href`, and the likely and possible hits `promised`."""
    page.wait_for_function(SETTLED)
    return page.evaluate(_NUMBERED_LINKS)


def follow(page, link):
    """Click one of the `numbered_links`, and return as many of the totals that it leads to as it promised."""
    found = page.evaluate(_FOLLOW, link)
    # With "Likely only", the totals leave out the possible hits.
    return found and [*found, 0][: len(link["promised"])]


VERSE = "vane vasanti munayo nadītīre ca sarvadā |\nphalāni bhakṣayanty eva mūlāni ca dine dine ||"
EDITION = "Ed. Śarmā, Poona 1911"


def catalogued(folder):
    """Build five works with dates and genres. One is a duplicate, and one has markup for its facts."""
    edition = f"<sourceDesc><bibl>{EDITION}</bibl></sourceDesc></fileDesc>"
    early = ("gajo vanaṃ gacchati", VERSE, "rājā nagaram āgacchati", *["nadī vahati"] * 50, "bahiḥ tiṣṭhati")
    library = shelve(
        folder,
        {
            "early.xml": tei("Vanakathā", "Ādi", *early).replace("</fileDesc>", edition),
            "late.xml": tei(
                "Nagarakathā",
                "Anya",
                "vanaṃ dṛṣṭvā gajo hasati",
                VERSE.replace("sarvadā", "nityaśaḥ"),
                "rājā vanaṃ jagāma",
                "gajo hasati vahiḥ tiṣṭhati",
                "rājñaḥ putraḥ",
            ),
            "copy.xml": tei("Pratilipi", "Anya", "gajo hasati"),
            "undated.xml": tei("Ajñātakathā", "", "tatra gajo vasati", "sarvaṃ khalv idaṃ brahma"),
            "odd.xml": tei("Citrakathā", "", f"tatra vyāghro vane vasati sadā sukhena saha mitraiḥ {MARKUP}"),
        },
    )
    with (folder / "works.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ("source", "date", "genre", "tags", "edition", "duplicate_of", "dated_by"),
                ("early.xml", "2nd c. BCE", "kāvya", "", "", "", "model-labelled"),
                ("late.xml", "c. 320-380", "kathā", "", "", "", ""),
                ("copy.xml", "", "", "", "", "late.xml", ""),
                ("odd.xml", "", MARKUP, MARKUP, MARKUP, "", ""),
            ]
        )
    library.load_catalogue(folder / "works.csv")
    return library
