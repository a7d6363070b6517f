"""The queries: words, phrases, stems and bare spellings, drawn evenly from those that occur three times."""

import lzma
import random
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from sandhi_index.analyzers.scripts.output import transcribe

SYNTAX = {"word": "{}", "phrase": '"{}"', "stem": "stem:{}", "loose": "loose:{}"}

_LETTER = re.compile("ai|au|[kgcjṭḍtdpb]h|.")
_WORD = re.compile("[aāiīuūṛṝḷeokgṅcjñṭḍṇtdnpbmyrlvśṣshṃḥ]+")


@dataclass(frozen=True)
class Sentence:
    words: Sequence[str]
    stems: Sequence[str]  # of its nouns


def gold_sentences(path: Path) -> Iterator[Sentence]:
    """From a TSV file whose `words`, `lemmas` and `tags` are parted by spaces and plus signs."""
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    header, *lines = data.decode().splitlines()
    for line in lines:
        row = dict(zip(header.split("\t"), line.split("\t"), strict=False))
        words, lemmas, tags = (re.split("[ +]", row[column]) for column in ("words", "lemmas", "tags"))
        yield Sentence(
            words, [lemma for lemma, tag in zip(lemmas, tags, strict=False) if tag.startswith("NOUN")]
        )


def corpus_sentences(passages: Iterable[tuple[str, str]]) -> Iterator[Sentence]:
    """From texts and their schemes. The written words stand in for words, and those in -aḥ give the stems."""
    for text, scheme in passages:
        words = [
            word for word in transcribe(text, scheme, "iast")[0].lower().split() if _WORD.fullmatch(word)
        ]
        yield Sentence(words, [word[:-1] for word in words if word.endswith("aḥ")])


def draw(sentences: Sequence[Sentence], kind: str, count: int, seed: int) -> list[str]:
    """Up to `count` different ones, as a person would type them."""
    seen = Counter(typed for sentence in sentences for typed in set(_candidates(sentence, kind)))
    population = sorted(typed for typed, times in seen.items() if times >= 3)
    return random.Random(seed).sample(population, min(count, len(population)))


def _candidates(sentence: Sentence, kind: str) -> list[str]:
    words = sentence.words
    if kind == "phrase":
        return [f"{a} {b}" for a, b in pairwise(words) if _has_letters(a, 2) and _has_letters(b, 2)]
    if kind == "loose":
        return [_bare(word) for word in words if _has_letters(word, 5) and not word.isascii()]
    return [word for word in (sentence.stems if kind == "stem" else words) if _has_letters(word, 4)]


def _has_letters(word: str, count: int) -> bool:
    return len(word) >= 2 * count or len(_LETTER.findall(word)) >= count


def _bare(word: str) -> str:
    return unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()
