"""The headwords that a term stands for."""

from functools import lru_cache

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.errors import QueryError
from sandhi_index.matching.respelling import Edit, respellings
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import Headword, packaged_lexicon
from sandhi_index.morphology.inflection import Inflections, inflections_of
from sandhi_index.morphology.resolving import (
    ROOT_SIGN,
    ResolvedWord,
    family_of,
    nearest_headwords,
    resolve,
    with_suppletives,
    without_signs,
)


@lru_cache(maxsize=64)
def resolve_term(term: Term) -> ResolvedWord:
    """Return the headwords that a term's word names. Raise QueryError, with a way out, if there are none."""
    typed = term.words[0]
    word, verb_only = without_signs(typed), term.kind == "root" or typed.startswith(ROOT_SIGN)
    found = resolve(ROOT_SIGN * verb_only + typed, packaged_lexicon())
    if found.headwords:
        return found
    nearest = ", ".join(map(render, nearest_headwords(word, packaged_lexicon(), verb_only=verb_only)))
    cause = (
        "no known verb, nor can it be one"
        if verb_only
        else "no known headword, nor can it be a noun or a verb"
    )
    if verb_only and resolve(word, packaged_lexicon()).is_known:
        way_out = f"For its own forms, search for lemma:{render(word)}"
    else:
        way_out = f"Nearest: {nearest}." if nearest else f"Check its spelling, or leave out {term.kind}:."
    raise QueryError(f"{render(word)} is {cause}. {way_out}")


def headwords_for(term: Term) -> list[Headword]:
    """Return the headwords to search for: with suppletives and, for `root:`, the root's family."""
    lexicon, headwords = packaged_lexicon(), resolve_term(term).headwords
    return with_suppletives(family_of(headwords, lexicon) if term.kind == "root" else headwords, lexicon)


def inflections_for(term: Term) -> list[Inflections]:
    """Return the stems and forms of each headword to search for."""
    return [inflections_of(headword, packaged_lexicon()) for headword in headwords_for(term)]


def inner_edits(noun: Headword) -> list[Edit]:
    """Return the respellings of a noun's stem: samyoga, or dharma.artha if both members are known."""
    if not noun.is_noun:
        return []
    word, lexicon = noun.word, packaged_lexicon()
    edits = []
    for edit in respellings(word):
        letters = edit.letters.replace("-", "").replace("=", "")
        written = word[: edit.start] + letters + word[edit.end :]
        cuts = range(max(edit.start, 2), min(edit.start + len(letters), len(written) - 3) + 1)
        is_seam = (lexicon.headword(written[cut:]) and lexicon.headwords_with(written[:cut]) for cut in cuts)
        if edit.end < len(word) and (not edit.rules or any(is_seam)):
            edits.append(edit)
    return edits
