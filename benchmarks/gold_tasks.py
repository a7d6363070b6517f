"""What a gold sentence can be asked for, and the ways in which it can be written."""

import lzma
import random
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.errors import SandhiIndexError

_LETTER = re.compile("ai|au|[kgcjṭḍtdpb]h|.")
_WORD = re.compile("[aāiīuūṛṝḷeokgṅcjñṭḍṇtdnpbmyrlvśṣshṃḥ]+")
_CLASS_NASAL = re.compile(r"ṅ(?=[kg])|ñ(?=[cj])|ṇ(?=[ṭḍ])|n(?=[td])|m(?=[pb])")
_LEAST_SENTENCES = 3


class Analysed(NamedTuple):
    """A sentence as written, and its words, lemmas and tags, with + between those of one written token."""

    text: str
    words: str
    lemmas: str
    tags: str


class Unit(NamedTuple):
    """Something that a sentence holds."""

    typed: str
    key: object  # equal for all that count as the same
    drawn: bool  # whether it makes a query


class Task(NamedTuple):
    syntax: str
    units: Callable[[Analysed], Iterator[Unit]]


def read_gold(path: Path) -> list[Analysed]:
    try:
        data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        header, *rows = (line.split("\t") for line in data.decode("utf-8-sig").splitlines() if line)
        columns = [header.index(name) for name in Analysed._fields]
        return [Analysed(*(row[column] for column in columns)) for row in rows]
    except (ValueError, IndexError, lzma.LZMAError):
        raise SandhiIndexError(f"{path} is no gold file. Make one with: python -m training.dcs") from None


def guessed(text: str, scheme: str) -> Analysed:
    """Good enough to draw queries from where there is no gold: a written word in -aḥ is taken for a noun."""
    words = list(filter(_WORD.fullmatch, transcribe(text, scheme, "iast")[0].lower().split()))
    lemmas = " ".join(word.removesuffix("ḥ") for word in words)
    tags = " ".join("NOUN" if word.endswith("aḥ") else "X" for word in words)
    return Analysed(" ".join(words), " ".join(words), lemmas, tags)


@cache
def _key(word: str) -> str:
    """One spelling for the gold's spellings of a word: tatas and tataḥ, karmma and karma."""
    word = _CLASS_NASAL.sub("ṃ", re.sub(r"r(.)\1", r"r\1", word))
    return word[:-1] + {"ṃ": "m", "s": "ḥ", "r": "ḥ", "d": "t"}.get(word[-1:], word[-1:])


def bare(text: str) -> str:
    return unicodedata.normalize("NFD", text).encode("ascii", "ignore").decode()


def _has_letters(word: str, count: int) -> bool:
    return len(word) >= 2 * count or len(_LETTER.findall(word)) >= count


def _split(column: str) -> list[str]:
    return re.split("[ +]", column)


def _words(sentence: Analysed) -> Iterator[Unit]:
    return (Unit(word, _key(word), _has_letters(word, 4)) for word in _split(sentence.words))


def _bare_words(sentence: Analysed) -> Iterator[Unit]:
    for word in _split(sentence.words):
        yield Unit(bare(word), bare(_key(word)), _has_letters(word, 5) and not word.isascii())


def _pairs(sentence: Analysed) -> Iterator[Unit]:
    for pair in pairwise(_split(sentence.words)):
        yield Unit(" ".join(pair), tuple(map(_key, pair)), all(_has_letters(word, 2) for word in pair))


def _copied(sentence: Analysed) -> Iterator[Unit]:
    """Two to five words. They make a query as whole written tokens whose outer letters are unchanged."""
    tokens, inside = sentence.text.split(), [token.split("+") for token in sentence.words.split()]
    keys = [_key(word) for token in inside for word in token]
    for size in range(2, 6):
        yield from (Unit("", tuple(keys[n : n + size]), False) for n in range(len(keys) - size + 1))
    for first in range(len(tokens)):
        for end in range(first + 1, min(first + 3, len(tokens)) + 1):
            typed, run = " ".join(tokens[first:end]), [word for token in inside[first:end] for word in token]
            if 2 <= len(run) <= 5 and typed[:2] == run[0][:2] and typed[-2:] == run[-1][-2:]:
                yield Unit(typed, tuple(map(_key, run)), _has_letters(typed, 8) and typed != " ".join(run))


def _lemmas(*tags: str) -> Callable[[Analysed], Iterator[Unit]]:
    def units(sentence: Analysed) -> Iterator[Unit]:
        for lemma, tag in zip(_split(sentence.lemmas), _split(sentence.tags), strict=False):
            # A verb in -y is a causative or a denominative, and no root.
            fits = not lemma.endswith("y") if "VERB" in tags else _has_letters(lemma, 4)
            yield Unit(lemma, lemma, tag.startswith(tags) and fits)

    return units


TASKS = {
    "word": Task("{}", _words),
    "phrase": Task('"{}"', _pairs),
    "copied": Task('"{}"', _copied),
    "stem": Task("stem:{}", _lemmas("NOUN")),
    "lemma": Task("lemma:{}", _lemmas("NOUN", "ADJ")),
    "verb": Task("lemma:{}", _lemmas("VERB")),
    "loose": Task("loose:{}", _bare_words),
}


def _devanagari(text: str) -> str:
    # A hiatus must not be read as ai or au once the space is gone, so the spaces go last.
    written = transcribe(text, "iast", "devanagari")[0]
    vowels = dict(zip("अआइईउऊऋॠऌॡएऐओऔ", ["", *"ािीुूृॄॢॣेैोौ"], strict=True))
    joined = re.sub(f"् ([{''.join(vowels)}])", lambda found: vowels[found[1]], written)
    return joined.replace("् ", "्").replace(" ऽ", "ऽ")


WRITINGS: dict[str, Callable[[Analysed], str]] = {
    "spaced": lambda sentence: sentence.text,
    "printed": lambda sentence: _devanagari(sentence.text),
    "continuous": lambda sentence: _devanagari(sentence.text).replace(" ", ""),
    "analysed": lambda sentence: sentence.words.replace("+", "-"),
}


def drawn(sentences: Sequence[Analysed], task: str, count: int, seed: int) -> dict[str, set[int]]:
    """Up to `count` queries, drawn evenly from those that occur thrice, each with its sentences."""
    holders, keys, seen = defaultdict[object, set[int]](set), {}, Counter[str]()
    for number, sentence in enumerate(sentences):
        for unit in dict.fromkeys(TASKS[task].units(sentence)):
            holders[unit.key].add(number)
            if unit.drawn:
                keys[unit.typed] = unit.key
                seen[unit.typed] += 1
    population = sorted(typed for typed, times in seen.items() if times >= _LEAST_SENTENCES)
    sample = random.Random(seed).sample(population, min(count, len(population)))
    return {typed: holders[keys[typed]] for typed in sample}
