"""Splits text as a user pastes it, and has the sandhi processor check each cut."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CLASS_NASAL, CODE_MASK, SIBILANT_VISARGA, VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.analyzers.normalise import Analysis, analyze_all
from sandhi_index.analyzers.scripts import signs
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.analyzers.scripts.typed import likeliest_reading, read_typed
from sandhi_index.errors import AmbiguousQuery, QueryError
from sandhi_index.grammar import usage
from sandhi_index.grammar.lexicon import Traits, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import outcomes
from sandhi_index.morphology.parses import Parse
from sandhi_index.query.pasted import references_in
from sandhi_index.splitting.lattice import Cut
from sandhi_index.splitting.splitter import SplitWords, packaged_splitter
from sandhi_index.splitting.vocabulary import Entry, spelling_key

UNSURE_BELOW = 0.8

UNSURE = "unsure"
NEW_HEADWORD = "headword guessed"
NO_SANDHI = "no sandhi with the next word"
NO_RULE = "no rule joins it so to the next word"

_INNER_CLUSTER = re.compile(f"(?<=[{VOWELS}])[^{VOWELS}]+(?=[{VOWELS}])")
_AS_IN_CELLS = str.maketrans("~ZV", "MHH")
_in_iast = lru_cache(maxsize=1 << 16)(render)
_traits_as_first = lru_cache(maxsize=1 << 15)(traits_as_first)
_traits_as_second = lru_cache(maxsize=1 << 15)(traits_as_second)


@dataclass(frozen=True)
class SplitWord:
    """One word of a text. Sanskrit is in IAST."""

    query: str
    """The text that was split."""
    word: str
    """As it is before sandhi."""
    headword: str
    grammar: tuple[Parse, ...]
    """The likeliest parse, and a second if that is likely too. Empty for an indeclinable."""
    start: int
    """`query[start:end]` is the word as written. A merged letter belongs to both its words."""
    end: int
    score: float
    """The estimated probability that `word` is right."""
    compound: str
    """The compound that the word is a member of, with hyphens, or empty."""
    other_reading: str
    """Where the word is unsure, the next best reading of the letters around it."""
    rules: tuple[str, ...]
    """The sūtras that join it to the next word as the text has them."""
    remarks: tuple[str, ...]


class PreparedText(NamedTuple):
    """A text as it was typed, and what was read of it. Both have the same length."""

    query: str
    text: str
    scheme: str


def split(text: str, *, scheme: str | None = None) -> list[SplitWord]:
    """Split a word, a line or a paragraph into its words, in any script, with or without spaces.

    References and punctuation are passed over. Raises `QueryError` if the text is empty or no Sanskrit.
    """
    (words,) = split_all([prepare_text(text, scheme)])
    return words


def prepare_text(query: str, scheme: str | None = None) -> PreparedText:
    """Blank out a text's references, and choose its scheme. Raises `QueryError` if it can't be split."""
    characters = list(query)
    for start, end, parts_text in references_in(query):
        characters[start:end] = ("|" * parts_text).ljust(end - start)
    text = "".join(characters)
    if not scheme and text.isascii() and text != text.lower():
        try:
            read_typed(re.sub(r"[\d@#%&$]", " ", text))
        except AmbiguousQuery:
            raise
        except QueryError:
            pass  # a pasted text may have signs that a query may not
    text, scheme = (text, resolve_scheme(scheme)) if scheme else likeliest_reading(text)
    letters = letters_of(text, scheme)
    if signs.FOREIGN in letters:
        token = next((one for one in text.split() if signs.FOREIGN in letters_of(one, scheme)), text)
        raise QueryError(
            f"{token[:60]!r} has a letter that is no Sanskrit. Leave it out, or name its scheme."
        )
    if set(letters).isdisjoint(VOWELS):
        raise QueryError("There is no word to split. Give Sanskrit text, such as tathāpi.")
    return PreparedText(query, text, scheme)


def split_all(prepared: Sequence[PreparedText]) -> Iterator[list[SplitWord]]:
    """Yield the words of each text. Much faster than one text at a time."""
    analyses: dict[int, Analysis] = {}
    for scheme in {typed.scheme for typed in prepared}:
        numbers = [n for n, typed in enumerate(prepared) if typed.scheme == scheme]
        analyses.update(zip(numbers, analyze_all([prepared[n].text for n in numbers], scheme), strict=True))
    cells = [analyses[n].cells for n in range(len(prepared))]
    words = packaged_splitter().split(cells, unsure_below=UNSURE_BELOW)
    firsts = words.passage.searchsorted(range(len(prepared) + 1)).tolist()
    for n, typed in enumerate(prepared):
        yield list(_words_of(typed, analyses[n], words, slice(firsts[n], firsts[n + 1])))


def _words_of(typed: PreparedText, analysis: Analysis, words: SplitWords, own: slice) -> Iterator[SplitWord]:
    """Yield a `SplitWord` for each word in the slice `own`, with its span, parses and sūtras."""
    columns = (words.end, words.is_member, words.is_last, words.cut, words.second_entry, words.score)
    ends, is_member, is_last, cuts, seconds, scores = (column[own].tolist() for column in columns)
    spans = list(map(analysis.span, words.start[own].tolist(), ends))
    entries = [words.entries[number] for number in words.entry[own].tolist()]
    for n, (start, end) in enumerate(spans):
        if not entries[n].is_known:
            entries[n] = _as_written(entries[n], letters_of(typed.text[start:end], typed.scheme))
    compound = ""
    for n, entry in enumerate(entries):
        if not (n and is_member[n - 1]):
            members = entries[n : is_member.index(False, n) + 1]
            compound = "-".join(_in_iast(one.word) for one in members) if is_member[n] else ""
        check = _Check()
        if not is_last[n]:
            is_assimilated = analysis.cells[ends[n] - 1] & CODE_MASK in (CLASS_NASAL, SIBILANT_VISARGA)
            check = check_cut(entry.word, entries[n + 1].word, words.cuts[cuts[n]], is_assimilated)
        others = words.other_readings.get(own.start + n)
        parses = (entry.tag.parse, *([words.entries[seconds[n]].tag.parse] if seconds[n] >= 0 else []))
        remarks = (UNSURE * (others is not None), NEW_HEADWORD * (not entry.is_known), check.remark)
        yield SplitWord(
            typed.query,
            _in_iast(entry.word),
            _in_iast(entry.headword),
            tuple(filter(any, dict.fromkeys(parses))),
            *spans[n],
            round(scores[n], 3),
            compound,
            " ".join(_in_iast(words.entries[other].word) for other in others or ()),
            check.rules,
            tuple(filter(None, remarks)),
        )


def _as_written(entry: Entry, letters: str) -> Entry:
    """Give an unknown word back the doubled consonants that the text has and folding dropped."""
    doubled = {fold(one): one for one in _INNER_CLUSTER.findall(letters) if len(fold(one)) < len(one)}
    word, headword = (
        _INNER_CLUSTER.sub(lambda cluster: doubled.get(fold(cluster[0]), cluster[0]), one)
        for one in (entry.word, entry.headword)
    )
    return entry._replace(word=word, headword=headword)


class _Check(NamedTuple):
    rules: tuple[str, ...] = ()
    remark: str = ""


def check_cut(first: str, second: str, cut: Cut, is_assimilated: bool = False) -> _Check:
    """Join two words, and return the sūtras that give the cut's letters, or a remark if none do.

    `is_assimilated` tells what folding hides: that a class nasal or a sibilant was written, and not ṃ or ḥ.
    """
    left, right = first[-max(2, len(cut.tail) + 1) :], second[: max(2, len(cut.head) + 1)]
    return _check(left, right, _traits_as_first(first), _traits_as_second(second), cut, is_assimilated)


@lru_cache(maxsize=1 << 16)
def _check(left: str, right: str, first: Traits, second: Traits, cut: Cut, is_assimilated: bool) -> _Check:
    """Return the sūtras that join two words as the text has them, or a remark on why none do."""
    before, after = spelling_key(left).removesuffix(cut.tail), fold(right).removeprefix(cut.head)
    written = fold(before + cut.written + after)
    for vedic in (False, True):
        possible = outcomes(left, right, first, second, "all", vedic=vedic)
        if joined := [at for at in possible if _folded(at.left + at.right) == written]:
            best = min(joined, key=lambda at: (is_assimilated == at.left.endswith(("M", "H")), len(at.rules)))
            return _Check(tuple(dict.fromkeys(best.rules)))
    if fold(left + right) == written or not any(cut):
        return _Check(remark=NO_SANDHI)
    for irregular in usage.irregular_junctions(left, right, first):
        if _folded(irregular.left + irregular.right) == written:
            return _Check(irregular.rules, irregular.remark)
    return _Check(remark=NO_RULE)


def _folded(letters: str) -> str:
    """Fold the processor's letters as a text's are: without avagrahas and marks, and each sign in one way."""
    return fold(re.sub("[^A-Za-z]", "", letters.translate(_AS_IN_CELLS)))
