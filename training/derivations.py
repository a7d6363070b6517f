"""Write down what the processor derives for the lexicon's commonest words. Run it after changing a rule."""

import re
from collections.abc import Iterator
from contextlib import suppress
from unittest.mock import patch

from sandhi_index.errors import QueryError
from sandhi_index.grammar import derivations
from sandhi_index.matching.finder import check_term
from sandhi_index.matching.patterns.confusables import other_spellings
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.record_file import write_records

_LEAST_TOKENS_OF_A_WORD = 8
_LEAST_TOKENS_OF_A_HEADWORD = 100
_BLOCK = 600


class _NoTable:
    """Stands in for the table, and notes what it is asked for."""

    def __init__(self) -> None:
        self.asked: set[str] = set()

    def get(self, key: str) -> None:
        """Note the key, and report it missing."""
        self.asked.add(key)


def _common_terms() -> Iterator[Term]:
    """Yield a term for each common headword, each common form, and its confusable spellings."""
    lexicon = packaged_lexicon()
    for headword in filter(None, map(lexicon.headword, lexicon.spellings())):
        if headword.tokens >= _LEAST_TOKENS_OF_A_HEADWORD:
            yield Term((headword.word,), "lemma")
        for form in headword.forms:
            if form.tokens >= _LEAST_TOKENS_OF_A_WORD:
                term = Term((re.sub("[sr]$", "H", form.word),))  # as it is typed: punaḥ, not punar
                yield from filter(None, [Term((form.word,)), term, other_spellings(term)])


def main() -> None:
    """Compile the common terms, derive all that they ask for, and write the table."""
    no_table = _NoTable()
    with patch.object(derivations, "table", lambda: no_table):
        for term in _common_terms():
            with suppress(QueryError):
                check_term(term)
        entries = {key: derivations.derived(key) for key in sorted(no_table.asked)}
    write_records(derivations.TABLE, entries, block=_BLOCK)
    print(f"Wrote {len(entries):,} derivations to {derivations.TABLE}")


if __name__ == "__main__":
    main()
