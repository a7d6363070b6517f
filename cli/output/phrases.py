"""Sentences that more than one kind of output says."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.cli.arguments import in_script
from sandhi_index.cli.output import console
from sandhi_index.matching.terms import KINDS

if TYPE_CHECKING:
    from sandhi_index.library.search.results import Results
    from sandhi_index.query.understood import QueryTerm


def scheme_title(scheme: str) -> str:
    return (
        "Unicode (IAST or an Indian script)"
        if scheme == "iast"
        else SCRIPTS.get(scheme, console.harmless(scheme))
    )


def reading(term: "QueryTerm", script: str | None) -> str:
    traits = KINDS[term.kind]
    if traits.plain_letters:
        return f"{term.typed} is sought {traits.sought}"
    scheme = SCRIPTS.get(term.scheme, term.scheme.title())
    return f"{term.typed} is read as {scheme}: {in_script(term.text, script)}, {traits.sought}"


def totals(
    results: "Results",
    only_likely: bool,
    shown: int | None = None,
    offset: int = 0,
    passages: int | None = None,
) -> str:
    """With `passages`, it is those that `shown` and `offset` count."""
    if results.estimate:
        likely, possible = results.estimate
        about = f"About {likely:,} likely hits" + ("" if only_likely else f" and {possible:,} possible")
        return f"{about}, by an estimate; --count gives the exact totals. Showing {shown} from some works."
    both = f"{console.plural(len(results), 'hit')}: {results.likely:,} likely, {results.possible:,} possible."
    if only_likely:
        # With AND or NEAR, a likely hit is also left out if its partner is only possible.
        others = f"{results.left_out:,} less sure" if results.left_out else "any possible ones"
        if results.left_out and not re.search(r"[\s()]", re.sub('"[^"]*"', "", results.query.strip())):
            others = f"{results.left_out:,} possible"
        both = f"{console.plural(results.likely, 'likely hit')}, leaving out {others}."
    if shown is None:
        return both
    if passages is not None:
        both += f" They stand in {console.plural(passages, 'passage')}."
    if shown == (passages or len(results)):
        return both
    if not shown:
        return f"{both} None is left after the first {offset:,}."
    return f"{both} Showing {offset + 1:,} to {offset + shown:,}; --limit 0 shows all."


def say_sutras(numbers: Iterable[str], script: str | None) -> None:
    """The text of each sūtra, as a key to the numbers above it."""
    from sandhi_index.grammar.joining import sutra_text
    from sandhi_index.library.research.written_forms import in_order

    ordered = in_order(set(numbers))
    if ordered:
        room = max(map(len, ordered))
        lines = (f"{number:{room}}  {in_script(sutra_text(number), script)}" for number in ordered)
        console.say("", *(console.paint(line, console.DIM) for line in lines))
