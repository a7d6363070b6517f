"""A gold file, as letters to search and words with their places among them."""

import lzma
import random
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, GAP_SHIFT, IS_VOWEL, KEY, Cells, Gap
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.kernel.letters import Letters
from training.alignment import Ints, align

FOLDS = 16
BLOCK = 34_000
"""Sentences in a block: about one library, in which a word is common or rare."""
WRITINGS = ("spaced", "printed", "continuous", "hyphenated")

_COLUMNS = ("work", "text", "words", "lemmas", "tags", "reconstructed")
_IAST = (
    "a ā i ī u ū ṛ ṝ ḷ ḹ e ai o au k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m "
    "y r l v ś ṣ s h ṃ ḥ"
)
_SLP1 = dict(zip(_IAST.split(), CODE, strict=True))
_LETTER = re.compile("ai|au|[kgcjṭḍtdpb]h|.")


class Sentence(NamedTuple):
    """A row of a gold file, with the columns that training needs."""

    work: str
    text: str
    words: str
    lemmas: str
    tags: str
    reconstructed: str


@dataclass(frozen=True, eq=False)
class Gold:
    """Token n is `spellings[word[n]]`, of the lemma `spellings[lemma[n]]`, at `cells[start[n] : end[n]]`."""

    letters: Letters
    spellings: list[str]
    word: Ints
    lemma: Ints
    is_noun: NDArray[np.bool_]
    start: Ints
    end: Ints
    passage: Ints
    work: Ints
    fold: Ints
    """For each passage, as are `work` and `block`. A work lies in one fold."""
    block: Ints
    reconstructed: NDArray[np.bool_]
    analysed: NDArray[np.bool_]
    """Whether a passage has its sandhi undone."""

    def written(self, writing: str) -> Cells:
        """Return the cells with the spaces of one of the `WRITINGS`. An analysed passage keeps its own."""
        cells = self.letters.cells.copy()
        spaces = np.flatnonzero(cells >> GAP_SHIFT == Gap.SPACE)
        spaces = spaces[~self.analysed[self.passage_at(spaces)]]
        if writing == "printed":
            before = cells[spaces - 1]
            spaces = spaces[
                ~IS_VOWEL[before] & (before & CODE_MASK != CODE["M"]) & (before & CODE_MASK != CODE["H"])
            ]
        if writing in ("printed", "continuous"):
            cells[spaces] &= CODE_MASK
        if writing == "hyphenated":
            seams = self.start[1:][self.start[1:] == self.end[:-1]]
            cells[seams[cells[seams] >> GAP_SHIFT == Gap.NONE]] |= Gap.SPACE << GAP_SHIFT
        return cells

    def passage_at(self, places: Ints) -> Ints:
        """Return the passage that holds each position."""
        return self.letters.starts.searchsorted(places.astype(np.uint32), "right") - 1


def read_sentences(path: Path) -> list[Sentence]:
    """Return the sentences of a gold file."""
    return [Sentence(*row) for row in read_columns(path, _COLUMNS)]


def read_columns(path: Path, names: Sequence[str]) -> list[list[str]]:
    """Return the named columns of each row of a gold file. Raise SandhiIndexError if it is unreadable."""
    try:
        data = path.read_bytes()
        text = (lzma.decompress(data) if path.suffix == ".xz" else data).decode("utf-8-sig")
        header, *lines = text.splitlines()
        columns = [header.split("\t").index(name) for name in names]
        rows = (line.split("\t") for line in lines if line)
        first, *rest = ([row[column] for column in columns] for row in rows)
        return [first, *rest]
    except OSError as error:
        raise SandhiIndexError(f"{path} can't be read: {error.strerror}. Check the path.") from error
    except (ValueError, IndexError, lzma.LZMAError) as error:
        raise SandhiIndexError(
            f"{path} is no gold file. Give UTF-8 text with the tab-separated columns {', '.join(names)}."
        ) from error


def assign_folds(sentences: Sequence[Sentence]) -> dict[str, int]:
    """Return each work's fold. The largest work goes first, each to the fold that has least so far."""
    sizes, folds = [0] * FOLDS, {}
    counts = Counter(sentence.work for sentence in sentences)
    for work in sorted(counts, key=lambda work: (-counts[work], zlib.crc32(work.encode()))):
        folds[work] = sizes.index(min(sizes))
        sizes[folds[work]] += counts[work]
    return folds


def align_gold(sentences: Sequence[Sentence], *, run_on: float = 0, analysed: float = 0) -> Gold:
    """Align the sentences. A share `run_on` of them runs on into the next, as where a text has no daṇḍas.

    A share `analysed` of the passages is written with its sandhi undone.
    """
    folds = assign_folds(sentences)
    passages = _run_together(sorted(sentences, key=lambda sentence: folds[sentence.work]), run_on)
    numbers: dict[str, int] = {}

    def numbered(column: Iterable[str]) -> Ints:
        return np.array([numbers.setdefault(word, len(numbers)) for word in _split(column)], np.int64)

    word = numbered(passage.words for passage in passages)
    lemma = numbered(passage.lemmas for passage in passages)
    is_noun = np.array([tag.startswith("NOUN") for tag in _split(passage.tags for passage in passages)])
    counts = [len(_split([passage.words])) for passage in passages]
    if not len(word) == len(lemma) == len(is_noun):
        raise SandhiIndexError(
            "the gold's words, lemmas and tags differ in number. Give each word all three."
        )

    chance = random.Random(1)
    is_analysed = np.array([chance.random() < analysed for _ in passages])
    texts = [
        _without_sandhi(one, chance) if undo else one.text
        for one, undo in zip(passages, is_analysed, strict=True)
    ]
    chunks = (texts[first : first + BLOCK] for first in range(0, len(texts), BLOCK))
    letters = Letters.of((cells for chunk in chunks for cells in cells_of_all(chunk)), indexed=True)
    typed = cells_of_all(list(numbers))
    spelt = KEY[np.frombuffer(b"".join([typed[number] for number in word.tolist()]), np.uint8)]
    offsets = np.concatenate([[0], np.array([len(cells) for cells in typed])[word].cumsum()])
    start, end = align(
        letters.cells.copy(), letters.starts.astype(np.int64), spelt, offsets, np.cumsum([0, *counts])
    )

    passage_folds = np.array([folds[passage.work] for passage in passages])
    return Gold(
        letters,
        [in_slp1(spelling) for spelling in numbers],
        word,
        lemma,
        is_noun,
        start,
        end,
        np.arange(len(passages)).repeat(counts),
        np.unique([passage.work for passage in passages], return_inverse=True)[1],
        passage_folds,
        _blocks(passage_folds),
        np.array([passage.reconstructed == "1" for passage in passages]),
        is_analysed,
    )


def _without_sandhi(sentence: Sentence, chance: random.Random) -> str:
    """Return a sentence as an editor prints it who undoes sandhi, with a final ḥ as ḥ, s or a colon."""
    (final,) = chance.choices("ḥs:", (70, 25, 5))
    return re.sub(r"ḥ\b", final, sentence.words.replace("+", "-"))


def _split(column: Iterable[str]) -> list[str]:
    """Return the words of some rows of a column, which spaces and + separate."""
    return " ".join(column).replace("+", " ").split(" ")


def in_slp1(word: str) -> str:
    """Return an IAST word in SLP1, or "" if it has something that is no letter."""
    letters = [_SLP1.get(letter, "") for letter in _LETTER.findall(word)]
    return "".join(letters) if all(letters) else ""


def _run_together(sentences: Sequence[Sentence], share: float) -> list[Sentence]:
    """Join a share of the sentences to the one before them in the same work."""
    chance = random.Random(0)
    passages: list[Sentence] = []
    for sentence in sentences:
        if passages and passages[-1].work == sentence.work and chance.random() < share:
            joined = [
                f"{one} {other}" for one, other in zip(passages.pop()[1:-1], sentence[1:-1], strict=True)
            ]
            sentence = Sentence._make([sentence.work, *joined, sentence.reconstructed])
        passages.append(sentence)
    return passages


def _blocks(folds: Ints) -> Ints:
    """Return each passage's block, cutting each fold into blocks of about `BLOCK` passages."""
    blocks: list[Ints] = []
    first = 0
    for size in np.bincount(folds).tolist():
        count = max(1, round(size / BLOCK))
        blocks.append(first + np.arange(size) * count // max(size, 1))
        first += count
    return np.concatenate(blocks)
