"""A word or a phrase that may have been copied from a text, and what to look for.

Many a sign has two meanings: `karoṣi?` may end in a wildcard or a question mark, and `'tat` may begin with an
avagraha or a quotation mark. Each reading is sought, and a place that two of them find is one hit.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from sandhi_index.analyzers.scripts.typed import likeliest_reading, read_typed
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS, Kind, RuleSet
from sandhi_index.query.limits import MAX_DISTANCE, MAX_LENGTH, MAX_TERM_LENGTH, MAX_TERMS
from sandhi_index.query.pasted import has_letter, looks_pasted, references_in, without_references, words_in
from sandhi_index.query.term_reader import has_inner_prefix, read_term
from sandhi_index.query.tree import AllOf, AnyOf, Node, Proximity, TermNode, phrase_parts

_APOSTROPHES = "'‘’`´"
_BRACKET = re.compile(r"[()\[\]{}<>⟨⟩]")
_QUESTION_MARK = re.compile(rf"(?<![?*\s])\?(?=[!.,;)\]{_APOSTROPHES}]*(?:\s|$))")
_ENDS_IN_A_CLUSTER = re.compile(r"[^\W\daeiouāīūṛAIU][b-df-gj-np-tv-zśṣṇṭḍ]\?")
_OPENING_QUOTE = re.compile(rf"(?<![^\s(\[\"“-])[{_APOSTROPHES}]+")
_QUOTATION = re.compile(rf"{_OPENING_QUOTE.pattern}(?=.*\S[{_APOSTROPHES}](?!\w))", re.S)
_NO_AVAGRAHA = re.compile(rf"(?<![eoāA] ){_OPENING_QUOTE.pattern}")
_BROKEN_WORD = re.compile(r"(?<=[^\s-])[-\u2010\u00ad¬][ \t]*\r?\n\s*")
_HALF_A_WORD = re.compile(r"^-(?=\w)|(?<=\w)-$")
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_LETTERS_OF_SCHEMES = {"itrans": "~^", "velthuis": '~"', "slp1": "~"}
_SYLLABLES_OF_A_REFERENCE = 30


@dataclass(frozen=True)
class WordContext:
    """What the rest of a query shows about one of its words."""

    pasted: bool = False
    scheme: str | None = None
    """That of the whole line, where a word alone might be read in another."""
    quoted: bool = False
    """Whether a later word closes a quotation in single marks."""

    @staticmethod
    def has_quotation(text: str) -> bool:
        return _QUOTATION.search(text[:MAX_LENGTH]) is not None

    @classmethod
    def of(cls, text: str, scheme: str | None) -> "WordContext":
        """Work out the context from a whole text, whose references have been removed."""
        quoted = cls.has_quotation(text)
        words = [word[0] for word in words_in(text)][:MAX_TERMS]
        line = " ".join(_letters(word, "velthuis" if text.isascii() else "iast") for word in words)
        scheme = scheme or (likeliest_reading(line)[1] if line.isascii() else "iast")
        return cls(_is_sanskrit(words, scheme), scheme, quoted)


@dataclass(frozen=True)
class TermReader:
    """Turns typed or pasted words into query nodes, under one query's options."""

    kind: Kind = "word"
    rules: RuleSet = "all"
    scheme: str | None = None
    likely: bool = False
    widens: bool = True
    """False under NOT, where a second reading would take hits away."""

    def word(self, typed: str, around: WordContext) -> Node | None:
        """Return the node for one word; None for a word of a pasted line that is no Sanskrit."""
        if around.pasted:
            typed = _cut_short(_BROKEN_WORD.sub("", typed))
            # Some other scheme can read nearly any letters, and seeking those would give a false zero.
            if not (self.scheme or _is_readable(typed, around.scheme or "iast")):
                return None
        try:
            whole = self._any_reading(typed, around)
        except QueryError:
            if around.pasted:
                return None
            raise
        # To Whoosh, a bracket parts two words. To an editor it doesn't: d(h)arma.
        parts = [part for part in re.split("[()]", typed) if has_letter(part)]
        if len(parts) < 2 or not all(len(part) > 2 for part in parts):
            return whole
        apart = [node for part in parts if (node := self.word(part, around))]
        return AnyOf((whole, AllOf(tuple(apart)))) if len(apart) > 1 else whole

    def words(self, typed: str) -> Node | None:
        """Return an AND of the words within single quotation marks, which Whoosh passes on as one term."""
        text = without_references(typed)
        around = replace(WordContext.of(text, self.scheme), quoted=True)
        nodes = [node for word in words_in(text) if (node := self.word(word[0], around))][:MAX_TERMS]
        return AllOf(tuple(nodes)) if len(nodes) > 1 else next(iter(nodes), None)

    def phrase(self, typed: str) -> Node:
        """Return one term; or, where a reference parts the words, several that must stand near each other."""
        if has_inner_prefix(typed) and (":" in typed or not looks_pasted(typed)):
            return read_term(typed, self.kind, self.rules, self.scheme, self.likely)
        if len(parts := phrase_parts(typed)) == 1 and parts[0][0] and ":" in typed:  # "lemma:gam"
            return read_term(parts[0][1], parts[0][0], self.rules, self.scheme, self.likely)
        if typed[:1] in _APOSTROPHES and _QUOTATION.match(typed):
            typed = typed[1:]
        if looks_pasted(typed) and not KINDS[self.kind].one_word:
            stretches = _stretches(typed)
            around = WordContext.of(" ".join(stretches), self.scheme)
            if around.pasted:
                nodes = [part for words in _words_of(stretches) for part in self._parts(words, around)]
                if nodes:
                    return join_with_near(nodes, len(typed))
        return self._any_reading(typed, WordContext(quoted=WordContext.has_quotation(typed)))

    def _parts(self, words: list[str], around: WordContext) -> Iterator[Node]:
        """Yield the words as one phrase if that can be sought, and else as the fewest phrases that can."""
        try:
            yield self._any_reading(_cut_short(words[0]) if len(words) == 1 else " ".join(words), around)
        except QueryError:
            scheme = around.scheme or "iast"
            runs = [
                (good, list(run)) for good, run in groupby(words, lambda word: _is_readable(word, scheme))
            ]
            if len(runs) == 1 and runs[0][0] and len(words) > 1:
                if len(" ".join(words)) <= MAX_TERM_LENGTH and len(set(words)) < 3:
                    raise  # one short word over and over, which no text has
                runs = [(True, words[: len(words) // 2]), (True, words[len(words) // 2 :])]
            for good, run in runs if len(runs) > 1 else ():
                yield from self._parts(run, around) if good else ()

    def _any_reading(self, typed: str, around: WordContext) -> Node:
        """Return an OR of the ways to read a term. Raise the first error if there is none."""
        found: dict[TermNode, None] = {}
        errors = []
        for text, scheme in dict.fromkeys(self._readings(typed, around)):
            try:
                found.setdefault(read_term(text, self.kind, self.rules, scheme, self.likely))
            except QueryError as error:
                errors.append(error)
            if found and not self.widens:
                break
        if not found:
            raise errors[0]
        return next(iter(found)) if len(found) == 1 else AnyOf(tuple(found))

    def _readings(self, typed: str, around: WordContext) -> Iterator[tuple[str, str | None]]:
        """Yield each text that the typed one may mean, with its scheme."""
        yield typed, self.scheme
        bare = (_OPENING_QUOTE if around.quoted else _NO_AVAGRAHA).sub("", typed)
        if around.pasted:
            scheme = around.scheme or "iast"
            # A star at a word's end already stands for no letters too.
            is_open = (
                " " not in typed
                and re.fullmatch(r"\*?[^*?]+\*?", typed)
                and _is_readable(typed, scheme, True)
            )
            if not (is_open and "*" in typed and bare == typed):
                letters = " ".join(_letters(word, scheme) for word in bare.split())
                yield letters, scheme
                if " " in letters and _HALF_A_WORD.search(letters):
                    yield _HALF_A_WORD.sub("*", letters), scheme
            return
        text = bare if around.quoted else typed
        yield text if _ENDS_IN_A_CLUSTER.search(text) else _QUESTION_MARK.sub("", text), self.scheme


def join_with_near(parts: Sequence[Node], length: int) -> Node:
    """Join the parts of a text with NEAR, at the distance that its length in characters allows."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    sides = join_with_near(parts[:half], length), join_with_near(parts[half:], length)
    return Proximity(sides, span_in_syllables(length))


def span_in_syllables(length: int) -> int:
    """Return the most syllables that a pasted text of so many characters can cover in an index."""
    return min(length // 2 + _SYLLABLES_OF_A_REFERENCE, MAX_DISTANCE)


def _stretches(text: str) -> list[str]:
    """Remove a text's references, and cut it wherever an index may not have it in one run."""
    kept, at = [], 0
    for start, end, parts_text in references_in(text):
        kept += [text[at:start], "\n\n" if parts_text else " " * (not _is_inside_a_word(text, start, end))]
        at = end
    return _BLANK_LINE.split(_BROKEN_WORD.sub("", "".join(kept) + text[at:]))


def _is_inside_a_word(text: str, start: int, end: int) -> bool:
    return text[start - 1 : start].isalpha() and text[end : end + 1].isalpha() and text[start] != " "


def _words_of(stretches: list[str]) -> Iterator[list[str]]:
    """Yield the words of each stretch, up to `MAX_TERMS` in all."""
    left = MAX_TERMS
    for stretch in stretches:
        if words := [word[0] for word in words_in(stretch)][:left]:
            left -= len(words)
            yield words


def _letters(word: str, scheme: str) -> str:
    """Replace each sign that is no letter with a comma, which parts two letters and does nothing else."""
    kept = _APOSTROPHES + "-+.:|/।॥꞉" + _LETTERS_OF_SCHEMES.get(scheme, "")

    def is_letter(char: str) -> bool:
        return char in kept or unicodedata.category(char) in ("Lu", "Ll", "Lo", "Lm", "Mn", "Mc", "Cf", "No")

    return "".join(char if is_letter(char) else "," for char in _BRACKET.sub("", word)).strip(",")


def _is_readable(word: str, scheme: str, as_typed: bool = False) -> bool:
    """Return whether a word can be read as Sanskrit in this scheme."""
    try:
        read_typed(word if as_typed else _letters(word, scheme), scheme)
    except QueryError:
        return False
    return True


def _is_sanskrit(words: list[str], scheme: str) -> bool:
    """Whether some word can be read in this scheme, and the words aren't English."""
    from sandhi_index.analyzers.scripts.english import is_english

    line = " ".join(words)
    return any(_is_readable(word, scheme) for word in words) and not (
        line.isascii() and is_english(line, scheme)
    )


def _cut_short(word: str) -> str:
    """Cut an overlong word at a syllable, and add a star. Some editions leave no space in a paragraph."""
    if len(word) <= MAX_TERM_LENGTH:
        return word
    from sandhi_index.analyzers.scripts.output import widen_to_syllables

    end = widen_to_syllables(word, MAX_TERM_LENGTH // 2, MAX_TERM_LENGTH)[0]
    vowel = re.search("[aāiīuūeo](?![iu])", word[end:MAX_TERM_LENGTH])
    return word[: end + (vowel.end() if vowel else 0)] + "*"
