"""Compare the letters that are indexed from TEI files with the letters in their bodies.

    python scripts/account_for_text.py PATH... [--over 0.05]

Lists each file that differs by more than that share, with the causes. The body and the causes are
counted here, not by the reader, so "unexplained" is text that the reader lost or repeated unasked.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from lxml import etree

from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import Skipped, Unreadable
from sandhi_index.analyzers.readers.sources.walk import walk
from sandhi_index.analyzers.scripts.schemes import is_english

TEI = {"t": "http://www.tei-c.org/ns/1.0"}
IN_MARKUP = {
    "unsandhied repeats": ".//t:note[@type='analysis']",
    "notes": ".//t:note[not(@type='commentary')]",
    "rejected readings": ".//t:rdg[../t:lem or preceding-sibling::t:rdg]"
    " | .//t:del | .//t:orig | .//t:choice/t:sic",
    "glosses": ".//t:div[starts-with(normalize-space(), 'FN')][string-length() < 4500]"
    " | .//t:p[starts-with(., 'FN')]",
}
FOOTNOTES = re.compile(r"^[ _*]*(?:END ?|FOOT)?NOTES[_:]*\s*\n[*{\[]*\d.*(?:\n.+)*", re.M | re.I)
VARIANTS = re.compile(r"^ *\d+\.[\d.+()]+[a-f]{1,2}[vc] .*|^\d+ .*iti \w{2,3}\.\..*", re.M)
# Only a word with a capital counts as a siglum here. If the reader drops any other, that is "unexplained".
REFERENCE = re.compile(r"(?:[A-ZŚĀṚ][\w.,()-]{0,14} ?){1,2}\d[\d.,:*/_-]*(?:[a-h]{1,6}\b)?|\d[a-h]{1,6}\b")


def letters(texts: list[str], scheme: str) -> int:
    return sum(
        sum(map(len, cells_of_all(texts[at : at + 5000], scheme))) for at in range(0, len(texts), 5000)
    )


def without_english(text: str) -> str:
    lines = text.split("\n")
    return "\n".join(
        line for line in lines if 8 * len(line.encode()) > 9 * len(line) or not is_english(line, "iast")
    )


IN_TEXT: dict[str, Callable[[str], str]] = {
    "untagged footnotes": lambda text: FOOTNOTES.sub("", text),
    "untagged variants": lambda text: VARIANTS.sub("", text),
    "references": lambda text: REFERENCE.sub("", text),
    "English": without_english,
}


def body_of(data: bytes) -> etree._Element:
    parser = etree.XMLParser(collect_ids=False, resolve_entities=False, huge_tree=True, remove_comments=True)
    body = etree.fromstring(data, parser).find(".//t:text/t:body", TEI)
    if body is None:
        raise ValueError("has no TEI body")
    return body


def text_of(body: etree._Element) -> str:
    return etree.tostring(body, method="text", encoding="unicode", with_tail=False)


def causes_in(body: etree._Element, scheme: str) -> Counter[str]:
    """The letters that each cause takes out, of those that the causes before it left."""
    texts = [text_of(body)]
    for path in IN_MARKUP.values():
        for element in body.xpath(path, namespaces=TEI):
            element.clear(keep_tail=True)
        texts.append(text_of(body))
    for remove in IN_TEXT.values():
        texts.append(remove(texts[-1]))
    counts = [letters(text.split("\n"), scheme) for text in texts]
    return Counter({cause: counts[n] - counts[n + 1] for n, cause in enumerate([*IN_MARKUP, *IN_TEXT])})


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--over", type=float, default=0.05)
    arguments = parser.parse_args()

    totals: Counter[str] = Counter()
    by_cause: Counter[str] = Counter()
    for source in walk(arguments.paths):
        try:
            if isinstance(source, Skipped):
                raise Unreadable(source.name, source.reason)
            data = source.read()
            document = read_document(source.name, data)
            body = body_of(data)
        except (Unreadable, ValueError, etree.XMLSyntaxError) as error:
            print(f"NOT READ {source.name}: {error}")
            totals["not read"] += 1
            continue
        indexed = letters([passage.text for passage in document.passages], document.scheme)
        whole = letters(text_of(body).split("\n"), document.scheme)
        totals.update(files=1, indexed=indexed, body=whole)
        if abs(whole - indexed) > arguments.over * whole:
            causes = causes_in(body, document.scheme)
            causes["unexplained"] = whole - indexed - causes.total()
            totals["unexplained"] += abs(causes["unexplained"]) > arguments.over * whole
            by_cause[causes.most_common(1)[0][0]] += 1
            shares = [
                f"{cause} {count / whole:.1%}"
                for cause, count in causes.most_common()
                if 200 * abs(count) > whole
            ]
            print(f"{indexed / whole:6.1%}  {Path(source.name).name}: {', '.join(shares)}")

    print(f"{totals['files']} files read, {totals['not read']} not read")
    print(f"{totals['indexed']:,} letters indexed, of {totals['body']:,} in the bodies")
    print(
        f"{by_cause.total()} files differ by more than {arguments.over:.0%}; "
        f"by main cause: {dict(by_cause.most_common())}"
    )
    print(f"{totals['unexplained']} have more than {arguments.over:.0%} unexplained")
    return int(bool(totals["not read"] or totals["unexplained"]))


if __name__ == "__main__":
    sys.exit(main())
