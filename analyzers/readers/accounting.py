"""Accounts for a file's Sanskrit: every word of it is indexed, or was left out for a named reason.

The file's words are taken from it by a few patterns that know no format, so the count doesn't share a
reader's blind spots. Words are compared as numbers, with numpy. Only those that are missing are looked at.
"""

import html
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.language import INDIAN, is_modern
from sandhi_index.analyzers.scripts.signs import BLOCK, FOREIGN, CharacterTable, sign_of

# A file's text, without a reader.


# Most tags are too short to hold a word that counts, and taking them out would cost more than all the rest.
_TAG = re.compile(
    r"<(?=[^>]{4})(?:!--.{0,20000}?-->|(script|style).{0,200000}?</\1>|[/?]?[A-Za-z][^<>]{3,}>)", re.S
)
_SHORT_TAG = re.compile(r"</?[A-Za-z][^<>]{0,2}>")
_ENTITY = re.compile(r"&#?\w{1,8};")
# `re` finds a pattern that starts with plain characters ten times faster than one that starts with a group.
_ESCAPES = re.compile(r"\\u[0-9a-fA-F]{4}(?:\\u[0-9a-fA-F]{4})*")
_FIELD_NAME = re.compile(r'"[^"\n]{1,80}" ?:')
_COMMAND = re.compile(
    r"""\\(?:(?:begin|end)\{\w*|[nrt](?![a-z]{2,20}[{\[\\])|[=.'~"^`]\{?\\?\w|[bcd][{ ]\w|[A-Za-z]+)"""
)
_from_entity = lru_cache(maxsize=256)(html.unescape)
_TEXT_MEMBER = re.compile(r"word/document\.xml|.*\.x?html?")
_WITHIN_A_PARAGRAPH = re.compile(r"<(?!/w:p>|w:(?:br|tab)\b)/?w:[^<>]*>")


def without_markup(text: str, *, keep_lines: bool = False) -> str:
    """Return a text with a space for whatever looks like a tag, a command or the name of a field."""

    def blank(found: re.Match[str]) -> str:
        return " " + "\n" * found[0].count("\n")

    return _unescaped(_TAG.sub(blank if keep_lines else " ", text) if "<" in text else text)


def _unescaped(text: str) -> str:
    """Return a text with the characters for its entities and escapes, and without commands and keys."""
    if "&" in text:
        text = _ENTITY.sub(lambda entity: _from_entity(entity[0]), text)
    if text[:100].lstrip().startswith(("{", "[")):
        text = _FIELD_NAME.sub(" ", text)
    if "\\" in text:
        text = _COMMAND.sub(" ", _ESCAPES.sub(_from_escapes, text))
    return text


def _from_escapes(escapes: re.Match[str]) -> str:
    """Return the characters of a run of JSON's escapes."""
    return bytes.fromhex(escapes[0].replace("\\u", "")).decode("utf-16-be", "replace")


def zipped_text(data: bytes) -> str:
    """Return the markup of a Word file's body or an EPUB's pages, with a line for each Word paragraph."""
    members, budget = [], limits.FILE_SIZE
    # The reader has reported whatever is wrong with the archive.
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in filter(_TEXT_MEMBER.fullmatch, archive.namelist()):
            with archive.open(name) as member:
                members.append(member.read(max(budget, 0)).decode("utf-8", "replace"))
            budget -= len(members[-1])
    text = "\n".join(members)
    if "</w:p>" in text:
        text = _WITHIN_A_PARAGRAPH.sub("", text.replace("\n", " ")).replace("</w:p>", "\n")
    return text


# Words as numbers.


_NO_LETTER, UNKNOWN_SYMBOL, _FIRST_LETTER, UNKNOWN_LETTER = 1, 2, 3, 255
_KNOWN_SYMBOLS = "°¬¦´¨×†‡√⏑⏓⏒∪ʼʻʾʹˮ꞉²³⁴₂₃₄ʰʱ"
_KNOWN_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030d\u030e\u0310"
_KNOWN_MARKS += "\u0323\u0325\u0327\u032e\u0331\u0332"
_SHORTEST_WORD = 4
_LOW_BYTES = np.array([(1 << 8 * length) - 1 for length in range(9)], dtype=np.uint64)
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], dtype=np.uint64)
_LONGEST_WORD = 0xFFF
_LENGTH_MASK = np.uint64(_LONGEST_WORD)


def _code_of(character: str) -> int:
    """Return a byte for a letter, the same for both its cases, or say what else the character is."""
    category, parts = unicodedata.category(character), unicodedata.normalize("NFD", character)
    if character in _KNOWN_SYMBOLS or (character.isascii() and not character.isalpha()):
        return _NO_LETTER
    if category[0] == "S" or category in ("Lm", "Co", "Cn", "Cc", "No"):
        return UNKNOWN_SYMBOL
    if category[0] not in "LM" and category != "Cf":
        return _NO_LETTER
    has_unknown_mark = any("\u0300" <= part <= "\u036f" and part not in _KNOWN_MARKS for part in parts)
    if has_unknown_mark or (not character.isascii() and sign_of(character) == FOREIGN):
        return UNKNOWN_LETTER
    return _FIRST_LETTER + ord(character.lower()[0]) % 251


CODES = CharacterTable(_code_of)


def _keys_in(codes: bytes) -> tuple[NDArray[np.intp], NDArray[np.uint64]]:
    """Return the offset and the key of each word that is long enough to count."""
    padded = b"\1" + codes + bytes(8)
    is_letter = np.frombuffer(padded, np.uint8) >= _FIRST_LETTER
    edges = (is_letter[1:] != is_letter[:-1]).nonzero()[0]
    starts, lengths = edges[::2], edges[1::2] - edges[::2]
    chosen = (lengths >= _SHORTEST_WORD).nonzero()[0]
    starts, lengths = starts.take(chosen), lengths.take(chosen)
    # A word is known by its first eight letters, its last eight and its length.
    eights = np.ndarray((len(codes) + 1,), dtype="<u8", buffer=padded, offset=1, strides=(1,))
    short = np.minimum(lengths, 8)
    mask = _LOW_BYTES.take(short)
    keys = (eights[starts] & mask) * _MIXERS[0]
    keys ^= keys >> np.uint64(29)
    keys += (eights[starts + lengths - short] & mask) * _MIXERS[1]
    keys *= _MIXERS[2]
    return starts, keys & ~_LENGTH_MASK | np.minimum(lengths, _LONGEST_WORD).astype(np.uint64)


def _lengths_of(keys: NDArray[np.uint64]) -> NDArray[np.intp]:
    return (keys & _LENGTH_MASK).view(np.int64)


class Words:
    """The words of a text. Each of four letters or more has a key, whose lowest bits are its length."""

    def __init__(self, text: str) -> None:
        self.text = text
        codes = CODES.translate(text)
        self.has_unknown = UNKNOWN_SYMBOL in codes or UNKNOWN_LETTER in codes
        self.letters = 0
        starts, keys, at = [np.empty(0, np.int32)], [np.empty(0, np.uint64)], 0
        while at < len(codes):  # in blocks, which stay in the cache
            end = codes.find(_NO_LETTER, at + 4 * BLOCK) + 1 or len(codes)
            offsets, found = _keys_in(codes[at:end])
            starts.append((offsets + at).astype(np.int32))
            keys.append(found)
            self.letters += int(_lengths_of(found).sum())
            at = end
        self.starts, self.keys = np.concatenate(starts), np.concatenate(keys)

    @cached_property
    def tally(self) -> "Tally":
        keys = np.sort(self.keys)
        is_first = np.ones(len(keys) + 1, np.bool_)
        np.not_equal(keys[1:], keys[:-1], out=is_first[1:-1])
        edges = is_first.nonzero()[0]
        return Tally(keys.take(edges[:-1]), edges[1:] - edges[:-1])

    def word(self, at: int) -> str:
        """Return the word with this index."""
        start = self.starts.item(at)
        return self.text[start : start + (self.keys.item(at) & _LONGEST_WORD)]

    def places_of(self, keys: NDArray[np.uint64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the index of each word that has one of these sorted keys, and the index of that key."""
        # A table of the keys' first bits spares most words the binary search.
        shift, may_be = np.uint64(48), np.zeros(1 << 16, np.bool_)
        may_be[(keys >> shift).view(np.int64)] = True
        places = may_be.take((self.keys >> shift).view(np.int64)).nonzero()[0]
        ranks = keys.searchsorted(self.keys[places]).clip(max=len(keys) - 1)
        found = keys[ranks] == self.keys[places]
        return places[found], ranks[found]


class Tally(NamedTuple):
    """The distinct keys of some words, in order, and how often each stands."""

    keys: NDArray[np.uint64]
    counts: NDArray[np.intp]

    @property
    def lengths(self) -> NDArray[np.intp]:
        return _lengths_of(self.keys)

    def beyond(self, other: "Tally") -> "Tally":
        """Return the words that stand more often here than in another tally, with the difference."""
        if not len(other.keys):
            return self
        ranks = other.keys.searchsorted(self.keys).clip(max=len(other.keys) - 1)
        counts = self.counts - other.counts.take(ranks) * (other.keys.take(ranks) == self.keys)
        more = (counts > 0).nonzero()[0]
        return Tally(self.keys[more], counts[more])


# The account.


_TOLERATED = 90
"""Letters that may go missing without a warning: a line or two. Those of short words are not counted."""
_MOST_JUDGED = 120
_CONTEXT = 60
_ENGLISH = re.compile(r"\b(?:the|of|and|by|from|for|with|is|in|to|der|und|des)\b", re.I)
_LINK = re.compile(r"<a\s[^<>]*>[^<>]*</a>")
"""Menus and tables of contents may outweigh a short text, but they are links."""
_CONTROL = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\ufffe]")
_LATIN = re.compile("[A-Za-zÀ-ɏḀ-ỿ]")
# A reference may have a second word, or a mark such as "p." or "§", before its number.
_BEFORE_A_NUMBER = re.compile(
    r"[^\s\d/|।॥]{0,20}[ .,:(]{0,3}(?:(?:[A-ZĀŚṚ][^\s\d]{0,20}|[a-z]{1,3}\.|[§#=]) ?){0,2}(?:\d|[IVX]+\b)"
)
_BRACKETED_REFERENCE = re.compile(r"[\[(](?=[^\[\]()\n]{0,60}\d)[^\[\]()\n|/।॥]{1,80}[\])]")


class Loss(NamedTuple):
    """Sanskrit that is neither indexed nor left out for a reason."""

    letters: int
    """An estimate, if many words are missing."""
    piece: str
    line: int
    """Where the piece is, in lines of the text that was accounted for."""


def looks_like_sanskrit(line: str) -> bool:
    """Return whether a line is in an Indian script and no Hindi, or is as rich in a as Sanskrit is."""
    latin = len(_LATIN.findall(line))
    if 3 * len(INDIAN.findall(line)) > latin or max(line, default="") > "\U00011000":
        return not is_modern(line)
    return 0 < latin <= 6 * sum(map(line.count, "aAāáâ")) and len(_ENGLISH.findall(line)) < 2


class Account:
    """A file's words, against those that were indexed and those that were left out for a reason."""

    def __init__(self, source: str, indexed: Words, left_out: LeftOut) -> None:
        self._marked_up, self._indexed, self._left_out = source, indexed, left_out
        self._source = Words(without_markup(source))
        texts = (text for omission in left_out.values() for text in omission.texts)
        self._named = Words(_unescaped("\n".join(texts)))

    def loss(self, *, rebuilds_letters: bool = False) -> Loss | None:
        """Return what is missing, if that is more than a line or two, or a large part of a short text.

        A reader that `rebuilds_letters` puts accents on them and vowel signs in order, so those are ignored.
        """
        missing = self._source.tally.beyond(self._indexed.tally).beyond(self._named.tally)
        if not self._judge(missing, rebuilds_letters):
            return None
        # A word of a reference, as in [Gītā 2.37], may also be one of the text. Finding those is slow.
        references = Words(" ".join(_BRACKETED_REFERENCE.findall(self._source.text)))
        found = self._judge(missing.beyond(references.tally), rebuilds_letters)
        return found and self._locate(*found)

    def repeated_letters(self) -> int:
        """Return how many more letters were indexed than the file has, if that is more than a few."""
        extra = self._indexed.letters - self._source.letters
        if extra <= max(_TOLERATED, self._source.letters // 10):
            return 0
        # Markup that hides letters from the count also gives words that the file doesn't seem to have.
        indexed, source = self._indexed.tally, self._source.tally
        more = indexed.beyond(source)
        known = np.isin(more.keys, source.keys)
        return extra if 2 * (more.lengths[known] @ more.counts[known]) > extra else 0

    def doubtful_reasons(self) -> Iterator[tuple[str, str]]:
        """Yield each doubtful reason that covers more Sanskrit than was indexed, with a piece of that."""
        enough = len(self._indexed.text) + 10 * _TOLERATED
        for reason, omission in self._left_out.items():
            if sum(map(len, omission.doubtful_texts)) > enough:
                text = without_markup(_LINK.sub(" ", "\n".join(omission.doubtful_texts)))
                step = max(len(text) // 100, 2 * _CONTEXT)
                pieces = [
                    " ".join(_SHORT_TAG.sub(" ", text[at : at + 2 * _CONTEXT]).split())
                    for at in range(0, len(text), step)
                ]
                sanskrit = list(filter(looks_like_sanskrit, pieces))
                if (
                    sum(map(len, sanskrit)) * step // (2 * _CONTEXT)
                    > len(self._indexed.text) + 10 * _TOLERATED
                ):
                    yield reason, sanskrit[len(sanskrit) // 2].partition(" ")[2]

    def _judge(self, missing: Tally, rebuilt: bool) -> tuple[int, int] | None:
        """Return how many missing letters are lost Sanskrit, and the index of a lost word, unless few are."""
        source = self._source
        tolerated = min(_TOLERATED, max(self._indexed.letters // 3, 30))
        if missing.lengths @ missing.counts <= tolerated:
            return None
        step = -(-len(missing.keys) // _MOST_JUDGED)
        lost = [
            (len(source.word(at)) * count, score, at)
            for at, count, score in self._likeliest_places(missing, step)
            if self._is_text(at, count) and not self._is_part_of_another(source.word(at), rebuilt)
        ]
        letters = step * sum(letters for letters, _, _ in lost)
        if letters <= tolerated or (step > 1 and len(lost) < 3):
            return None
        return letters, max(lost, key=lambda word: word[1])[2]

    def _likeliest_places(self, missing: Tally, step: int) -> Iterator[tuple[int, int, float]]:
        """Yield, for every `step`th missing word, its index, how often it is missing, and a score.

        A word may stand many times and be missing once. That is where its neighbours are missing too.
        """
        places, ranks = self._source.places_of(missing.keys)
        shares = np.zeros(len(self._source.keys) + 4)
        sizes = np.bincount(ranks)
        shares[places + 2] = (missing.counts / sizes)[ranks]
        scores = sum((shares[places + offset] for offset in range(1, 5)), shares[places])
        order = np.lexsort((-scores, ranks))
        # Of the places of a word that is mostly missing, such as a siglum, the middle one is typical.
        is_common = (missing.counts > 2) & (2 * missing.counts > sizes)
        best = order[np.cumsum(sizes) - sizes + is_common * (sizes // 2)][::step]
        yield from zip(
            places[best].tolist(), missing.counts[::step].tolist(), scores[best].tolist(), strict=True
        )

    def _is_text(self, at: int, count: int) -> bool:
        """Return whether a missing word stands among Sanskrit, and is no siglum, pāda letter or address."""
        text, start = self._source.text, int(self._source.starts[at])
        end = start + len(self._source.word(at))
        before = _SHORT_TAG.sub(" ", text[max(start - _CONTEXT, 0) : start].rpartition("\n")[2])
        word, after = text[start:end], _SHORT_TAG.sub(" ", text[end : end + _CONTEXT].partition("\n")[0])
        if count > 4 and word[0].isupper():  # a siglum or a label, wherever it stands
            return False
        is_label = count > 2 or not (word.islower() or INDIAN.match(word)) or after.startswith("_")
        if (is_label and _BEFORE_A_NUMBER.match(after)) or (before[-1:].isdigit() and word.isascii()):
            return False
        return "://" not in before.rpartition(" ")[2] + after[:3] and looks_like_sanskrit(
            before + word + after
        )

    def _is_part_of_another(self, word: str, rebuilt: bool) -> bool:
        """Return whether the reader joined a word to another, as around a tag or a hyphen, or cut it up."""
        if not rebuilt:
            return _comparable(word) in self._surplus
        # Such a file has no sure words to count, and a PDF may give a letter twice.
        letters = _bare(word)
        most = 2 * len(letters) // 3
        return letters[:most] in self._bare_letters or letters[-most:] in self._bare_letters

    @cached_property
    def _surplus(self) -> str:
        """The letters of the words that were indexed or named, but which the file doesn't have as such."""
        found: list[str] = []
        for words in (self._indexed, self._named):
            if len(keys := words.tally.beyond(self._source.tally).keys):
                places = words.places_of(keys)[0]
                spans = zip(
                    words.starts[places].tolist(), _lengths_of(words.keys[places]).tolist(), strict=True
                )
                found += [words.text[start : start + length] for start, length in spans]
        return _comparable("".join(found))

    @cached_property
    def _bare_letters(self) -> str:
        return _bare(self._indexed.text + self._named.text)

    def _locate(self, letters: int, at: int) -> Loss:
        """Return a loss with the piece of text that starts at a word, and its line."""
        start = int(self._source.starts[at])
        piece = _SHORT_TAG.sub(" ", self._source.text[start : start + _CONTEXT].partition("\n")[0])
        # Taking out the markup took some line breaks with it, and nothing else differs.
        lined = Words(without_markup(self._marked_up, keep_lines=True))
        return Loss(
            letters,
            " ".join(_CONTROL.sub("", piece).split()),
            lined.text.count("\n", 0, int(lined.starts[at])) + 1,
        )


_INVISIBLE = re.compile("[\xad\u200b-\u200f\u2060\ufeff]")


def _comparable(letters: str) -> str:
    """Return letters in one case and one Unicode form."""
    return unicodedata.normalize("NFKD", _INVISIBLE.sub("", letters).lower())


def _bare(text: str) -> str:
    """Return a text's letters without their marks and vowel signs."""
    return "".join(filter(str.isalpha, _comparable(text))).replace("ı", "i")
