"""Counting the splitter's vocabulary.

It is a few tables, each stored as one array a column. A `_size` says how many rows of the next table belong
to a row, and a table with a `_hash` is sorted by it, except for the rules.

    form, with its analyses                  devena: deva, instrumental
    ending, with its rules, with outcomes    ena: ena to a, instrumental
    headword, tag
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Prefix

from sandhi_index.analyzers.folds import fold
from sandhi_index.morphology.parses import Parse
from sandhi_index.splitting.tagger import Ints
from sandhi_index.splitting.vocabulary import MAX_ENDING, WORD_CLASSES, Spellings, Tag, spelling_key
from training.splitter.corpus import Corpus

_MIN_ANALYSIS_SHARE = 0.004
_MAX_OUTCOMES = 8
_MIN_OUTCOME_SHARE = 0.015


def facets_of(tags: Sequence[Tag]) -> Ints:
    """Return each tag's class in each of the tagger's facets."""
    columns = zip(*(tag.facets for tag in tags), strict=True)
    return np.column_stack([np.unique(list(map(repr, column)), return_inverse=True)[1] for column in columns])


def tags_of(corpus: Corpus) -> tuple[list[Tag], Ints]:
    """Return the corpus's tags, and the number of each token's."""
    tags = sorted({token[2:] for token in corpus.tokens})
    numbers = {tag: n for n, tag in enumerate(tags)}
    return [Tag(*tag) for tag in tags], np.array([numbers[token[2:]] for token in corpus.tokens])


def count_vocabulary(corpus: Corpus, among: NDArray[np.bool_]) -> dict[str, NDArray[Any]]:
    """Return the arrays of a `Vocabulary` for the words of some passages."""
    tags, token_tags = tags_of(corpus)
    facets = facets_of(tags)
    sizes = facets.max(axis=0) + 1
    facets = np.vstack([facets[:1], facets]) + sizes.cumsum() - sizes
    tags, token_tags = [Tag("", Parse()), *tags], token_tags + 1
    classes = np.array([tag.word_class for tag in tags], np.uint8)

    # A word next to a cut that was not learnt is likely to be a slip.
    is_sound = (corpus.cut_kind >= 0) & (np.roll(corpus.cut_kind, 1) >= 0)
    running = np.flatnonzero(among[corpus.passage] & is_sound)
    used, token, counts = np.unique(corpus.token[running], return_inverse=True, return_counts=True)
    works = np.unique(corpus.work, return_inverse=True)[1][corpus.passage[running]]
    in_works = np.unique(token << 16 | works)
    tokens, tag = [corpus.tokens[n] for n in used.tolist()], token_tags[used]
    keys = list(map(cache(spelling_key), (one.word for one in tokens)))
    headword_keys = list(map(cache(fold), (one.headword for one in tokens)))
    forms, form = _table("form", keys, [one.word for one in tokens], counts, in_works)
    headwords, headword = _table(
        "headword", headword_keys, [one.headword for one in tokens], counts, in_works
    )

    class_count = np.zeros((headword.max() + 1, WORD_CLASSES), np.int64)
    np.add.at(class_count, (headword, classes[tag]), counts)
    analyses, analysis = np.unique(form << 36 | headword << 16 | tag, return_inverse=True)
    analysis_count = np.bincount(analysis, counts)
    is_kept = analysis_count >= _MIN_ANALYSIS_SHARE * forms["form_count"][analyses >> 36]
    analyses = analyses[is_kept]
    return {
        **forms,
        **headwords,
        **_rules(set(zip(keys, headword_keys, tag.tolist(), strict=True))),
        "form_size": np.bincount(analyses >> 36).astype(np.uint8),
        "analysis_headword": (analyses >> 16 & 0xFFFFF).astype(np.uint32),
        "analysis_tag": analyses.astype(np.uint16),
        "analysis_count": analysis_count[is_kept].astype(np.uint32),
        "class_count": class_count.clip(max=255).astype(np.uint8),
        "tags": _lines(",".join((one.part_of_speech, *one.parse)) for one in tags),
        "tag_facets": facets.astype(np.int16),
        "tag_class": classes,
        "cuts": _lines(map(",".join, corpus.cuts)),
    }


def _lines(lines: Iterable[str]) -> NDArray[np.uint8]:
    return np.frombuffer("\n".join(lines).encode(), np.uint8)


def _table(
    name: str, keys: list[str], spellings: list[str], counts: Ints, in_works: Ints
) -> tuple[dict[str, NDArray[Any]], Ints]:
    """Return the table of the distinct keys, each in its commonest spelling, and each token's row in it."""
    hashes, row = np.unique(Spellings.of(keys).whole(), return_inverse=True)
    spelt = Counter[tuple[int, str]]()
    for number, spelling, count in zip(row.tolist(), spellings, counts.tolist(), strict=True):
        spelt[number, spelling] += count
    usual = dict(pair for pair, _ in reversed(spelt.most_common()))
    works = np.bincount(np.unique(row[in_works >> 16] << 16 | in_works & 0xFFFF) >> 16)
    table = {
        f"{name}s": _lines(usual[number] for number in range(len(hashes))),
        f"{name}_hash": hashes,
        f"{name}_count": np.bincount(row, counts).astype(np.int32),
        f"{name}_works": works.clip(max=255).astype(np.uint8),
    }
    return table, row


def _rules(analyses: set[tuple[str, str, int]]) -> dict[str, NDArray[Any]]:
    """Return the suffix rules that lead from two forms or more to their headwords."""
    outcomes: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    stems: dict[tuple[str, str], set[str]] = defaultdict(set)
    for form, headword, tag in sorted(analyses):
        # Each side keeps a letter, so that a rule says what kind of word it is for.
        shared = min(Prefix.similarity(form, headword), len(form) - 1, len(headword) - 1)
        if shared and len(form) - shared <= MAX_ENDING:
            outcomes[form[shared:], headword[shared:]][tag] += 1
            stems[form[shared:], headword[shared:]].add(form[:shared])
    rules = [("", ""), *(rule for rule in outcomes if len(stems[rule]) > 1)]
    hashes = Spellings.of([ending for ending, _ in rules]).whole()
    rules = [rules[n] for n in np.argsort(hashes, kind="stable")]  # the empty ending has the hash 0
    kept = [
        [
            pair
            for pair in outcomes[rule].most_common(_MAX_OUTCOMES)
            if pair[1] >= _MIN_OUTCOME_SHARE * len(stems[rule])
        ]
        for rule in rules
    ]
    ending_hashes, ending_sizes = np.unique(hashes, return_counts=True)
    return {
        "ending_hash": ending_hashes,
        "ending_size": ending_sizes.astype(np.uint16),
        "rules": _lines(map(",".join, rules)),
        "rule_hash": Spellings.of([replacement for _, replacement in rules]).whole(),
        "rule_types": np.array([len(stems[rule]) for rule in rules], np.int32),
        "rule_ending_size": np.array([len(ending) for ending, _ in rules], np.uint8),
        "rule_size": np.array([len(some) for some in kept], np.uint8),
        "outcome_tag": np.array([tag for some in kept for tag, _ in some], np.uint16),
        "outcome_types": np.array([types for some in kept for _, types in some], np.uint16),
    }
