"""Warnings for when a host's index or its analyzer has lost what a sandhi search needs."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.finder import pattern_of
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.field_types import sanskrit_tokenizer
from sandhi_index.query.tree import (
    TermNode,
)

Origin = Literal["stored", "positions", "lexicon"]
"""What a field's text was recovered from: its stored values, its terms in order, or only its term list."""

_INDIAN = re.compile("[\u0900-\u0d7f]")
_LONGEST_STOP_WORD = 4
_SAMPLE_WORDS = ["kṛṣṇaḥ", "devas", "gacchanti", "dharmakṣetre", "śivāya", "agnes", "āsīd"]


class SandhiWarning(UserWarning):
    """An index lacks something that a sandhi search needs, so hits or their marks may be missing."""


@dataclass(frozen=True)
class FieldContents:
    """A summary of the text recovered from one segment's field."""

    origin: Origin
    indian: bool
    """Whether it has letters of an Indian script."""
    ascii: bool
    """Whether it has nothing but ASCII."""
    empty: bool


def has_indian_letters(text: str) -> bool:
    return _INDIAN.search(text) is not None


def loss_messages(
    field: Any, name: str, contents: list[FieldContents], terms: list[TermNode]
) -> Iterator[str]:
    """Yield a message for each way in which a search of an ordinary field for the terms may miss hits."""
    fix = f"Reindex with {name}=SandhiField(stored=True)."
    origins = {found.origin for found in contents}
    if "lexicon" in origins:
        yield (
            f"Field {name!r} keeps neither its text nor positions, so a word's neighbours can't be checked, "
            f"and phrases and words split by a space or a hyphen are missed. {fix}"
        )
    if sanskrit_tokenizer(field) is field.analyzer:
        return
    # Stored text gives all the hits. Only Whoosh's highlighter depends on the terms then.
    stored = origins == {"stored"}
    harm = "Whoosh's own highlighter will miss marks" if stored else "hits will be missed"
    typed = " ".join(term.typed for term in terms)
    plain = all(found.ascii for found in contents)
    # Cut at its vowel signs, a text may leave no variant long enough to be kept.
    vanished = all(found.empty for found in contents) or (plain and has_indian_letters(typed))
    indian = any(found.indian for found in contents) or (vanished and not stored)
    if indian and sanskrit_tokenizer(field) is None and _analyze(field, "धर्मक्षेत्रे") != ["धर्मक्षेत्रे"]:
        yield f"The analyzer of field {name!r} cuts Devanagari and the like at vowel signs, so {harm}. {fix}"
    if not stored and sanskrit_tokenizer(field) is None and not _keeps_letters(field):
        yield f"The analyzer of field {name!r} strips diacritics, or stems or cuts words, so {harm}. {fix}"
    elif plain and not indian and _needs_diacritics(terms):
        yield (
            f"Field {name!r} has no letter with a diacritic, so hits will be missed. If its letters are "
            f"decomposed, or in a scheme such as Harvard-Kyoto, reindex with {name}=SandhiField(scheme=...)."
        )
    for word in _dropped_words(field, terms, in_any_form=not stored):
        yield f"The analyzer of field {name!r} drops the word {word!r}, so {harm}. {fix}"


def warn_of_missing_forms(terms: list[TermNode]) -> None:
    """Warn if a search by headword lacks forms because vidyut is not installed.

    A library says so in a notice, but a host shows none.
    """
    for term in _simple_terms(terms):
        if term.traits.by_headword:
            from sandhi_index.query.headwords import vidyut_notices

            for message in vidyut_notices(term):
                warnings.warn(message, SandhiWarning, stacklevel=2)


def _simple_terms(terms: list[TermNode]) -> Iterator[Term]:
    """Yield the terms, with a phrase such as `"lemma:gam iti"` replaced by its sub-terms."""
    return (part for one in terms for part in one.term.parts or (one.term,))


def _analyze(field: Any, text: str) -> list[str]:
    """Return the terms that a field's analyzer makes of a text."""
    return list(field.process_text(text, mode="index"))


def _keeps_letters(field: Any) -> bool:
    """Whether a field's analyzer leaves some sample IAST words unchanged."""
    return [
        unicodedata.normalize("NFC", term) for term in _analyze(field, " ".join(_SAMPLE_WORDS))
    ] == _SAMPLE_WORDS


def _literal_words(terms: list[TermNode]) -> Iterator[str]:
    """Yield the query's words that are spelt as in a text: no headwords, and none without diacritics."""
    spelt = (one for one in _simple_terms(terms) if not (one.traits.plain_letters or one.traits.by_headword))
    return (word for term in spelt for word in term.words)


def _needs_diacritics(terms: list[TermNode]) -> bool:
    """Whether a word has a diacritic that no sandhi at its ends could take away."""
    return any(not render(re.sub("[*?']", "", word[1:-1])).isascii() for word in _literal_words(terms))


def _dropped_words(field: Any, terms: list[TermNode], in_any_form: bool) -> Iterator[str]:
    """Yield the query's words that the analyzer drops, and with `in_any_form` their dropped sandhi forms."""
    for word in dict.fromkeys(_literal_words(terms)):
        if "*" in word or "?" in word or not word.strip("'"):
            continue
        written = map(render, [word.strip("'"), *(_short_forms(word) if in_any_form else ())])
        if dropped := next((form for form in written if not _analyze(field, form)), None):
            yield dropped


def _short_forms(word: str) -> Iterator[str]:
    """Yield a word's sandhi forms that are short enough to be stop words."""
    for branch in pattern_of(Term((word,)), False).branches:
        forms = {""}
        for slot in branch.slots:
            longer = {form + variant.unmarked for form in forms for variant in slot.variants}
            forms = {form for form in longer if len(form) <= _LONGEST_STOP_WORD}
        yield from sorted(forms)
