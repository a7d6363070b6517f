"""The lexicon's records, from all of the gold or from all but one fold of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.morphology import headword_lexicon
from sandhi_index.morphology.endings import conjugation_of
from sandhi_index.morphology.headword_lexicon import form_key, headword_key
from sandhi_index.morphology.parses import Parse
from sandhi_index.morphology.verb_stems import VerbStem, add_augment, regular_stems
from training.headwords.athematic import present_system
from training.headwords.gold_tokens import ByFold, Tokens
from training.headwords.verbs import Forms, roots_of_bases, split_verbs, stems_of, without_preverbs

_SHORTEST = 3
"""A shorter member would be found in every word."""
# The vowels that can have merged into another: as a first member's last, and as a last member's first.
_FINALS = {"A": "aA", "e": "aA", "o": "aA", "E": "aA", "O": "aA", "I": "iI", "y": "iI", "v": "uU"}
_INITIALS = {"A": "aA", "e": "iI", "o": "uU", "E": "e", "O": "o", "I": "iI", "U": "uU"}


def compounds_by_member(headwords: Mapping[str, str]) -> dict[str, tuple[list[str], list[str]]]:
    """Return, for a headword's key, the headwords that start with it and those that end with it.

    `headwords` has each one by its key.
    """
    compounds: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for key, headword in headwords.items():
        for side, members in enumerate((_first_members(key), _last_members(key))):
            for member in sorted(headwords.keys() & set(members)):
                compounds[member][side].append(headword)
    return dict(compounds)


def _first_members(key: str) -> Iterator[str]:
    """Yield each string that could be the first member of a compound with these letters."""
    for cut in range(_SHORTEST, len(key) - _SHORTEST + 1):
        for final in key[cut - 1] + _FINALS.get(key[cut - 1], ""):
            member = key[: cut - 1] + final
            yield from (member, f"{member}n")  # rājan is rāja in a compound


def _last_members(key: str) -> Iterator[str]:
    """Yield each string that could be the last member of a compound with these letters."""
    for cut in range(2, len(key) - _SHORTEST + 1):
        yield from (initial + key[cut + 1 :] for initial in key[cut] + _INITIALS.get(key[cut], ""))


_MOST_PARSES = 4
_LEAST_NOUNS = 8
"""An ending is believed if so many nouns have it."""


class CorpusAnalysis:
    """The gold's words with their verbs taken apart, which is done once for all the folds."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        verbs = {
            headword: own
            for headword, forms in tokens.forms.items()
            if (own := _count_forms(forms, None, lambda parse: bool(parse.category)))
        }
        self.splits = split_verbs(verbs)
        self.bare: dict[str, dict[tuple[str, Parse], str]] = {}
        self.verbs_of: dict[str, list[str]] = defaultdict(list)
        sizes = {
            verb: sum(sum(parses.values()) for parses in forms.values()) for verb, forms in verbs.items()
        }
        for verb in sorted(verbs, key=lambda verb: (-sizes[verb], verb)):
            preverbs, base = self.splits[verb]
            self.verbs_of[base].append(verb)
            self.bare[verb] = {
                (word, parse): bare
                for word, parses in verbs[verb].items()
                for parse in parses
                if (bare := without_preverbs(word, parse, preverbs, base, verbs.get(base, {})))
            }
        self.roots = roots_of_bases(
            {base: sum(map(sizes.__getitem__, some)) for base, some in self.verbs_of.items()}
        )
        self.headwords = {headword_key(headword): headword for headword in tokens.forms}
        self.bases = {headword_key(base): base for base in self.verbs_of}
        self.headwords_with: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for headword, forms in tokens.forms.items():
            for word in forms:
                self.headwords_with[form_key(word)].append((headword, word))
        parses = Counter(
            parse for forms in tokens.forms.values() for some in forms.values() for parse in some
        )
        parses.update(
            parse for base in self.verbs_of for some in present_system(base).values() for parse in some
        )
        self.parses = {parse: number for number, (parse, _) in enumerate(parses.most_common())}
        self.suffixes = _suffixes(tokens)
        self.compounds = compounds_by_member(self.headwords)
        self.families: dict[str, list[str]] = defaultdict(list)
        for verb in self.bare:
            self.families[headword_key(self.roots[self.splits[verb][1]])].append(verb)


class FoldRecords:
    """The lexicon's records without one fold, made on demand, for training on that fold."""

    def __init__(self, analysed: CorpusAnalysis, without: int | None = None) -> None:
        self._analysed = analysed
        self._without = without
        self._stems = cache(self._learn_stems)

    def get(self, key: str) -> Any:
        """Return the record for a key, or None."""
        known, name = self._analysed, key[1:]
        if key in (headword_lexicon.PARSES, headword_lexicon.SUFFIXES):
            return list(known.parses) if key == headword_lexicon.PARSES else known.suffixes
        if key[0] == headword_lexicon.HEADWORD and name in known.headwords:
            return self._headword(known.headwords[name])
        if key[0] == headword_lexicon.BASE and name in known.bases:
            return self._base(known.bases[name])
        if key[0] == headword_lexicon.FORM:
            forms, pairs = known.tokens.forms, known.headwords_with.get(name, ())
            counts = [(one, sum(map(self._sum, forms[one][word].values()))) for one, word in pairs]
            return sorted((pair for pair in counts if pair[1]), key=lambda pair: -pair[1])
        if key[0] == headword_lexicon.MEMBER and name in known.compounds:
            works = known.tokens.works
            return [sum(self._sum(works[one]) > 0 for one in some) for some in known.compounds[name]]
        return known.families.get(name) if key[0] == headword_lexicon.ROOT else None

    def keys(self, start: str) -> Iterator[str]:
        """Yield the keys that begin with `start`."""
        known = self._analysed
        kinds: dict[str, Mapping[str, object]] = {
            headword_lexicon.HEADWORD: known.headwords,
            headword_lexicon.BASE: known.bases,
            headword_lexicon.FORM: known.headwords_with,
            headword_lexicon.ROOT: known.families,
            headword_lexicon.MEMBER: known.compounds,
        }
        keys = (kind + name for kind, names in kinds.items() for name in names)
        return (
            key
            for key in (*keys, headword_lexicon.PARSES, headword_lexicon.SUFFIXES)
            if key.startswith(start)
        )

    def all(self) -> dict[str, Any]:
        """Return every record, with those from a stem to its verbs, which training does not need."""
        records = {key: self.get(key) for key in self.keys("")}
        for base in self._analysed.verbs_of:
            forms, stems = self._stems(base)
            starts = {word for word, parses in forms.items() if any((word, p) not in stems for p in parses)}
            starts |= set(present_system(base))
            for verb_class, stem in (*stems.values(), *regular_stems(base)):
                starts |= {add_augment(stem) if one.augmented else stem for one in conjugation_of(verb_class)}
            for key in set(map(form_key, starts)):
                records.setdefault(headword_lexicon.STEM + key, []).append(base)
        return records

    def _sum(self, by_fold: ByFold) -> int:
        """Sum a count over the folds that are kept."""
        return _sum(by_fold, self._without)

    def _headword(self, headword: str) -> list[Any] | None:
        """Return a headword's record, or None if only the fold that is left out has it."""
        known = self._analysed
        forms = _count_forms(known.tokens.forms[headword], self._without)
        if not forms:
            return None
        genders, stems = Counter[str](), Counter[VerbStem]()
        for parses in forms.values():
            for parse, count in parses.items():
                genders[parse.gender] += count * bool(parse.case and not parse.category)
        tokens = sum(sum(parses.values()) for parses in forms.values())
        by_gender = [genders[gender] for gender in headword_lexicon.STORED_GENDERS]
        record = [
            headword,
            tokens,
            self._sum(known.tokens.works[headword]),
            by_gender,
            self._forms(headword, forms),
        ]
        if not any(parse.category for parses in forms.values() for parse in parses):
            return record
        preverbs, base = known.splits[headword]
        for (word, parse), bare in known.bare[headword].items():
            if stem := self._stems(base)[1].get((bare, parse)):
                stems[stem] += forms.get(word, {}).get(parse, 0)
        return [*record, *preverbs, base, [[*stem, count] for stem, count in stems.most_common() if count]]

    def _base(self, base: str) -> list[Any] | None:
        """Return a verbal base's record: its root, tokens, stems, irregular and conjugated forms."""
        (forms, chosen), derived = self._stems(base), present_system(base)
        stems = Counter[VerbStem]()
        irregular: dict[str, dict[Parse, int]] = defaultdict(dict)
        for word, parses in forms.items():
            for parse, count in parses.items():
                if (word, parse) in chosen:
                    stems[chosen[word, parse]] += count
                elif parse not in derived.get(word, ()):
                    irregular[word][parse] = count
        tokens = sum(sum(parses.values()) for parses in forms.values())
        listed = [[*stem, count] for stem, count in stems.most_common()]
        conjugated = [
            [0, word, sum(forms.get(word, {}).get(parse, 0) for parse in parses), *map(self._number, parses)]
            for word, parses in derived.items()
        ]
        record = [self._analysed.roots[base], tokens, listed, self._forms("", irregular), conjugated]
        return record if tokens else None

    def _number(self, parse: Parse) -> int:
        """Return a parse's index in the lexicon's table of parses."""
        return self._analysed.parses[parse]

    def _learn_stems(self, base: str) -> tuple[Forms, dict[tuple[str, Parse], VerbStem]]:
        """Return the forms of a base's verbs without their preverbs, and the stem of each."""
        known = self._analysed
        forms: dict[str, Counter[Parse]] = defaultdict(Counter)
        for verb in known.verbs_of[base]:
            for (word, parse), bare in known.bare[verb].items():
                if count := self._sum(known.tokens.forms[verb][word][parse]):
                    forms[bare][parse] += count
        return forms, stems_of(base, forms)

    def _forms(self, headword: str, forms: Forms) -> list[list[Any]]:
        """Return a row for each form: letters shared with the headword, the rest, tokens and parses."""
        rows = []
        for word, parses in sorted(forms.items()):
            shared, tokens = _common_prefix_length(headword, word), sum(parses.values())
            ranked = sorted(parses, key=lambda parse: -parses[parse])[:_MOST_PARSES]
            numbers = [self._number(parse) for parse in ranked if 50 * parses[parse] >= tokens]
            rows.append([shared, word[shared:], tokens, *numbers])
        return rows


def _common_prefix_length(one: str, other: str) -> int:
    """Return the length of two strings' common prefix."""
    return next(
        (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def _sum(by_fold: ByFold, without: int | None) -> int:
    """Sum a count over all folds but one."""
    return sum(by_fold.values()) - (0 if without is None else by_fold.get(without, 0))


def _count_forms(
    forms: Mapping[str, Mapping[Parse, ByFold]], without: int | None, wanted: Callable[[Parse], bool] = bool
) -> dict[str, dict[Parse, int]]:
    """Return the tokens by form and wanted parse, without one fold. Forms with none are dropped."""
    counts = {
        word: {
            parse: n for parse, by_fold in parses.items() if wanted(parse) and (n := _sum(by_fold, without))
        }
        for word, parses in forms.items()
    }
    return {word: parses for word, parses in counts.items() if parses}


def _suffixes(tokens: Tokens) -> dict[str, list[tuple[str, float]]]:
    """Return, for each noun ending, its headwords' endings, with the share of their tokens that it has."""
    shares: dict[tuple[str, str], list[float]] = defaultdict(list)
    nouns = Counter[str]()
    for headword, all_forms in tokens.forms.items():
        forms = _count_forms(all_forms, None, lambda parse: bool(parse.case and not parse.category))
        last = re.search(f"(?<=.)[{VOWELS}][^{VOWELS}]*$", headword)
        if forms and last:
            nouns[last[0]] += 1
            total = sum(sum(parses.values()) for parses in forms.values())
            for word, parses in forms.items():
                if word.startswith(headword[: last.start()]):
                    shares[word[last.start() :], last[0]].append(sum(parses.values()) / total)
    suffixes: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for (ending, suffix), some in sorted(shares.items()):
        if len(some) >= _LEAST_NOUNS:
            suffixes[ending].append((suffix, round(sum(some) / nouns[suffix], 5)))
    return suffixes
