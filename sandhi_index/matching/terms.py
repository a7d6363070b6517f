"""What one term of a query asks for, and the kinds of term. Pickled queries name this module's `Term`."""

from dataclasses import dataclass
from typing import NamedTuple

from sandhi_index.grammar.processor import RuleSet as RuleSet

Kind = str
"""A key of `KINDS`. Each but "word" is also a prefix in a query."""


class KindTraits(NamedTuple):
    """All that the parser, the matcher and the output need to know of a kind of term."""

    example: str
    sought: str
    """Completes "It is sought ..."."""
    sandhi: bool = True
    expansion: str | None = None
    """The module of `patterns/` whose `expand` gives the words that the typed ones stand for, if they stand
    for others. Such a kind takes no wildcards."""
    one_word: bool = False
    plain_letters: bool = False
    """Whether its words are lower-case ASCII as typed, and not SLP1."""
    by_headword: bool = False
    """Whether it stands for all the forms of some headwords, which `headwords/` matches and grades."""


KINDS = {
    "word": KindTraits("dharmaḥ", "in every sandhi form"),
    "exact": KindTraits("dharmo", "as these very letters", sandhi=False),
    "stem": KindTraits("rājan", "in every case and sandhi form", expansion="stems", one_word=True),
    "loose": KindTraits(
        "krishna", "with any diacritics, in every sandhi form", expansion="loose", plain_letters=True
    ),
    "lemma": KindTraits("gam", "in all its forms, with any sandhi", one_word=True, by_headword=True),
    "root": KindTraits(
        "gam", "with any preverbs, in all its forms, with any sandhi", one_word=True, by_headword=True
    ),
}


@dataclass(frozen=True)
class Term:
    """A word or a phrase, and how to look for it.

    `words` are in SLP1, unfolded, and may hold an avagraha (`'`) and the wildcards `*` and `?`.
    """

    words: tuple[str, ...]
    kind: Kind = "word"
    rules: RuleSet = "all"
    parts: "tuple[Term, ...]" = ()
    """The adjacent sub-terms of a phrase such as `"lemma:gam iti"`. `words` has all theirs."""

    @property
    def traits(self) -> KindTraits:
        """The properties of this term's kind. A phrase is `one_word` if a part of it names a headword."""
        if any(part.traits.one_word for part in self.parts):
            return KINDS[self.kind]._replace(one_word=True)
        return KINDS[self.kind]
