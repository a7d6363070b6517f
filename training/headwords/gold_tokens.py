"""Counting a gold file's words by headword, form and grammar, each fold of works apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sandhi_index.errors import SandhiIndexError
from sandhi_index.morphology.headword_lexicon import form_key, headword_key
from sandhi_index.morphology.parses import CASES, GENDERS, IN_COMPOUNDS, NUMBERS, Parse
from training.gold import Sentence, assign_folds, in_slp1

ByFold = Counter[int]

_CASES = {case[:3].title(): case for case in CASES} | {"Cpd": IN_COMPOUNDS}
_GENDERS = dict(zip(("Masc", "Fem", "Neut"), GENDERS, strict=True))
_NUMBERS = dict(zip(("Sing", "Dual", "Plur"), NUMBERS, strict=True))
_MIDDLE = re.compile("([eE]|[sz]va|[DQ]vam|[mv]ahi|[TW]AH|[Ae]TAm|[Ie]ran)$")
_MIDDLE_OF_THE_THIRD = re.compile("([twDQ]a|[twDQ]Am)$")
_STEM_WITH_N = re.compile("(?:[īeū]yas|jyāyas|[idḍh]vas)$")
# The first pattern that a verb's grammar holds names its category. The DCS calls perfect and aorist "Past".
_CATEGORIES = (
    ("Conv", "absolutive"),
    ("Inf", "infinitive"),
    ("Gdv", "gerundive"),
    (r"Pres\.Part", "present participle"),
    (r"Fut\.Part", "future participle"),
    (r"Past\.Part", "perfect participle"),
    ("Part", "past participle"),
    ("Impf", "imperfect"),
    ("Plp", "pluperfect"),
    ("Imp", "imperative"),
    ("Opt", "optative"),
    ("Sub", "subjunctive"),
    ("Jus", "injunctive"),
    ("Prec", "precative"),
    ("Cond", "conditional"),
    ("Fut.*peri", "periphrastic future"),
    ("Fut", "future"),
    (r"Past\.Ind\.(root|them|s|is|red|sa|sis|Pass)\b", "aorist"),
    ("Past", "perfect"),
    ("Pres", "present"),
)


class Tokens(NamedTuple):
    """The gold's counts by fold: of each form of each headword, and of the works that have the headword."""

    forms: dict[str, dict[str, dict[Parse, ByFold]]]
    """By headword, form and parse. Of several spellings, each has its commonest."""
    works: dict[str, ByFold]


def count_tokens(sentences: Sequence[Sentence], grammars: Sequence[str]) -> Tokens:
    """Count the gold's words by headword, form, parse and fold. `grammars` is its column of that name."""
    counts: Counter[tuple[str, str, str, int]] = Counter()
    in_work: dict[str, set[str]] = defaultdict(set)
    folds = assign_folds(sentences)
    for sentence, grammar in zip(sentences, grammars, strict=True):
        columns = [
            column.replace("+", " ").split(" ") for column in (sentence.lemmas, sentence.words, grammar)
        ]
        if len({len(column) for column in columns}) > 1:
            raise SandhiIndexError(
                "the gold's words and grammar differ in number. Give each word its grammar."
            )
        columns[1] = list(map(correct_nominative, columns[1], columns[0], columns[2]))
        counts.update(zip(*columns, [folds[sentence.work]] * len(columns[0]), strict=True))
        in_work[sentence.work].update(columns[0])

    spelt = cache(in_slp1)
    headwords, words = Counter[str](), Counter[str]()
    for (lemma, word, _, _), count in counts.items():
        headwords[spelt(lemma)] += count
        words[spelt(word)] += count
    usual = {
        headword_key(word): re.sub("(?<=..)ant$", "at", word) for word, _ in headwords.most_common()[::-1]
    }
    headword_of = {word: usual[headword_key(word)] for word in headwords}
    usual = {form_key(word): word for word, _ in words.most_common()[::-1]}
    form_of = {word: usual[form_key(word)] for word in words}

    tokens = Tokens(defaultdict(lambda: defaultdict(lambda: defaultdict(Counter))), defaultdict(Counter))
    for (lemma, word, grammar, fold), count in counts.items():
        if spelt(lemma) and spelt(word):
            headword, form, parse = headword_of[spelt(lemma)], form_of[spelt(word)], _parse_grammar(grammar)
            if headword.endswith("a"):  # a participle with an entry of its own, as pragṛhīta, is no verb
                parse = Parse(gender=parse.gender, case=parse.case, number=parse.number)
            tokens.forms[headword][form][with_voice(parse, form)][fold] += count
    for work, lemmas in in_work.items():
        for headword in {headword_of[spelt(lemma)] for lemma in lemmas}:
            tokens.works[headword][folds[work]] += 1
    return tokens


def correct_nominative(word: str, lemma: str, grammar: str) -> str:
    """Return a word with a known fault of the gold corrected: vidvāḥ and śreyāḥ for vidvān and śreyān."""
    has_n = grammar.endswith("Past.Part") or _STEM_WITH_N.search(lemma)
    is_wrong = has_n and grammar.startswith("Nom.Masc.Sing") and word.endswith(("vāḥ", "yāḥ"))
    return f"{word[:-1]}n" if is_wrong else word


def with_voice(parse: Parse, word: str) -> Parse:
    """Return a finite verb's parse with the voice that its ending shows. The DCS marks only passives."""
    if parse.voice or not parse.person:
        return parse
    is_third = parse.person == "3" and (parse.number != "dual" or word.endswith("AtAm"))
    is_middle = _MIDDLE.search(word) or (is_third and _MIDDLE_OF_THE_THIRD.search(word))
    is_first_past = parse.person == "1" and parse.category in ("imperfect", "aorist") and word[-1] == "i"
    return parse._replace(voice="middle" if is_middle or is_first_past else "active")


@cache
def _parse_grammar(grammar: str) -> Parse:
    """Convert the DCS's grammar, such as Past.Ind.3.Sing, to a parse."""
    parts = grammar.split(".")

    def named(names: dict[str, str]) -> str:
        return next((names[part] for part in parts if part in names), "")

    return Parse(
        next((name for pattern, name in _CATEGORIES if re.search(pattern, grammar)), ""),
        named({"Pass": "passive"}),
        named({person: person for person in "123"}),
        named(_GENDERS),
        named(_CASES),
        named(_NUMBERS),
    )
