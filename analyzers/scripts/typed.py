"""Reads one word or phrase of a query, in whatever script or scheme it was typed."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache

from sandhi_index.analyzers.alphabet import LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.output import script_table
from sandhi_index.analyzers.scripts.phonotactics import IMPOSSIBLE_PENALTY, surprisal
from sandhi_index.analyzers.scripts.schemes import (
    SCHEMES,
    SchemeReading,
    best_readings,
    candidate_readings,
    has_scheme_marks,
    likeliest_scheme,
    read_in,
    resolve_scheme,
    without_gaps,
)
from sandhi_index.analyzers.scripts.signs import script_of
from sandhi_index.analyzers.scripts.spelling import letters_of, signs_of, spell
from sandhi_index.errors import AmbiguousQuery, QueryError

_WILDCARDS = "*?"
# Symbols that a scheme uses, or that a word pasted from an edition may bring along.
_KNOWN_SYMBOLS = "^~`´|+=<>°¬¦"
_SEAM = "-"
_IAST_LETTER = re.compile("[kgcjṭḍtdpb]h|a[iu]|.")
# Without ḷ, and the few runs of letters that stand for others.
_PLAIN_IAST = re.compile("(?:(?!gṃ|śrṛ|klṛ)[aāiīuūṛṝeokgṅcjñṭḍṇtdnpbmyrlvśṣshṃḥ])+")
_INSIDE_A_WORD = str.maketrans(s.SPACE, _SEAM, s.JOIN)
# A capital at the start of a word may be only that, but its value in the scheme is tried first.
_CAPITAL_PENALTY = 0.5
_LETTERS_PER_PENALTY = 8
_LOWERCASING_PENALTY = 3
_SURPRISAL_PER_PENALTY = 1.5
_MIN_MARGIN = 1.1  # in surprisal: three times as likely
_MIN_MARGIN_OF_SLP1 = 2.3  # ten times, where only ś and ṣ tell it from the commoner Harvard-Kyoto


@dataclass(frozen=True)
class TypedWords:
    """What the user typed, as it was understood."""

    words: tuple[str, ...]
    """In SLP1, unfolded, with any avagraha (`'`) and wildcards (`*`, `?`)."""
    scheme: str
    """How it was read, for showing: "iast", "hk", "devanagari", "kannada" and so on."""
    members: tuple[str, ...] = field(default=(), compare=False)
    """The same words, cut where a hyphen, a dot or the like marks a seam: dharma-ātmā has two."""


def _quote(text: str) -> str:
    """Return a text in quotation marks for a message, cut short and with unprintable characters escaped."""
    shown = "".join(
        c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in text[:60].strip()
    )
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def _retyping_advice(text: str) -> str:
    """Return a sentence that says how else to type a query that could not be read."""
    if text.isascii() and text.isalpha() and re.search("[aeiou]", text):
        return f"For a popular spelling, try loose:{text[:60].lower()}."
    return "Type it in IAST, an Indian script, Harvard-Kyoto, ITRANS, SLP1 or Velthuis."


def _check_symbols(text: str) -> None:
    """Raise `QueryError` if the text has a symbol, a control character or a digit inside a word."""
    for character in text:
        kind = unicodedata.category(character)
        is_symbol = (kind[0] == "S" or character in "@#%&") and character not in _KNOWN_SYMBOLS + "꞉"
        if is_symbol or (kind in ("Cc", "Co", "Cs") and not character.isspace()):
            raise QueryError(
                f"{_quote(text)} has {_quote(character)}, which is no Sanskrit letter. Leave it out."
            )
    # A 1 or a 3 after a vowel marks its length or accent.
    if found := re.search(r"[^\W\d_](?:[024-9]|\d\d)|(?<!\w)[0-9]+[^\W\d_]", text):
        raise QueryError(f"{_quote(text)} has a digit in a word, at {_quote(found[0])}. Leave it out.")


def _reading_in_iast(reading: SchemeReading) -> str:
    """Return the beginning of a reading in IAST, for a message."""
    return "".join(script_table("iast").write(reading.letters.replace(s.STOP, s.SPACE).strip()[:60]))


def _is_sanskrit(reading: SchemeReading) -> bool:
    """Return whether a reading could be Sanskrit: no foreign letter, a vowel or wildcard, a low penalty."""
    text, letters = reading.text, reading.letters
    if s.FOREIGN in letters or not any(sign in letters for sign in VOWELS):
        return s.FOREIGN not in letters and any(wildcard in text for wildcard in _WILDCARDS)
    # An f, q, w, x or z alone is poor evidence of a scheme, as most English words would pass for SLP1.
    if re.fullmatch("[a-z ]+", text) and re.search("[fqwxz]", text):
        return reading.penalty <= len(letters) // _LETTERS_PER_PENALTY
    return reading.penalty <= len(text.split()) + 1 + len(letters) // _LETTERS_PER_PENALTY


def _cost(reading: SchemeReading, typed: str) -> float:
    """Return a reading's surprisal plus its weighted penalties. The lowest is the likeliest."""
    penalties = reading.penalty + _LOWERCASING_PENALTY * (reading.text != typed)
    return surprisal(reading.letters) + _SURPRISAL_PER_PENALTY * penalties


def _top_readings(readings: list[SchemeReading], typed: str) -> list[SchemeReading]:
    """Return the reading that is most like Sanskrit, and after it any other within the margin."""
    least = min(reading.penalty for reading in readings)
    rivals: dict[str, SchemeReading] = {}
    for reading in sorted(readings, key=lambda reading: reading.penalty):
        if reading.penalty < least + IMPOSSIBLE_PENALTY:
            rivals.setdefault(without_gaps(reading.letters), reading)
    if len(rivals) == 1:
        return list(rivals.values())
    costs = {reading: _cost(reading, typed) for reading in rivals.values()}
    ranked = sorted(costs, key=costs.__getitem__)
    swaps_sibilants = ranked[0].letters.replace("z", "S") == ranked[1].letters.replace("z", "S")
    margin = _MIN_MARGIN_OF_SLP1 if ranked[0].scheme == "slp1" and swaps_sibilants else _MIN_MARGIN
    return [reading for reading in ranked if costs[reading] < costs[ranked[0]] + margin]


def _choose_reading(text: str) -> tuple[str, str]:
    """Return the text to read, perhaps with initial capitals lowered, and its scheme.

    Raise `QueryError` if it is Sanskrit in no scheme, and `AmbiguousQuery` if two fit about as well.
    """
    if not (text.isascii() or text != text.lower()) or not has_scheme_marks(text):
        return text, "iast"
    if not text.isascii():
        # Beside diacritics, only a capital says much: rāmaH.
        if not re.search(r"[^\W\dA-Z_][A-Z]", text):
            return text, "iast"
        return text, best_readings([read_in(text, "iast"), *candidate_readings(text)])[0].scheme
    readings = candidate_readings(text)
    lowered = re.sub(r"(?<![^\s-])[A-Z](?=[a-zAIUR])", lambda capital: capital[0].lower(), text)
    if lowered != text:
        readings += (r._replace(penalty=r.penalty + _CAPITAL_PENALTY) for r in candidate_readings(lowered))
    readings = list(filter(_is_sanskrit, readings))
    if not readings:
        if s.FOREIGN in letters_of(text, "iast"):
            raise QueryError(f"{_quote(text)} is no Sanskrit in any scheme. {_retyping_advice(text)}")
        return text, "iast"
    likeliest = _top_readings(readings, text)
    one, *others = sorted(likeliest[:2], key=lambda reading: list(SCHEMES).index(reading.scheme))
    if others:
        meanings = [f"{_reading_in_iast(r)} in {SCHEMES[r.scheme]}" for r in (one, others[0])]
        raise AmbiguousQuery(
            f"{_quote(text)} is {meanings[0]} but {meanings[1]}.", (one.scheme, others[0].scheme)
        )
    return one.text, one.scheme


def likeliest_reading(text: str, preferred: str | None = None) -> tuple[str, str]:
    """Return a query's text to read, of the same length, and its likeliest scheme, without ever raising."""
    if preferred and preferred != "iast" and text.isascii() and not read_in(text, preferred).penalty:
        return text, preferred
    try:
        return _choose_reading(text)
    except QueryError:
        is_ambiguous = any(map(_is_sanskrit, candidate_readings(text)))
        return text, likeliest_scheme(text, preferred) if is_ambiguous else "iast"


@cache
def _slp1_of_iast() -> dict[str, str]:
    """Return the table from each IAST letter to its SLP1 letter."""
    return {"".join(script_table("iast").write(letter)): letter for letter in LETTERS}


def _spell_words(text: str, scheme: str) -> list[str]:
    """Return the words of a query in SLP1, with their wildcards, and with `-` at each marked seam."""
    if scheme == "iast" and _PLAIN_IAST.fullmatch(text):  # the usual query; the full reader takes far longer
        return ["".join(map(_slp1_of_iast().__getitem__, _IAST_LETTER.findall(text)))]
    parts = [text] if text.isalpha() else re.split(r"([*?]|\s+)", text)
    # A phrase steps over a colon that the text reads as a visarga, so here it can be just punctuation.
    signs = signs_of(parts[::2], scheme).replace(s.DOUBTFUL_VISARGA, s.SPACE)
    letters = spell(signs)[1:-1].translate(_INSIDE_A_WORD).split(s.EDGE)
    parts[::2] = letters
    words = "".join(parts).replace(s.STOP, " ").split()
    return [word for word in words if word.strip(s.AVAGRAHA + _SEAM)]


def _split_at_seams(word: str) -> list[str]:
    """Cut a word at its seams, but not beside a wildcard, or where a part is too short to be a word."""

    def is_word(part: str) -> bool:
        return len(part.strip(s.AVAGRAHA)) > 1 and not set(part).isdisjoint(VOWELS)

    first, *rest = filter(None, word.split(_SEAM))
    members = [first]
    for part in rest:
        if (
            is_word(members[-1])
            and is_word(part)
            and (members[-1][-1] + part.lstrip(s.AVAGRAHA)[0]).isalpha()
        ):
            members.append(part)
        else:
            members[-1] += part
    return members


def read_typed(text: str, scheme: str | None = None) -> TypedWords:
    """Read a query's word or phrase into SLP1. Raise `QueryError` if it is empty, foreign or ambiguous."""
    if not text.isalpha():
        _check_symbols(text)
    text, scheme = (text, resolve_scheme(scheme)) if scheme else _choose_reading(text)
    words = _spell_words(text, scheme)
    if not words:
        what = f"{_quote(text)} has no letters" if text.strip() else "The query is empty"
        raise QueryError(f"{what}. Type a Sanskrit word, such as dharmaḥ.")
    if any(s.FOREIGN in word for word in words):
        foreign = next((c for c in text if s.FOREIGN in letters_of(c, scheme)), text)
        where = f" in {SCHEMES[scheme]}" if foreign.isascii() else ""
        cause = f"{_quote(text)} has {_quote(foreign)}, which is no Sanskrit letter{where}."
        raise QueryError(f"{cause} {_retyping_advice(text)}")
    script = None if text.isascii() else next(filter(None, map(script_of, text.strip("।॥ ")[:4])), None)
    members = tuple(member for word in words for member in _split_at_seams(word))
    return TypedWords(tuple(word.replace(_SEAM, "") for word in words), script or scheme, members)
