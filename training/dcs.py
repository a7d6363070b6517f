"""Make the gold files from a download of the Digital Corpus of Sanskrit, in CoNLL-U.

    python -m training.dcs DCS_FOLDER OUTPUT_FOLDER

writes train.tsv.xz, for training, and dev.tsv.xz, eight other works for measuring.
"""

import argparse
import lzma
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from sandhi_index.errors import SandhiIndexError

DEV_WORKS = (
    *("Baudhāyanadharmasūtra", "Divyāvadāna", "Harivaṃśa", "Jaiminīyabrāhmaṇa"),
    *("Mīmāṃsāsūtrabhāṣya", "Nāṭyaśāstra", "Saundarānanda", "Viṣṇupurāṇa"),
)

_IAST = re.compile("[aāiīuūṛṝḷḹeokgṅcjñṭḍṇtdnpbmyrlvśṣshṃḥ' +]+")
_HEADER = re.compile(r"#+ *(\w+) *([:=]) *(.*)")


class GoldRow(NamedTuple):
    """A sentence. The analysis has the spaces of `text`, and + between the words of a written token."""

    work: str
    id: str
    text: str
    words: str
    lemmas: str
    tags: str
    reconstructed: str  # 1 if a program guessed the form of any word
    grammar: str


class _Analysis(NamedTuple):
    """The DCS's annotation of one word."""

    word: str
    lemma: str
    tag: str
    grammar: str
    reconstructed: bool


def rows_in(conllu: str) -> Iterator[GoldRow]:
    """Yield the sentences of one chapter that are analysed whole and written in plain IAST."""
    work = ""
    for block in re.split(r"\n\s*\n", unicodedata.normalize("NFC", conllu)):
        lines = block.splitlines()
        headers = {(found[1], found[2]): found[3].strip() for found in map(_HEADER.match, lines) if found}
        work = headers.get(("text", ":"), work)
        tokens = _tokens(line.split("\t") for line in lines if line.count("\t") == 9)
        text = " ".join(headers.get(("text", "="), "").split())
        if not tokens or len(tokens) != len(text.split()) or not all(tokens):
            continue
        words, lemmas, tags, grammar = (
            " ".join("+".join(str(word[field]) for word in token) for token in tokens) for field in range(4)
        )
        guessed = any(word.reconstructed for token in tokens for word in token)
        if all(map(_IAST.fullmatch, (text, words, lemmas))) and not (
            guessed and _has_wrong_guess(text, tokens)
        ):
            number = headers.get(("sent_id", "="), "")
            yield GoldRow(work, number, text, words, lemmas, tags, str(int(guessed)), grammar)


def _has_wrong_guess(text: str, tokens: list[list[_Analysis]]) -> bool:
    """Return whether a guessed form differs from the text in letters that sandhi can't have changed."""
    return any(word.reconstructed and word.word[1:-2] not in text for token in tokens for word in token)


def _tokens(lines: Iterable[list[str]]) -> list[list[_Analysis]]:
    """Group CoNLL-U lines into written tokens. A line numbered 2-4 is a token of the words 2, 3 and 4."""
    tokens: list[list[_Analysis]] = []
    last_inside = 0
    for number, _, lemma, tag, _, features, *_, notes in lines:
        if span := re.fullmatch(r"\d+-(\d+)", number):
            tokens.append([])
            last_inside = int(span[1])
        elif number.isdecimal():
            if int(number) > last_inside:
                tokens.append([])
            noted = dict(note.partition("=")[::2] for note in notes.split("|"))
            grammar = ".".join(feature.rpartition("=")[2] for feature in features.split("|")) or "_"
            tag += "-cpd" * ("Case=Cpd" in features)
            guessed = noted.get("UnsandhiedReconstructed") == "True"
            tokens[-1].append(_Analysis(noted.get("Unsandhied", "_"), lemma, tag, grammar, guessed))
    return tokens


def write_gold(download: Path, output: Path) -> dict[str, int]:
    """Write the train and dev files, and return each one's number of sentences.

    The dev file takes only sentences in which no program guessed a form.
    """
    chapters = sorted(download.rglob("*.conllu")) if download.is_dir() else [download]
    if not chapters:
        raise SandhiIndexError(f"{download} holds no .conllu file. Name the folder of the DCS's chapters.")
    output.mkdir(parents=True, exist_ok=True)
    counts = {"train": 0, "dev": 0}
    with ExitStack() as stack:
        files = {
            name: stack.enter_context(
                lzma.open(output / f"{name}.tsv.xz", "wt", encoding="utf-8", newline="")
            )
            for name in counts
        }
        for file in files.values():
            file.write("\t".join(GoldRow._fields) + "\n")
        for chapter in chapters:
            for row in rows_in(chapter.read_text(encoding="utf-8-sig", errors="replace")):
                name = "dev" if row.work in DEV_WORKS else "train"
                if name == "train" or row.reconstructed == "0":
                    files[name].write("\t".join(row) + "\n")
                    counts[name] += 1
    return counts


def main() -> None:
    """Convert the download that the command line names."""
    parser = argparse.ArgumentParser(prog="python -m training.dcs", description=__doc__.splitlines()[0])
    parser.add_argument("download", type=Path, help="a folder with the .conllu files, at any depth")
    parser.add_argument("output", type=Path, help="the folder to write the two gold files to")
    arguments = parser.parse_args()
    try:
        counts = write_gold(arguments.download, arguments.output)
    except (SandhiIndexError, OSError) as error:
        sys.exit(f"error: {error}")
    for name, count in counts.items():
        print(f"{arguments.output / name}.tsv.xz: {count:,} sentences")


if __name__ == "__main__":
    main()
