"""The text whose parallels are sought."""

import re
from dataclasses import dataclass, field

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.normalise import Analysis, analyze
from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.errors import QueryError
from sandhi_index.query.limits import MAX_LENGTH
from sandhi_index.query.pasted import without_references
from sandhi_index.query.pasted_terms import Surroundings
from sandhi_index.query.term_reader import shown

LEAST_LETTERS = 10


class UnusableText(QueryError):
    """A text that is empty, too short, too long or no Sanskrit."""


@dataclass(frozen=True)
class Wording:
    text: str
    scheme: str
    _analyses: dict[int, Analysis] = field(default_factory=dict, compare=False, repr=False)

    def analysis(self, analyser: int = VERSION) -> Analysis:
        """The text is compared with each file in the spelling that the file was indexed in."""
        if analyser not in self._analyses:
            self._analyses[analyser] = analyze(self.text, self.scheme, analyser)
        return self._analyses[analyser]


def read_wording(pasted: str, scheme: str | None = None) -> Wording:
    """A text as pasted, less its numbers and references. Raises `UnusableText` if it can't have parallels."""
    if not pasted.strip():
        raise UnusableText("The text is empty. Give a pāda, a verse or a paragraph.")
    if len(pasted) > MAX_LENGTH:
        raise UnusableText(
            f"The text has {len(pasted):,} characters, and the limit is {MAX_LENGTH:,}. Give a part of it."
        )
    text = re.sub(" {2,}", " ", without_references(pasted)).strip()
    wording = Wording(text, scheme_named(scheme or Surroundings.of(text, None).scheme or "iast"))
    letters = letters_in(wording.analysis().cells)
    if letters.count("_") > len(letters) / 4 or ("\ufffd" in text and len(letters) < LEAST_LETTERS):
        raise UnusableText(
            f"{shown(text)} can't be read as Sanskrit. Type it in IAST or an Indian script, or say "
            "which scheme it is in."
        )
    if len(letters) < LEAST_LETTERS:
        raise UnusableText(
            f"{shown(pasted.strip())} is too short to have parallels. Give {LEAST_LETTERS} letters or more, "
            "or search for it as a word."
        )
    return wording
