"""The public `join` and `forms`, which take words in any script and answer in IAST."""

from collections.abc import Iterable
from dataclasses import dataclass

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.analyzers.scripts.typed import read_typed
from sandhi_index.errors import QueryError
from sandhi_index.grammar import edges
from sandhi_index.grammar.lexicon import traits_as_first, traits_as_second
from sandhi_index.grammar.processor import SUTRAS, RuleSet, join_next_word
from sandhi_index.grammar.rules import doubling

_MAX_OUTCOMES = 20_000

# Options that editions take as a rule, and those that they seldom take.
_RARITY_OF_OPTION = {
    **dict.fromkeys(
        ("6.1.91", "6.1.94", "8.3.19", "8.3.40", "8.3.65", "8.4.14", "8.4.45", "8.4.62", "8.4.63"), -1
    ),
    **dict.fromkeys(("6.1.122", "6.1.125", "6.1.127", "6.1.128", "8.3.2", "8.3.37", "8.4.3", "8.4.47"), 1),
}
_VOICED = "gGNjJYqQRdDnbBmyrlvh"
_LETTER_CLASSES = (
    ("a vowel", VOWELS),
    ("a vowel but a", VOWELS[1:]),
    ("a vowel but a or ā", VOWELS[2:]),
    ("another vowel", VOWELS[:2] + VOWELS[4:]),
    ("another vowel", VOWELS[:4] + VOWELS[6:]),
    ("another vowel", VOWELS[:6] + VOWELS[10:]),
    ("a consonant", CONSONANTS),
    ("a voiced consonant", _VOICED),
    ("a voiced consonant but r", _VOICED.replace("r", "")),
    ("a voiceless consonant", "kKcCwWtTpPSzs"),
)


@dataclass(frozen=True)
class Joined:
    """One way in which words join, with the sūtras that make it, in the order that they apply."""

    text: str
    rules: tuple[str, ...]


@dataclass(frozen=True)
class Form:
    """One way in which a word can stand in a text. `before` and `after` name the neighbours that it needs."""

    text: str
    rules: tuple[str, ...]
    before: str = ""
    after: str = ""


def join(*words: str, rules: RuleSet = "all", scheme: str | None = None) -> list[Joined]:
    """Return every way in which the words join, the most usual first.

    A space stands only between two vowels, or between a stop and h.
    """
    first, *rest = read = read_words(" ".join(words), rules, scheme)
    if not rest:
        raise QueryError("join needs two words or more, as in: join rāmaḥ api")
    joined: dict[str, tuple[str, ...]] = {first: ()}
    for last, word in zip(read, rest, strict=False):
        joined = join_next_word(joined, last, word, rules)
        if len(joined) > _MAX_OUTCOMES:
            raise QueryError(f"these words join in over {_MAX_OUTCOMES:,} ways. Join fewer at a time.")
    ranked = sorted(joined.items(), key=_rarity)
    if rules == "all":
        ranked += [
            (twice, (*cited, doubling.NUMBER))
            for text, cited in ranked
            if (twice := doubling.doubled(text)) != text
        ]
    return [Joined(render(text), tuple(dict.fromkeys(cited))) for text, cited in ranked]


def _rarity(outcome: tuple[str, tuple[str, ...]]) -> int:
    """Return an outcome's sort key, which is lower for what editions usually print."""
    text, cited = outcome
    kept_v = text.count("av") + text.count("Av")  # editions drop the y of ay, but keep the v of āv
    return sum(_RARITY_OF_OPTION.get(number, 0) for number in cited) - 2 * kept_v * ("6.1.78" in cited)


def forms(word: str, *, rules: RuleSet = "all", scheme: str | None = None) -> list[Form]:
    """Return every sandhi form that a search for the word looks for, the word itself first.

    A vowel that has merged with a neighbour's is shown as part of the form.
    """
    letters, *others = read_words(word, rules, scheme)
    if others:
        raise QueryError("forms takes one word. For several words together, use join.")
    found: dict[tuple[str, str, str], tuple[str, ...]] = {}
    for head in edges.heads(letters, traits_as_second(letters), rules):
        started = head.on_head(letters)
        before = (
            "r, ṛ or ṣ in the member before"
            if head.needs_retroflexer
            else _describe_neighbours(head.neighbours)
        )
        for tail in edges.tails(started, traits_as_first(letters), rules):
            text, cited = tail.on_tail(started), head.rules + tail.rules
            found.setdefault((text, before, _describe_neighbours(tail.neighbours)), cited)
    if rules == "all":
        for (text, before, after), cited in list(found.items()):
            found.setdefault((doubling.doubled(text), before, after), (*cited, doubling.NUMBER))
    return [
        Form(render(text), tuple(dict.fromkeys(cited)), before, after)
        for (text, before, after), cited in found.items()
    ]


def sutra_text(number: str) -> str:
    """Return the wording of the sūtra with this number, such as "6.1.77"."""
    return SUTRAS[number]


def read_words(text: str, rules: str, scheme: str | None) -> list[str]:
    """Return typed words in SLP1. Raise `QueryError` for a wildcard or an unknown rule set."""
    if rules not in ("all", "paper"):
        raise QueryError(f"there is no rule set {rules!r}. Choose all or paper.")
    words = read_typed(text, scheme).words
    if any(wildcard in word for word in words for wildcard in "*?"):
        raise QueryError("wildcards work only in a search. Spell the word out.")
    return [edges.restore_elided_a(word) for word in words]


def _describe_neighbours(neighbours: Iterable[str]) -> str:
    """Describe a set of neighbouring letters in English: "a vowel, c or ch"."""
    left = set(neighbours) - {""}
    if left & set("x"):
        left |= set("X")
    names = []
    for name, members in _LETTER_CLASSES:
        if left >= set(members):
            left -= set(members)
            names.append(name)
    order = {letter: place for place, letter in enumerate(f"'{VOWELS}{CONSONANTS}MH")}
    names += [
        "a lost a" if one == "'" else render(one) for one in sorted(left, key=lambda n: [order[c] for c in n])
    ]
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
