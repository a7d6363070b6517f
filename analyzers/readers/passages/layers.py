"""Tell a root text from the commentary on it.

Markup that states a layer is believed. Otherwise the candidates for the root text are the passages of its
series of references, or those in bold type or under its label. They are accepted only if the file is plainly
a commentary on them: it has a series of its own beside theirs, or the prose after them glosses their words.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from itertools import groupby, pairwise, takewhile
from statistics import mean, median
from typing import NamedTuple, TypeVar

from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.conventions import Numbering
from sandhi_index.analyzers.readers.passages.language import bare_letters
from sandhi_index.analyzers.readers.passages.marks import Role
from sandhi_index.analyzers.readers.passages.notation import STOPS, VERSE_END
from sandhi_index.analyzers.readers.passages.series import Series
from sandhi_index.analyzers.readers.passages.verses import HALF_VERSE_END

TEXT, COMMENTARY = "text", "commentary"

Drafts = list[PassageDraft]
_Item = TypeVar("_Item")

_FEWEST_UNITS = 3
"""A *unit* is a verse, a sūtra or a paragraph of the root text."""
_LONGEST_VERSE = 420
_DASHES = (" -", "--", "–", "—", "āha-", "ाह-")
_ENDS = (*STOPS, ".")


class LayerClues(NamedTuple):
    """What a file shows of its layers, besides its passages and their references."""

    title: str
    scheme: str
    emphasised: Sequence[str]
    """The texts that are in bold type, or marked as sūtras."""


def find_layers(drafts: Drafts, numbering: Numbering, clues: LayerClues) -> Drafts:
    """Return the drafts with their layers, cut where one holds both. A plain text's are left empty."""
    stated = {draft.layer for draft in drafts}
    if TEXT in stated:
        return _finish(drafts, COMMENTARY if _has_unmarked_text(drafts) or stated - {"", TEXT} else TEXT)
    candidates, commentaries = _sort_series(drafts, numbering)
    if any(stated) and not commentaries and _has_unmarked_text(drafts):
        return _finish(drafts, TEXT)
    is_announced = any(stated) or _COMMENTARY_IN_TITLE.search(clues.title) is not None
    has_labels = _has_labelled_layers(drafts)
    if not (
        commentaries or is_announced or has_labels or _has_scholastic_prose(drafts, candidates, clues.scheme)
    ):
        return drafts
    bold = _BoldLines(clues.emphasised)
    test = _GlossTest(drafts, clues.scheme, is_announced, has_own_series=bool(commentaries))
    units = _root_units(drafts, candidates, bold, test)
    if not units and not has_labels:
        return _finish(drafts, TEXT) if any(stated) else drafts
    sample = [drafts[at] for at in _some(units, 40)]
    is_bold = bool(bold) and _share([bold.has_end_of(draft.text) for draft in sample]) > 0.5
    # A commentator takes up a verse in pieces, but a numbered sūtra whole. Other bold lines are then lemmata.
    verses = _share([_is_verse(drafts[at].text) for at in _some(units, 600)])
    has_pieces = verses > 0.02 or not all(map(_is_tagged, sample))
    for at in units:
        if not is_bold or _is_tagged(drafts[at]) or bold.has_end_of(drafts[at].text):
            drafts[at].layer = TEXT
    if len(commentaries) > 1:
        _follow_sigla(drafts, commentaries)
    else:
        _follow_labels(drafts, clues)
    if is_bold and has_pieces:
        _add_bold_pieces(drafts, bold)
    elif has_pieces:
        _add_first_halves(drafts, units, clues.scheme)
    return _finish(list(_cut_apart(drafts, bold if is_bold else None)), COMMENTARY)


def _root_units(
    drafts: Drafts, candidates: list[list[Series]], bold: "_BoldLines", test: "_GlossTest"
) -> list[int]:
    """Return the places of the first candidates that are glossed: a series, what is bold, or any verses."""
    for root in candidates:
        units = _numbered_units(drafts, root)
        if test.accepts(units, has_siglum=bool(root[0].first.siglum)):
            return units
    if bold and _share([bold.has_all_of(draft.text) for draft in _some(drafts, 100)]) > 0.02:
        units = [at for at, draft in enumerate(drafts) if _is_whole(draft) and bold.has_all_of(draft.text)]
        if test.accepts(units):
            return units
    units = _glossed_verses(drafts) if test.is_announced else []
    return units if test.accepts(units) else []


def _is_tagged(draft: PassageDraft) -> bool:
    return any(locus and locus.is_tagged for locus in (draft.ref, draft.lead))


def _is_whole(draft: PassageDraft) -> bool:
    """Return whether a draft may be a whole unit, and is no heading or word that a commentator takes up."""
    if not draft.text or draft.role is Role.HEADING:
        return False
    return draft.text.endswith(_ENDS) or "\n" in draft.text or draft.role in (Role.GIVEN, Role.CLOSING)


def _finish(drafts: Drafts, default: str) -> Drafts:
    """Give the remaining drafts a layer, and keep the commentators' names only if there are several."""
    names = {draft.layer for draft in drafts} - {"", TEXT, COMMENTARY}
    for draft in drafts:
        if not draft.layer:
            draft.layer = default
        elif len(names) == 1 and draft.layer in names:
            draft.layer = COMMENTARY
    return drafts


def _has_unmarked_text(drafts: Drafts) -> bool:
    """Return whether more than headings and a colophon stand outside the layers that are marked."""
    others = sum(not draft.layer and _is_whole(draft) for draft in drafts)
    return others >= min(_FEWEST_UNITS, len(drafts) / 4)


def _some(items: Sequence[_Item], count: int) -> Sequence[_Item]:
    """Return about `count` items, evenly spaced."""
    return items[:: len(items) // count + 1]


def _share(answers: Sequence[bool]) -> float:
    return sum(answers) / (len(answers) or 1)


# The names of layers: in markup, in a title, or as a label in the text

_KINDS = (
    r"comm(?:\b|ent)|bh[āa]+(?:ṣ|sh?)ya|ṭīkā|(?-i:TIkA)|\btika|v(?:ṛ|ri?)tti|vy[āa]+khy[āa]|viv(?:ara[ṇn]a|ṛti)"
    r"|pa[ñn]jik[āa]|ṭippa[ṇn]|भाष्य|टीका|वृत्ति|व्याख्या|विवरण|विवृति|पञ्जिका|टिप्प"
)
_COMMENTARY_IN_TITLE = re.compile(rf"{_KINDS}|\bwith \w+['’]s |with .{{0,40}}d[īi]pik[āa]", re.I)
_NAMES_A_COMMENTARY = re.compile(
    r"(?:sub)?comm(?:entary|entaries)?[ _-]?\d*|(?:bh[āa]+(?:ṣ|sh?)ya|vivara[ṇn]a)[mṃ]?|[ṭt][īi]+k[āa]+"
    r"|v(?:ṛ|ri?)tti[ḥh]?|vy[āa]+khy[āa]+(?:na[mṃ]?)?|भाष्य(?:म्|ं)|टीका|वृत्तिः|व्याख्या(?:नम्)?"
)
_NAMES_THE_ROOT = re.compile(r"(?:base|root)[ _-]?text|m(?:ū|u|oo)la[mṃ]?(?:[ _-]?text)?|मूल(?:म्|ं)?")


@lru_cache(maxsize=256)
def layer_named(name: str) -> str:
    """Return the layer that a type, a class or a label names, such as `base-text` or `ṭīkā`; else ""."""
    name = name.lower().strip("# ")
    return TEXT if _NAMES_THE_ROOT.fullmatch(name) else COMMENTARY * bool(_NAMES_A_COMMENTARY.fullmatch(name))


def commentary_named(label: str) -> str:
    """Return the layer of the commentary that a label such as `Śaṅkarabhāṣyam` names, or ""."""
    name = " ".join(label.lower().split()).strip(" :.-" + STOPS)
    if len(name) > _LONGEST_LABEL or not _ENDS_AS_A_COMMENTARY.search(name):
        return ""
    return (
        COMMENTARY if name.startswith("comm") and layer_named(name) else f"{COMMENTARY}:{name.rstrip('ḥः')}"
    )


# Series of references


def _sort_series(drafts: Drafts, numbering: Numbering) -> tuple[list[list[Series]], list[list[Series]]]:
    """Return the sets of series that may number the root text, likeliest first, and each commentary's."""
    own = [series for series in numbering.series if len(series) >= _FEWEST_UNITS]
    tagged: dict[str, list[Series]] = defaultdict(list)
    for series in numbering.series:
        if series.first.is_tagged:
            tagged[series.first.siglum].append(series)
    works = [work for work in tagged.values() if len(work[0]) >= _FEWEST_UNITS][:_MOST_WORKS]
    commentaries = [
        work
        for work in works
        if any(other is not work and _comments_on(work[0], other[0], drafts) for other in works)
    ]
    roots = [work for work in works if work not in commentaries]
    if len(roots) > 1:
        roots = [work for work in roots if not work[0].stands_alone] or roots
    if roots:
        main = roots[0][0]
        # What is left of a commentary's series, or a few opening verses under a siglum of their own.
        roots = [w for w in roots if 30 * len(w[0]) > len(main) and not _extends_siglum(w[0], main)]
        return [[series for work in roots for series in work]], commentaries
    by_kind: dict[tuple[str, Role], list[Series]] = defaultdict(list)
    for series in sorted(own, key=lambda series: not series.first.siglum or series.first.names_a_part):
        if series.role is not Role.LEADING or series.share < 0.7:  # else it numbers an edition's lines
            by_kind[series.first.siglum, series.role].append(series)
    return list(by_kind.values())[:3], []


_MOST_WORKS = 8
_COMMENTARY_SUFFIX = re.compile(r"-?(?!K$)[A-ZṬ]|v")
"""What a commentary adds to its work's siglum. `K` stands for the kārikās, which are a root text."""


def _comments_on(one: Series, other: Series, drafts: Drafts) -> bool:
    """Return whether a series takes turns with another, and extends its siglum or numbers far more text."""
    lines = [draft.line for draft in other.drafts]
    turns = {bisect_right(lines, draft.line) for draft in _some(one.drafts, 40)}
    if len(turns) < max(_FEWEST_UNITS, min(len(one), len(other), 30) // 4):
        return False
    siglum, root = one.first.siglum, other.first.siglum
    if siglum.startswith(root) or root.startswith(siglum):
        return _extends_siglum(one, other)
    if len(one) > 10 * len(other) or _share([_is_verse(d.text) for d in _some(one.drafts, 20)]) > 0.3:
        return False
    return _text_under(one, drafts) > 2 * _text_under(other, drafts) and _mean_length(one) > 60


def _extends_siglum(one: Series, other: Series) -> bool:
    siglum, root = one.first.siglum, other.first.siglum
    return siglum.startswith(root) and _COMMENTARY_SUFFIX.match(siglum, len(root)) is not None


def _mean_length(series: Series) -> float:
    return _LONGEST_VERSE if series.stands_alone else mean(len(d.text) for d in _some(series.drafts, 40))


def _text_under(series: Series, drafts: Drafts) -> int:
    """Return the length of a series' passages. Marks that stand alone head all that has no other mark."""
    if series.stands_alone:
        return sum(
            [len(draft.text) for draft in drafts if not (draft.lead or (draft.ref and draft.ref.siglum))]
        )
    return sum([len(draft.text) for draft in series.drafts])


_GLOSSING = re.compile(
    r"ty ?(?:artha|[āA]di|[āA]ha)|ti (?:bh[āA]va|y[āA]vat|śeṣa)|त्य(?:र्थ|ादि|ाह)|ति (?:भावः|यावत्)"
)
_RECENT = 24
"""In references. A commentary repeats the number of its verse within this many."""


def _numbered_units(drafts: Drafts, root: list[Series]) -> list[int]:
    """Return the places of the passages that a reference of the root text marks as its own."""
    names = {(series.first.series, series.role is Role.LEADING) for series in root}
    units: list[int] = []
    seen: dict[str, int] = {}
    waiting = None  # a mark on a line of its own, which is that of the next text
    last = ""
    count = refused = 0
    for at, draft in enumerate(drafts):
        ref, lead = draft.ref, draft.lead
        if lead and (lead.series, True) in names:
            locus = lead
        elif ref and (ref.series, draft.role is Role.LEADING) in names and draft.role is not Role.HEADING:
            locus = ref
        elif waiting:
            locus = waiting
        else:
            continue
        text = draft.text
        waiting = None if text else locus
        if not text:
            continue
        count += 1
        is_repeated = count - seen.get(locus.text, -_RECENT) < _RECENT
        if is_repeated and locus.text == "1" and last != "1" and _is_verse(text):  # a new chapter
            is_repeated = False
            seen.clear()
        if locus.is_tagged:
            # A sūtra may come in several parts, each with its tag.
            is_part = locus is lead or draft.role is Role.GIVEN or [at - 1] == units[-1:]
            is_unit = not is_repeated or (is_part and _is_short_unit(text))
        else:
            is_unit = not is_repeated and _is_whole(draft) and (_is_short_unit(text) or _ends_in_verse(text))
            refused += not (is_unit or is_repeated)
        if is_unit:
            units.append(at)
            last, seen[locus.text] = locus.text, count
            if locus.last and locus is lead:  # a range heads several verses
                rest = enumerate(drafts[at + 1 : at + 1 + max(locus.last - locus.numbers[-1], 0)], at + 1)
                units += [place for place, _ in takewhile(lambda one: _is_further_verse(one[1]), rest)]
    # Numbers that as often stand by long prose or by headings count paragraphs or sections.
    return units if len(units) > refused else []


def _is_further_verse(draft: PassageDraft) -> bool:
    return not draft.lead and not _is_tagged(draft) and _is_verse(draft.text)


def _is_short_unit(text: str) -> bool:
    """Return whether a text may be a sūtra or a verse, and has no turn of a commentator's phrase."""
    return (
        len(text) < _LONGEST_VERSE // 2
        and not text.startswith(("iti", "ity", "इति", "इत्य"))
        and not _GLOSSING.search(text)
    )


def _is_verse(text: str) -> bool:
    """Return whether a text has a few lines of about one length, perhaps after a speaker's name."""
    if len(text) > _LONGEST_VERSE or "\n" not in text:
        return False
    lengths = list(map(len, text.split("\n")))
    lengths = lengths[len(lengths) % 2 :]
    return 3 * min(lengths) > 2 * max(lengths) and not _GLOSSING.search(text)


def _ends_in_verse(text: str) -> bool:
    """Return whether a text is a verse, perhaps after a line that introduces it."""
    first, _, rest = text.partition("\n")
    return _is_verse(text) or (first.endswith(_DASHES) and _is_verse(rest))


def _follow_sigla(drafts: Drafts, commentaries: list[list[Series]]) -> None:
    """Name each commentary by its siglum, where several explain one root text."""
    names = {work[0].first.series: f"{COMMENTARY}:{work[0].first.siglum}" for work in commentaries}
    layer = ""
    for draft in drafts:
        locus = draft.lead or draft.ref
        own = names.get(locus.series, "") if locus else ""
        if draft.layer == TEXT:
            layer = ""
        else:
            layer = own or layer
            draft.layer = layer or draft.layer


# Whether the prose after the units is a commentary on them

_IDIOMS = re.compile(
    "tyarTa|tiBAva|tiyAvat|tiSeza|tyAha|ty[Aa]SaNk|tyaBiprAya|tyanvaya|tisa[mM]banDa|tyAdi|ityata|ityatr"
    "|ityanen|ityasy|tyuktaM|uktaMBavati|nanu|SabdaH|Sabden|grahaRa|iticet|darSayati|ucyate|kasmAt"
)
"""In SLP1, without spaces: `ity arthaḥ`, `iti bhāvaḥ`, `ity āha` and the like."""
_NO_LETTERS = re.compile(r"[\s\d'’.,;:|/।॥ऽ+-]+")
_GLOSS_LENGTH = 900
_LONGEST_GLOSS = 2_000
"""On average. Plain numbers or bold lines that are further apart are not the frame of the file."""
_PIECE = 5


def _has_scholastic_prose(drafts: Drafts, candidates: list[list[Series]], scheme: str) -> bool:
    """Return whether a good part of a file is prose with a commentator's phrases. Most files fail here."""
    names = {series.first.series for series in candidates[0]} if candidates else ()
    verses, prose = 0, []
    for draft in _some(drafts, 80):
        locus, text = draft.ref or draft.lead, draft.text
        if (
            len(text) < _LONGEST_VERSE // 2
            and locus
            and locus.series in names
            and (locus.is_tagged or "\n" in text)
        ):
            verses += len(text)
        else:
            prose.append(text)
    if 2 * sum(map(len, prose)) <= verses:
        return False
    letters = bare_letters(" ".join([text[-200:] for text in _some(prose, 30)]), scheme)
    return len(_IDIOMS.findall(letters)) > len(letters) // 3_500


class _GlossTest(NamedTuple):
    """Judges whether the text after some units takes up their words, in a commentator's idiom."""

    drafts: Drafts
    scheme: str
    is_announced: bool
    """Whether the title or the markup speaks of a commentary."""
    has_own_series: bool
    """Whether the supposed commentary has a siglum of its own."""

    def accepts(self, units: list[int], *, has_siglum: bool = False) -> bool:
        """Return whether these places are a root text's. The less the file says, the more must be shown."""
        drafts = self.drafts
        gaps = [(at, end) for at, end in pairwise([*units, len(drafts)]) if end > at + 1]
        if gaps and self.is_announced and self.has_own_series:
            return True
        fewest = (0.125 if has_siglum else 0.25) if self.is_announced or self.has_own_series else 0.4
        if len(gaps) < max(_FEWEST_UNITS, fewest * len(units)):
            return False
        glosses = {at: _text_after(drafts, at, end) for at, end in _some(gaps, 20)}
        repeated = mean(_share_repeated(drafts[at].text, gloss) for at, gloss in glosses.items())
        if repeated < (0.12 if self.is_announced else 0.2) + (0 if has_siglum else 0.05):
            return False
        size = sum([len(draft.text) for draft in drafts])
        is_sparse = size > len(units) * _LONGEST_GLOSS * (2 if self.is_announced else 1)
        if (is_sparse and not has_siglum) or sum([len(drafts[at].text) for at in units]) > 0.6 * size:
            return False
        if self.is_announced:
            return True
        edges = " ".join([gloss[:400] + gloss[400:][-200:] for gloss in glosses.values()])
        letters = bare_letters(edges, self.scheme)
        return len(_IDIOMS.findall(letters)) > (len(letters) + 200) / (2_000 if self.has_own_series else 850)


def _text_after(drafts: Drafts, at: int, end: int) -> str:
    return " ".join([draft.text for draft in drafts[at + 1 : min(end, at + 9)]])


def _glossed_verses(drafts: Drafts) -> list[int]:
    """Return the places of the verses whose words are taken up after them, unlike those of a quotation."""
    verses = [
        at
        for at, draft in enumerate(drafts[:-1])
        if len(text := draft.text) < _LONGEST_VERSE
        and (_is_verse(text) or (text.endswith(VERSE_END) and 30 < len(text) < 60 and _is_short_unit(text)))
    ]
    spans = list(pairwise([*verses, len(drafts)]))

    def is_glossed(at: int, end: int) -> bool:
        return _share_repeated(drafts[at].text, _text_after(drafts, at, end)) > 0.3

    if _share([is_glossed(*span) for span in _some(spans, 60)]) < 1 / 3:
        return []
    return [at for at, end in spans if is_glossed(at, end)]


def _share_repeated(unit: str, gloss: str) -> float:
    """Return the share of a unit's runs of letters that a gloss has too."""
    unit, gloss = _NO_LETTERS.sub("", unit[-160:]), gloss[:_GLOSS_LENGTH].replace(" ", "").replace("-", "")
    return _share([unit[at : at + _PIECE] in gloss for at in range(0, len(unit) - _PIECE + 1, 3)])


# Bold type

_FIRST_CLAUSE = re.compile(rf"[\s{STOPS}:\d.]*([^\d{STOPS}]{{0,40}})")


class _BoldLines:
    """The lines of a file that are emphasised, known by how they begin and how long they are."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._lengths: dict[str, int] = {}
        for line in map(str.strip, set("\n".join(texts).split("\n"))):
            if len(line) > 5 and (key := self._key(line)):
                self._lengths[key] = max(len(line), self._lengths.get(key, 0))

    def __bool__(self) -> bool:
        return len(self._lengths) >= _FEWEST_UNITS

    def has(self, line: str) -> bool:
        return self._lengths.get(self._key(line), -9) >= len(line) - 4

    def has_end_of(self, text: str) -> bool:
        return self.has(text.rpartition("\n")[2])

    def has_all_of(self, text: str) -> bool:
        return all(map(self.has, text.split("\n")))

    @staticmethod
    def _key(line: str) -> str:
        found = _FIRST_CLAUSE.match(line)
        return found[1].rstrip().partition("  ")[0] if found else ""


# Labels: `ṭīkā` on a line of its own, or `śrīdharaḥ :` before a paragraph

_LONGEST_LABEL = 32
_MOST_LABELS = 20
_AROUND_A_LABEL = f" {STOPS}*.<>{{}}[]–—-"
_LABEL = re.compile(rf"[^\W\d_][^\d{STOPS}\[\]<>{{}}()]+")
_ENDS_AS_A_COMMENTARY = re.compile(rf"(?:{_KINDS})(?:[mṃḥ]|ā|म्|[ंः]|ary)?$|^comm\b", re.I)


def _labels(drafts: Drafts) -> list[tuple[int, str, bool]]:
    """Return the place and the words of each label that recurs, and whether a colon follows it."""
    found = []
    for at, draft in enumerate(drafts):
        head = draft.text[: _LONGEST_LABEL + 1].partition("\n")[0]
        words, colon, _ = head.partition(" - ")[0].partition(":")
        if len(words) <= _LONGEST_LABEL:
            found.append((at, words.strip(_AROUND_A_LABEL).lower(), bool(colon)))
    counts = Counter(name for _, name, _ in found)
    names = {
        name
        for name, count in counts.items()
        if (count >= _FEWEST_UNITS and _LABEL.fullmatch(name)) or (count == 2 and layer_named(name))
    }
    return [label for label in found if label[1] in names]


def _has_labelled_layers(drafts: Drafts) -> bool:
    """Return whether labels such as `mūlam` and `ṭīkā` take turns."""
    if not _NAMES_THE_ROOT.search(" ".join([draft.text[:10] for draft in drafts[:60]]).lower()):
        return False
    layers = [layer for _, name, _ in _labels(drafts[:400]) if (layer := layer_named(name))]
    return len(list(groupby(layers))) >= 4


def _follow_labels(drafts: Drafts, clues: LayerClues) -> None:
    """Give what follows a label its layer, up to the next label or the next unit."""
    labels = _labels(drafts)
    layers = _layers_of_labels(labels, [at for at, d in enumerate(drafts) if d.layer == TEXT], clues)
    starts = [(at, layers[name]) for at, name, _ in labels if name in layers]
    for (start, layer), (end, _) in pairwise([*starts, (len(drafts), "")]):
        if layer == TEXT and end == len(drafts):  # nothing says where the root text ends
            end = start + 2
        for at, draft in enumerate(drafts[start:end]):
            if layer == TEXT or draft.layer != TEXT or not (at or _is_tagged(draft)):
                draft.layer = layer
            elif at:
                break


def _layers_of_labels(
    labels: list[tuple[int, str, bool]], units: list[int], clues: LayerClues
) -> dict[str, str]:
    """Return the layer of each label that names one: by its kind, by the title, or before a colon."""
    units_before: dict[str, set[int]] = defaultdict(set)
    for at, name, _ in labels:
        units_before[name].add(bisect_right(units, at))
    with_colon = {name for _, name, has_colon in labels if has_colon}
    work, _, others = clues.title.lower().partition(" with ")
    layers: dict[str, str] = {}
    names: list[str] = []
    for name, _ in Counter(name for _, name, _ in labels).most_common(_MOST_LABELS):
        is_regular = 10 * len(units_before[name]) > len(units)
        stem = _stem(name, clues.scheme) if is_regular and others else ""
        if (is_regular and layer_named(name) == TEXT) or (stem and stem == _stem(work, "iast")):
            layers[name] = TEXT
        elif commentary_named(name) == COMMENTARY:
            layers[name] = COMMENTARY
        elif (
            commentary_named(name)
            or (is_regular and name in with_colon and not name.endswith(("āha", "vāca")))
            or (len(stem) > 4 and stem in _stem(others, "iast"))
        ):
            # A misprint must not become another commentator.
            names += get_close_matches(name, names, 1, 0.85) or [name]
            layers[name] = f"{COMMENTARY}:{names[-1].rstrip('ḥः')}"
    return layers


def _stem(name: str, scheme: str) -> str:
    """Return a name's letters without its ending, and with one spelling of `ṅg`."""
    return bare_letters(name, scheme).rstrip("HmM").replace("N", "M")


# Units that stand in pieces, or in one passage with their commentary

_INTRODUCES = re.compile(r"(?:[-–—:]|āha|āhuḥ|ाह|आह)[ /|।]{0,3}$")
_VOWEL = re.compile("[aAiIuUfFxeEoO]")


def _add_first_halves(drafts: Drafts, units: list[int], scheme: str) -> None:
    """Find the first half of each verse whose number stands only after the second."""
    if _share(["\n" in drafts[at].text for at in _some(units, 40)]) < 0.3:
        return
    for before, at in pairwise([-1, *units]):
        second = drafts[at]
        if "\n" in second.text or not 30 < len(second.text) < 130 or not second.ref or second.ref.pada:
            continue
        lines = [
            draft
            for draft in drafts[max(before + 1, at - 30) : at]
            if draft.text.endswith(HALF_VERSE_END)
            and 0.7 < len(draft.text) / len(second.text) < 1.4
            and not draft.text.endswith(VERSE_END)
            and _is_short_unit(draft.text)
        ]
        for draft in lines:
            if _syllables(draft.text, scheme) == _syllables(second.text, scheme):
                draft.layer = TEXT
                break


def introduces_next(text: str) -> bool:
    """Return whether a short passage leads up to the next, as `ity āha —` does."""
    return len(text) < _LONGEST_VERSE and _INTRODUCES.search(text[-9:]) is not None


def _syllables(line: str, scheme: str) -> int:
    return len(_VOWEL.findall(bare_letters(line, scheme)))


def _add_bold_pieces(drafts: Drafts, bold: _BoldLines) -> None:
    """Find the pieces of verses that stand in bold type at the start or the end of a passage."""

    def is_piece(line: str) -> bool:
        return len(line) < _LONGEST_VERSE // 2 and bold.has(line) and _is_short_unit(line)

    for draft in drafts:
        if draft.text and not draft.layer and draft.role is not Role.HEADING:
            first, last = draft.text.partition("\n")[0], draft.text.rpartition("\n")[2]
            if is_piece(first) or (last != first and is_piece(last)):
                draft.layer = TEXT


def _cut_apart(drafts: Drafts, bold: _BoldLines | None) -> Iterator[PassageDraft]:
    """Yield the drafts, with each unit cut from the lines of commentary that share its passage."""
    longest = 2 * median([len(draft.text) for draft in drafts if draft.layer == TEXT] or [0]) + 60
    for draft in drafts:
        if draft.layer != TEXT or "\n" not in draft.text:
            yield draft
            continue
        lines = draft.text.split("\n")
        is_root = [bold.has(line) for line in lines] if bold else []
        if not any(is_root):
            closes = not draft.lead and draft.role is not Role.LEADING
            is_root = _root_lines(lines, closes=closes, is_long=len(draft.text) > longest)
        yield from [draft] if all(is_root) else _pieces(draft, lines, is_root)


def _root_lines(lines: list[str], *, closes: bool, is_long: bool) -> list[bool]:
    """Return which lines of a unit are the root text: those after "he says:", or up to its double daṇḍa."""
    start, end = 0, len(lines)
    if closes:
        for at, line in enumerate(lines[:-1]):
            is_dash = line.endswith(_DASHES)
            if (is_dash or (is_long and _INTRODUCES.search(line[-9:]))) and "vāca" not in line[-12:]:
                start = at + 1
        if is_long and _GLOSSING.search("\n".join(lines[start:-2])):
            start = end - 2 if _is_verse("\n".join(lines[-2:])) else end - 1
    elif is_long:
        ends = (at + 1 for at, line in enumerate(lines[:4]) if line.endswith(VERSE_END))
        first = next(ends, end)
        end = first if _GLOSSING.search("\n".join(lines[first:])) else end
    return [start <= at < end for at in range(len(lines))]


def _pieces(draft: PassageDraft, lines: list[str], is_root: list[bool]) -> Iterator[PassageDraft]:
    """Yield a draft's runs of lines. The first keeps its leading mark, and the last its closing one."""
    at = 0
    for is_text, run in groupby(is_root):
        end = at + len(list(run))
        keeps_ref = end == len(lines) or draft.role in (Role.GIVEN, Role.LEADING)
        if text := "\n".join(lines[at:end]).strip():
            yield replace(
                draft,
                text=text,
                line=draft.line + at,
                ref=draft.ref if keeps_ref else None,
                role=draft.role if keeps_ref else None,
                lead=None if at else draft.lead,
                layer=TEXT if is_text else "",
            )
        at = end
