"""What one term of a query asks for."""

from dataclasses import dataclass
from typing import Literal

from sandhi_index.grammar.processor import RuleSet as RuleSet

Kind = Literal["word", "exact", "stem", "loose"]


@dataclass(frozen=True)
class Term:
    """A word or a phrase, and how to look for it.

    `words` are in SLP1, unfolded, and may hold an avagraha (`'`) and the wildcards `*` and `?`.
    For `loose` they are plain lower-case ASCII. A `stem` has one word.
    """

    words: tuple[str, ...]
    kind: Kind = "word"
    rules: RuleSet = "all"
