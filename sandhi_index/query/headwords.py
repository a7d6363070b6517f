"""Reading the word after `lemma:`, `root:` or `stem:`, and saying what it was taken for."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.analyzers.scripts.typed import read_typed
from sandhi_index.errors import QueryError
from sandhi_index.grammar.edges import restore_elided_a
from sandhi_index.matching.headwords.lookup import resolve_term
from sandhi_index.matching.terms import KINDS, Kind, Term
from sandhi_index.morphology import resolving
from sandhi_index.morphology.declension import INSTALL_VIDYUT, can_decline
from sandhi_index.morphology.headword_lexicon import Headword, packaged_lexicon
from sandhi_index.morphology.inflection import needs_vidyut
from sandhi_index.morphology.resolving import ENTRY_SIGN, ROOT_SIGN, commoner_lookalike, nearest_headwords
from sandhi_index.query.tree import TermNode

_SEAMS = re.compile(f"[-‐‑–+{ROOT_SIGN}]+")
_RARE = 5
"""A headword with fewer tokens in the lexicon may be a slip of the typist's, or of the corpus's."""
_MIXED = 0.1
"""A headword is said to be a noun and a verb if each has more than this share of its tokens."""
_WILDCARDS = frozenset("*?")


class Resolution(NamedTuple):
    """What a word was taken for. Words are in IAST."""

    headwords: tuple[str, ...]
    """The commonest first. For `root:`, the roots."""
    known: bool
    nearest: tuple[str, ...]
    """The known headwords most like an unknown one."""
    notices: tuple[str, ...]
    """Sentences for whoever typed the word."""


def read_headword(typed: str, kind: Kind, scheme: str | None) -> tuple[tuple[str, ...], str]:
    """Return the term's words, and the scheme that they were read in. For `stem:`, reduce a nominative."""
    words, read_as = _read_typed_headword(typed, kind, scheme)
    if kind == "stem" and len(words) == 1 and _WILDCARDS.isdisjoint(words[0]):
        return (resolving.stem_of(words[0], packaged_lexicon()),), read_as
    return words, read_as


def resolution_of(sought: TermNode) -> Resolution | None:
    """Return what a term was taken for; None for a kind of term that has no headword."""
    if parts := [one for part in sought.parts if (one := resolution_of(part))]:
        headwords = tuple(name for one in parts for name in one.headwords)
        said = tuple(notice for one in parts for notice in one.notices)
        return Resolution(headwords, all(one.known for one in parts), (), said)
    if sought.term.kind == "stem":
        return _of_stem(sought)
    if not sought.term.traits.by_headword:
        return None
    term, lexicon = sought.term, packaged_lexicon()
    word, found = resolving.without_signs(term.words[0]), resolve_term(term)
    names = [headword.word for headword in found.headwords]
    notices, nearest = [], []
    if found.is_cited:
        alike = ", with any other root that it spells so" * bool(re.search("[FeEo]$", word))
        notices.append(f"{render(word)} is taken as {_listed(names)}, as the lexicon has it{alike}.")
    elif found.is_form:
        notices.append(f"{render(word)} is a form of {_listed(names)}.")
    elif not found.is_known:
        nearest = nearest_headwords(word, lexicon, verb_only=not found.headwords[0].genders)
        notices.append(_unknown_word_notice(found.headwords[0]) + _nearest_notice(nearest))
    elif term.kind == "lemma" and (others := resolving.other_headwords(word, lexicon)):
        notices.append(f"{render(word)} is taken as a headword. It is also a form of {_listed(others)}.")
    elif found.headwords[0].tokens < _RARE and (meant := commoner_lookalike(word, lexicon)):
        notices.append(f"{render(word)} is a rare headword. For the common {render(meant)}, search for that.")
    if found.passed_over:
        notices[-1] += _rare_entry_notice(word, term.kind)
    if term.kind == "lemma":
        notices += [
            f"{render(one.word)} is both a noun and a verb, and both are counted. "
            f"For the noun alone, search for stem:{render(one.word)}"
            for one in found.headwords
            if found.is_known
            and one.base
            and _MIXED < sum(one.genders.values()) / max(one.tokens, 1) < 1 - _MIXED
        ]
    if term.kind == "root" and (roots := resolving.roots_of(found.headwords, lexicon)) != names:
        notices.append(f"The root of {_listed(names)} is {_listed(roots)}.")
        names = roots
    notices += vidyut_notices(term)
    return Resolution(tuple(map(render, names)), found.is_known, tuple(map(render, nearest)), tuple(notices))


def headword_of(term: Term) -> str | None:
    """Return in IAST the headword that a plain word most often belongs to, if that has other forms."""
    if term.kind != "word" or len(term.words) > 1 or not _WILDCARDS.isdisjoint(term.words[0]):
        return None
    lexicon = packaged_lexicon()
    headword = resolving.likeliest_headword(restore_elided_a(term.words[0]), lexicon)
    if not headword or not headword.is_inflected:
        return None
    meant = commoner_lookalike(headword.word, lexicon) if headword.tokens < _RARE else None
    return render(meant or headword.word)


def _read_typed_headword(typed: str, kind: Kind, scheme: str | None) -> tuple[tuple[str, ...], str]:
    """Read a typed headword into SLP1, joining any preverbs to it. Also return its scheme."""
    if len(typed.split()) > 1 or not _WILDCARDS.isdisjoint(typed):
        if kind == "stem":  # the compiler refuses these, as for every kind that it expands
            reading = read_typed(typed, scheme)
            return reading.words, reading.scheme
        raise QueryError(
            f"{kind}: takes one word, with no wildcards. Give each word its own {kind}:, and write a "
            f"preverb with a hyphen, as in {kind}:anu-bhū"
        )
    parted = _SEAMS.sub(" ", typed.removeprefix(ENTRY_SIGN)).strip()
    if not parted.strip("' "):
        raise QueryError(f"{kind}: needs a word. Type one right after it, as in {kind}:{KINDS[kind].example}")
    reading = read_typed(parted, scheme)
    members = [restore_elided_a(word) for word in reading.words]
    sign = ROOT_SIGN if ROOT_SIGN in typed and kind != "stem" else ""
    sign += ENTRY_SIGN * typed.startswith(ENTRY_SIGN)
    return (sign + resolving.join_members(members, packaged_lexicon()),), reading.scheme


def _of_stem(sought: TermNode) -> Resolution:
    """Return what the word after `stem:` was taken for."""
    stem, lexicon = sought.term.words[0], packaged_lexicon()
    try:
        (typed,), _ = _read_typed_headword(sought.typed, "stem", sought.scheme)
    except QueryError:  # a script's name is no scheme, but a script is told without one
        (typed,), _ = _read_typed_headword(sought.typed, "stem", None)
    found, notices = resolving.resolve(stem, lexicon), []
    if resolving.without_signs(typed) != stem:
        way_back = _rare_entry_notice(typed, "stem") if lexicon.tally(typed).as_noun else ""
        notices.append(f"{render(typed)} is taken as the stem {render(stem)}.{way_back}")
    if found.passed_over:  # stem:gata is rightly declined as it stands
        found = resolving.ResolvedWord((found.passed_over,))
    verbs = [headword.word for headword in found.headwords if headword.base and headword.is_mostly_verb]
    if verbs and (noun := lexicon.headword(stem)) and 10 * sum(noun.genders.values()) > noun.tokens:
        notices.append(f"{render(stem)} is declined as a noun. lemma:{render(verbs[0])} finds the verb too.")
    elif verbs:
        verb = render(verbs[0])
        what = f"a form of the verb {verb}" if found.is_form else "a verb"
        notices.append(
            f"{render(stem)} is {what}, but stem: declines it as a noun. lemma:{verb} finds the verb."
        )
    return Resolution((render(stem),), found.is_known, (), tuple(notices))


def _rare_entry_notice(word: str, kind: Kind) -> str:
    """Return the sentence on how to ask for an entry that gave way to a commoner headword."""
    return f" For the rare headword {render(word)}, search for {kind}:{ENTRY_SIGN}{render(word)}"


def _unknown_word_notice(headword: Headword) -> str:
    """Return the sentence on how a word that the lexicon lacks is inflected."""
    ways = []
    if headword.genders:
        ways.append("declined as a noun")
    if headword.preverbs.letters:
        ways.append(f"conjugated as {render(headword.preverbs.letters)}-{render(headword.base)}")
    elif headword.base:
        ways.append("conjugated as a regular verb")
    return f"{render(headword.word)} is not in the lexicon, so it is {' and '.join(ways)}."


def _nearest_notice(words: Sequence[str]) -> str:
    return f" Nearest headwords: {', '.join(map(render, words))}." if words else ""


def vidyut_notices(term: Term) -> Iterator[str]:
    """Yield a notice if a search by headword lacks some forms because vidyut is not installed."""
    nouns = [one.word for one in resolve_term(term).headwords if one.is_noun and needs_vidyut(one)]
    if nouns and not can_decline():
        yield (
            f"Without vidyut (the stem extra), only the lexicon's forms of {_listed(nouns)} are sought. "
            f"{INSTALL_VIDYUT}"
        )


def _listed(words: Sequence[str]) -> str:
    *others, last = map(render, words)
    return f"{', '.join(others)} and {last}" if others else last
