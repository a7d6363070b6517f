"""Which works a typed name means: a title in any spelling, a siglum, or an author."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import compress, count
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.catalogue.works import Work
from sandhi_index.query.filters import COMMENTARY

# Both the catalogue's name and the typed one pass through these, so a row needs only to be consistent.
_SPELLINGS = (
    ("sh|z", "s"),  # Shiva, ziva
    ("c+h*", "c"),  # Charaka, Chhandogya
    ("w", "v"),  # Saraswati
    ("x", "ks"),  # Laxmi
    ("ee", "i"),  # Geeta
    ("oo", "u"),  # Sootra
    (r"([aiu])\1+", r"\1"),  # Kaalidaasa
    ("(?<![aeiou])ri", "r"),  # Krishna, Rigveda
    ("m(?![aeiou]|$)", "n"),  # Śaṃkara, Sankara
)
# These follow `_SPELLINGS`, and suit only a whole name: they change its end, and the seams of its words.
_VARIANTS = (
    ("[ao]u", "o"),  # Chandogya Upanishad, Soundarya
    ("ai", "e"),  # Maha Ishvara
    ("i(?=[aeou])", "y"),  # Kaushitaki Upanishad
    ("[dt]h?", "t"),  # Bhagavat Geetha
    ("t(?=[cj])", ""),  # Brihat Jataka
    ("(?<![aeiou])ru", "r"),  # Smruti
    (r"(.)\1+", r"\1"),  # Vartika
    ("(?<=..[aeiou])[hms]$|(?<=..i)n$", ""),  # Manusmṛtiḥ, Raghuvaṃśam, Daṇḍin, sutras
    ("(?<=...)a(?:ni)?$", ""),  # Rigved, Yogasūtrāṇi
)
# These two are written as `_variant_key` leaves them.
_HONORIFIC = re.compile("^(?:srmat|srman|srma(?=[cj])|sr|arya)(?=.{3})")
_KIND_OF_TEXT = re.compile(
    "(?<=..)(?:[aou]?panisat|a?(?:(?:maha)?(?:puran|kavy)|sanhit|snrti|sutr|karik|tantr|sastr|natak))$"
)
# What follows a title to tell one file of the work from another: "1–17", "(verses)", "with the Vṛtti".
_DESCRIPTION = re.compile(r" [\d(\[].*|,? with .*")
_WITH_COMMENTARY = re.compile(r" with |\bcommentar")
_FILLER = re.compile(r"['’]s\b|\b(?:the|of|by|on)\b", re.IGNORECASE)
_LONGEST_SIGLUM = 7
_MOST_WORDS = 12
_MOST_LISTED = 6


def fold_name(name: str) -> str:
    """Return a name in small letters, without diacritics, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


@lru_cache(maxsize=1 << 12)
def name_key(name: str) -> str:
    """Return a key that is the same for a name in any script, spelling, letter case and spacing."""
    if any("\u0900" <= letter <= "\u0dff" for letter in name):
        from sandhi_index.analyzers.scripts.output import transcribe

        name = transcribe(name, "iast", "iast")[0]
    key = fold_name(name)
    for spelling, plain in _SPELLINGS:
        key = re.sub(spelling, plain, key)
    return key


def names_like(keys: Sequence[str], part: str) -> NDArray[np.bool_]:
    """Return a mask of the names, given by their `name_key`, that hold `part`."""
    # An edge may be spelt otherwise inside a longer name: "ri" in Harivaṃśa, "m" in Rāmāyaṇa or Manusmṛti.
    endings = (name_key(f"{part}{letter}")[:-1] for letter in "ok")
    parts = {name_key(part), name_key(f"o{part}")[1:], *endings} - {""}
    return np.array([any(one in key for one in parts) for key in keys], bool)


def work_name(title: str, author: str) -> str:
    """Return the name that tells a work from others with its title."""
    return f"{title} · {author or '(no author)'}"


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """Return the first few names as a list in a sentence."""
    return "; ".join(names[:most]) + "; …" * (len(names) > most)


def main_title(title: str) -> str:
    """Return a title without what describes one file of it: Kāvyādarśa of "Kāvyādarśa 1–2 (parts)"."""
    return _DESCRIPTION.sub("", title)


Kind = Literal["title", "siglum", "author", "part", "file"]


class Meaning(NamedTuple):
    """What a name may mean, and as what it was read."""

    kind: Kind
    works: list[list[int]]
    """For each distinct work, the indices of its rows, with the best to read first."""
    rivals: Sequence[list[int]] = ()
    """Other works that have a usual siglum only in their own files, or with other diacritics."""

    @property
    def rows(self) -> list[int]:
        return [row for work in self.works for row in work]


class Names:
    """Resolves the name of a work among some rows of a catalogue, each a file or one layer of it.

    `own_sigla` gives for each row the sigla of its references, and `file_titles` the title of its file.
    """

    def __init__(
        self, works: Sequence[Work], own_sigla: Sequence[Sequence[str]] = (), file_titles: Sequence[str] = ()
    ) -> None:
        self._works = works
        self._own_sigla = own_sigla
        self._file_titles = file_titles

    def resolve(self, typed: str) -> list[Meaning]:
        """Return the first of these that fits: a title, a siglum, an author, or a part of a title.

        Only a part can have a second meaning: the titles that begin with it come before those that hold it.
        """
        if whole := self.whole(typed):
            return [whole]
        if parts := [self.meaning("part", rows) for rows in self._with_part(_tidy(typed)) if rows]:
            return parts
        # "Sūtra with the Vṛtti" names a file, whose layers have titles of their own.
        files = [] if _is_only_a_siglum(typed) else self._with_file_title(typed)
        firsts = {self._works[row].source: row for row in reversed(files)}
        return [self.meaning("part", firsts.values())] if files else []

    def fitting(self, typed: str) -> list[int]:
        """Return the rows that a filter accepts: all with the name in their title, and those it names."""
        whole = self.whole(typed)
        if whole and whole.kind == "siglum" and _is_only_a_siglum(typed):
            return sorted({*whole.rows, *self._with_part(_tidy(typed))[0]})
        if whole and whole.kind == "title":
            # Raghuvaṃśam must fit all that Raghuvaṃśa does.
            titles = {main_title(self._works[row].work) for row in whole.rows}
            spellings = [title for title in titles if _variant_key(title) in _keys_as_said(typed)]
        else:
            spellings = [re.sub("(?i)^u(?=...)", "o", typed)]  # upaniṣad, in Kaṭhopaniṣad
        rows = [
            row
            for name in (typed, *spellings)
            for title in self._holding(name)
            for row in self._titles[title]
        ]
        if whole and (whole.kind != "author" or not rows):
            rows += whole.rows
        if not rows:
            rows = self._with_file_title(typed) or [row for one in self.resolve(typed) for row in one.rows]
        return sorted(set(rows))

    def closest(self, typed: str) -> list[int]:
        """Return the rows with a whole title, without its excerpts; or else those that a filter accepts."""
        if not (whole := self.whole(typed)) or whole.kind != "title":
            return self.fitting(typed)
        plain = [row for row in whole.rows if not _DESCRIPTION.search(self._works[row].work)]
        return sorted(plain or whole.rows)

    def whole(self, typed: str) -> Meaning | None:
        """Return what a name means as a whole title, siglum or author's name; None if it is none of them."""
        typed = _tidy(typed)
        if rows := self._with_title(typed):
            return self.meaning("title", rows)
        if rows := self._with_siglum(typed):
            works = self._grouped(rows)
            usual = {row for name, row in self._other_names if _siglum(name) == _siglum(typed)}
            rivals = [work for work in works if usual and usual.isdisjoint(work)]
            return Meaning("siglum", [work for work in works if work not in rivals], rivals)
        if _is_only_a_siglum(typed):
            return None
        if rows := self._with_variant(typed) or self._with_title_and_author(typed):
            return self.meaning("title", rows)
        return self.meaning("author", rows) if (rows := self._with_author(typed)) else None

    def meaning(self, kind: Kind, rows: Iterable[int]) -> Meaning:
        """Return the meaning of a name that fits these rows."""
        return Meaning(kind, self._grouped(rows))

    def guesses(self, typed: str) -> list[list[int]]:
        """Return the works that an unknown name most likely abbreviates or misspells."""
        from rapidfuzz import fuzz

        typed = _tidy(typed)
        scores: dict[str, float] = {}
        for title in self._titles:
            if looks_like_siglum(typed):
                score: float = _abbreviation_score(
                    typed, main_title(title), self._works[self._titles[title][0]].author
                )
            else:
                score = fuzz.ratio(_variant_key(typed), _variant_key(main_title(title)), score_cutoff=85)
            if score:
                scores[title] = score
        best = max(scores.values(), default=0)
        return self._grouped(row for title in scores if scores[title] == best for row in self._titles[title])

    def label(self, work: Sequence[int]) -> str:
        """Return a name for one of a `Meaning`'s works that resolves to it alone."""
        row = self._works[work[0]]
        namesakes = self._grouped(self._with_title(row.work))
        return work_name(row.work, row.author) if len(namesakes) > 1 else row.work

    def _with_title(self, typed: str) -> list[int]:
        """Return the rows with this title, whatever its script, diacritics and spaces."""
        title, dot, _ = typed.partition(" · ")
        rows = self._by_title.get(name_key(title), [])
        if dot:
            return [n for n in rows if _tidy(work_name(self._works[n].work, self._works[n].author)) == typed]
        return rows

    def _with_variant(self, typed: str) -> list[int]:
        """Return the rows with this title or other name as it is said: "Srimad Bhagavatam", "yoga sutras"."""
        keys = _keys_as_said(typed)
        # The kind of text is dropped from one side only, as the Viṣṇusmṛti is not the Viṣṇupurāṇa.
        keys += [_KIND_OF_TEXT.sub("", key) for key in keys]
        return next(filter(None, map(self._by_variant.get, keys)), [])

    def _with_siglum(self, typed: str) -> list[int]:
        """Return the rows with this siglum, in the same capitals if there are any such."""
        siglum = _siglum(typed)
        fits = [
            (known, row)
            for known, letters, row in self._by_siglum.get(fold_name(siglum), ())
            if _diacritics(siglum) <= _diacritics(letters)
        ]
        same_case = [
            row for known, row in fits if list(map(str.isupper, known)) == list(map(str.isupper, siglum))
        ]
        return same_case or [row for _, row in fits]

    def _with_author(self, typed: str) -> list[int]:
        """Return an author's rows. "Nāgārjuna (attributed)" counts only where there is no plain Nāgārjuna."""
        key = _variant_key(typed)
        return self._by_author.get(key) or self._by_plain_author.get(key, [])

    def _with_title_and_author(self, typed: str) -> list[int]:
        """Return the rows named by a title and an author in either order, or as "Śaṅkara on Brahmasūtra"."""
        words = re.sub("[,:·]", " ", _FILLER.sub(" ", typed)).split()[:_MOST_WORDS]
        halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
        for author, title in [*halves, *(pair[::-1] for pair in halves)]:
            if own := self._by_plain_author.get(_variant_key(author)):
                titled = self._with_title(title) or self._with_variant(title) or self._with_siglum(title)
                files = {self._works[row].source for row in titled}
                beside = [row for row in own if self._works[row].source in files]
                if rows := [row for row in own if row in titled] or beside:
                    return [row for row in rows if ";" not in self._works[row].author] or rows
        key = _variant_key(typed)
        return [
            row
            for author, own in self._by_plain_author.items()
            if author in key
            for row in own
            for title, name in [(main_title(self._works[row].work), main_title(self._works[row].author))]
            if key in (_variant_key(name + title), _variant_key(title + name))
        ]

    def _with_part(self, typed: str) -> list[list[int]]:
        """Return the rows whose title has this as a part, in groups from the likeliest down."""

        def rows(titles: Iterable[str]) -> list[int]:
            return [row for title in titles for row in self._titles[title]]

        if _is_only_a_siglum(typed):
            # "Kum" begins Kumārasaṃbhava, but the letters of MDh stand in many a title by chance.
            return [rows(title for title in self._titles if _tidy(title).startswith(typed.rstrip(".")))]
        titles = self._holding(typed)
        keys = set(_keys_as_said(typed)) - {""}
        short = [one for one in self._titles if _KIND_OF_TEXT.sub("", _variant_key(main_title(one))) in keys]
        worded = [one for one in titles if keys & set(map(_variant_key, re.split(r"[\s,()]+", one)))]
        if short or worded:  # Chāndogya, or a word of "Nārāyaṇīya (Mahābhārata 12)"
            return [rows(short or worded)]
        opening = [title for title in titles if name_key(title).startswith(name_key(typed))]
        return [rows(opening), rows(title for title in titles if title not in opening)]

    def _holding(self, part: str) -> list[str]:
        """Return the titles that hold some letters."""
        return list(compress(self._titles, names_like(self._title_keys, part)))

    def _with_file_title(self, part: str) -> list[int]:
        """Return the rows of the files whose title holds some letters."""
        return list(compress(count(), names_like(list(map(name_key, self._file_titles)), part)))

    def _grouped(self, rows: Iterable[int]) -> list[list[int]]:
        """Group some rows by work. The rows of a work share a title and an author, or are duplicates."""
        ranked = sorted(set(rows), key=lambda row: (self.rank(row), row))
        by_source = {self._works[row].source: row for row in reversed(ranked)}
        works: dict[str, dict[str, list[int]]] = {}
        authors: dict[tuple[str, str], str] = {}
        for row in ranked:
            work = self._works[by_source.get(self._works[row].duplicate_of, row)]
            namesakes = works.setdefault(_variant_key(main_title(work.work)), {})
            # The author of "Kaṭhopaniṣad with the Bhāṣya" may be only the commentator.
            author = "" if _has_commentary(work) else _variant_key(main_title(work.author.split(";")[0]))
            # Parts of one commentary may be set down to different commentators.
            author = authors.setdefault((work.source, work.work), author)
            if author and "" in namesakes:
                namesakes[author] = namesakes.pop("")
            namesakes.setdefault(author or next(iter(namesakes), ""), []).append(row)
        return [work for namesakes in works.values() for work in namesakes.values()]

    def rank(self, row: int) -> tuple[bool, ...]:
        """Return a key that is lowest for the best row of a work to read: a whole root text by itself."""
        work = self._works[row]
        return (
            work.layer == COMMENTARY,
            _has_commentary(work) or work.source in self._commented,
            main_title(work.work) != work.work,
            bool(work.duplicate_of),
        )

    @cached_property
    def _commented(self) -> set[str]:
        return {work.source for work in self._works if work.layer == COMMENTARY}

    @cached_property
    def _titles(self) -> dict[str, list[int]]:
        return _rows_by((work.work, row) for row, work in enumerate(self._works))

    @cached_property
    def _title_keys(self) -> list[str]:
        return list(map(name_key, self._titles))

    @cached_property
    def _by_title(self) -> dict[str, list[int]]:
        return _rows_by(
            (name_key(name), row)
            for title, rows in self._titles.items()
            for name in {title, main_title(title)}
            for row in rows
        )

    @cached_property
    def _by_variant(self) -> dict[str, list[int]]:
        titles = _rows_by(
            (key, row)
            for title, rows in self._titles.items()
            for name in {title, main_title(title)}
            for key in _keys_as_said(name)
            for row in rows
        )
        others = ((name, row) for name, row in self._other_names if not looks_like_siglum(name))
        return _rows_by((_variant_key(name), row) for name, row in others) | titles

    @cached_property
    def _by_siglum(self) -> dict[str, list[tuple[str, str, int]]]:
        """Each siglum with the letters whose diacritics it may be typed with, and its row."""
        own = [(siglum, row) for row, sigla in enumerate(self._own_sigla) for siglum in sigla]
        of_texts = {name for name, row in (*self._other_names, *own) if self._works[row].layer != COMMENTARY}
        sigla: dict[str, list[tuple[str, str, int]]] = {}
        for name, row in self._other_names:
            sigla.setdefault(fold_name(name), []).append((_siglum(name), name, row))
        for name, row in own:
            # A commentary may number its passages by the siglum of the text that it explains.
            if (work := self._works[row]).layer != COMMENTARY or name not in of_texts:
                # A file's SivS may be typed ŚivS, but the Sūryasiddhānta's SS is not ŚS.
                sigla.setdefault(fold_name(name), []).append((_siglum(name), name + work.work, row))
        sigla.pop("", None)
        return sigla

    @cached_property
    def _by_author(self) -> dict[str, list[int]]:
        return _rows_by((_variant_key(author), row) for author, row in self._authors())

    @cached_property
    def _by_plain_author(self) -> dict[str, list[int]]:
        return _rows_by((_variant_key(main_title(author)), row) for author, row in self._authors())

    def _authors(self) -> Iterator[tuple[str, int]]:
        return ((author, row) for row, work in enumerate(self._works) for author in _split(work.author))

    @cached_property
    def _other_names(self) -> list[tuple[str, int]]:
        """The catalogue's sigla and other names, each with its row."""
        names = [(name, row) for row, work in enumerate(self._works) for name in _split(work.sigla)]
        taken = {name for name, _ in names} | self._titles.keys()
        # A file whose layers were not told apart answers for those of them that no other file has.
        return names + [
            (name, row)
            for row, work in enumerate(self._works)
            for layer in work.layers.values()
            for name in (layer.work, *_split(layer.sigla))
            if name not in taken
        ]


def looks_like_siglum(typed: str) -> bool:
    """Return whether a name is written as an abbreviation: Tr, MDh, Bh.G."""
    siglum = _siglum(typed)
    if not siglum[:1].isupper() or len(siglum) > _LONGEST_SIGLUM:
        return False
    return len(siglum) <= 3 or any(map(str.isupper, siglum[1:]))


def _is_only_a_siglum(typed: str) -> bool:
    """Return whether a name looks like a siglum and can't be a word in capitals, as GITA can."""
    return looks_like_siglum(typed) and not (typed.isupper() and len(_siglum(typed)) > 3)


def _split(names: str) -> list[str]:
    return list(filter(None, map(str.strip, names.split(";"))))


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _siglum(name: str) -> str:
    return "".join(filter(str.isalnum, _tidy(name)))


def _diacritics(name: str) -> set[str]:
    return {letter for letter in _tidy(name).casefold() if not letter.isascii()}


@lru_cache(maxsize=1 << 12)
def _variant_key(name: str) -> str:
    """Return a key that is also the same whatever a name's ending, and the sandhi between its words."""
    key = name_key(name)
    for variant, plain in _VARIANTS:
        key = re.sub(variant, plain, key)
    return key


def _keys_as_said(name: str) -> list[str]:
    """Return a name's `_variant_key`, and the same without an honorific such as Śrīmad."""
    key = _variant_key(re.sub("(?i)^the ", "", name))
    return [key, _HONORIFIC.sub("", key)]


def _has_commentary(work: Work) -> bool:
    return bool(_WITH_COMMENTARY.search(work.work))


def _rows_by(pairs: Iterable[tuple[str, int]]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for key, row in pairs:
        if key:
            rows.setdefault(key, []).append(row)
    return rows


def _abbreviation_score(siglum: str, title: str, author: str) -> int:
    """Return how well a siglum abbreviates a title, alone or after its author; 0 if it can't."""
    if not _diacritics(siglum) <= _diacritics(title + author):
        return 0
    pieces = "".join(" " * letter.isupper() + letter for letter in _siglum(siglum)).split()
    first, *later = (re.escape(fold_name(piece)) for piece in pieces)
    key = fold_name(title).replace("opanis", "upanis")  # its u has merged with the vowel before it
    if re.match(".*".join([first, *later]), key):
        kind = _KIND_OF_TEXT.search(_variant_key(title))
        return 2 + bool(later and kind and re.match(f"a?{later[-1]}", re.sub("^.?panis", "upanis", kind[0])))
    return 2 * bool(later and re.match(first, fold_name(author)) and re.match(".*".join(later), key))
