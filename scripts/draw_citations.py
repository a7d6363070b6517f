"""Draw hits from a collection, and print each citation beside what the raw file has around it.

    python scripts/draw_citations.py FOLDER [--hits 200] [--seed 1] > draw.txt

A hit is a word drawn at random from all the text, so long works and passages are drawn more often. The
evidence is cut from the file's source without the readers: the last numbers before the word and the first
after it, each with its distance in lines. Whoever reads the output judges each citation.
"""

import argparse
import random
import re
from collections import Counter
from pathlib import Path

from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import SourcePassage

TAG = re.compile(r"<[^<>]*>")
LABEL = re.compile(r' (?:xml:id|n)="([^"]*\d[^"]*)"')


def without_tags(source: str) -> str:
    """An element's label stays, as in `<lg Vv_1.1>`."""

    def shortened(tag: re.Match[str]) -> str:
        labels = "=".join(LABEL.findall(tag[0]))
        return (f" <{tag[0][1:].split()[0]}:{labels}> " if labels else "") + "\n" * tag[0].count("\n")

    body = max(source.find("<body"), 0)
    return "\n" * source.count("\n", 0, body) + TAG.sub(shortened, source[body:])


def place_of(word: str, passage: SourcePassage, offset: int, text: str) -> int:
    """Where the word stands in the source. If markup or a note cuts it, where its passage begins."""
    start = len("\n".join(text.split("\n", passage.line - 1)[:-1]))
    found = text.find(word, start + offset - 1, start + 3 * offset + 2000)
    return found if found >= 0 else start


def numbers_in(text: str, start: int, end: int, hit: int) -> list[str]:
    shown = []
    for digit in re.compile(r"\d\S*(?: \d\S*)*").finditer(text, start, end):
        before = text[max(digit.start() - 14, 0) : digit.start()].rpartition("\n")[2]
        after = re.match(r"(?: ?[/|]{1,2})?\s*?\n|", text[digit.end() : digit.end() + 8])
        lines = text.count("\n", *sorted((hit, digit.start())))
        first = "^" if len(before) < 14 else ""
        shown.append(f"{first}{before.lstrip()}{digit[0][:24]}{'$' if after and after[0] else ''}({lines})")
    return shown


def evidence(text: str, hit: int, ref: str) -> str:
    """`^` and `$` are the ends of a line. A siglum that is cited but not in sight is sought further back."""
    before = (numbers_in(text, max(hit - 2000, 0), hit, hit) or numbers_in(text, 0, hit, hit))[-2:]
    after = numbers_in(text, hit, min(hit + 20_000, len(text)), hit)[:1]
    for siglum in re.findall(r"(?:^|, )(?:after )?(?!after|line|no\.)([^\W\d][^\d,]*)(?=\d)", ref):
        last = text.rfind("<pb:" if siglum == "p. " and "<pb:" in text else siglum.strip(), 0, hit)
        if last >= 0 and not any(siglum.strip()[-8:] in shown for shown in before + after):
            before[:0] = numbers_in(text, last, last + 40, hit)[:1]
    return f"{' '.join(before)} ◆ {' '.join(after)}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hits", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    rng = random.Random(arguments.seed)
    paths = sorted(arguments.folder.rglob("*.xml"))
    sizes = [len(TAG.sub("", path.read_text(encoding="utf-8").partition("<body")[2])) for path in paths]
    number = 0
    for path, hits in Counter(sorted(rng.choices(paths, sizes, k=arguments.hits))).items():
        source = path.read_text(encoding="utf-8")
        document = read_document(str(path), source.encode())
        text = without_tags(source)
        lengths = [len(passage.text) for passage in document.passages]
        for passage in rng.choices(document.passages, lengths, k=hits):
            word = rng.choice(list(re.finditer(r"[^\W\d_]+", passage.text)))
            hit = place_of(word[0], passage, word.start(), text)
            line, number = text.count("\n", 0, hit) + 1, number + 1
            print(f"{number} {path.stem[:40]} @{line} [{passage.ref}] {evidence(text, hit, passage.ref)}")


if __name__ == "__main__":
    main()
