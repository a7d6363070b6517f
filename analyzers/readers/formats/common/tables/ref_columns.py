"""Which columns of a table cite its rows: one with "2.47", or one for the chapter and one for the verse."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.tables.rows import KEY, Row, own_name, words_in
from sandhi_index.analyzers.readers.passages.notation import tidy

_LEVELS = tuple(
    re.compile(f"(?:{names})(?:m|ः|म्)?")
    for names in (
        "book|volume|k[aā]a?[nṇ][dḍ]a?|ma[nṇ][dḍ]ala?|parva?n?|skandha?|canto|sth[aā]na|काण्ड|मण्डल|पर्व",
        "chapter|chap|ch|adhy[aā]a?ya?|sarga?|s[uū]kta?|hymn|pa[tṭ]ala|prap[aā][tṭ]haka|अध्याय|सर्ग|सूक्त",
        "section|kha[nṇ][dḍ]a|br[aā]hma[nṇ]a|anuv[aā]ka|vall[iī]|खण्ड",
        "verse|[sś]h?loka?|mantra|rik|ṛc|s[uū]tra|stanza|k[aā]rik[aā]|paragraph|श्लोक|मन्त्र|सूत्र",
        "p[aā]a?da|line|half|quarter|पाद",
    )
)
_VERSE = 3
_NUMBER_WORDS = frozenset({"number", "num", "no", "nr", "n", "संख्या"})
_SERIAL_WORDS = frozenset({"id", "index", "idx", "i", "order", "serial", "sr", "row", "unnamed", "key"})
_NAMES_A_REFERENCE = re.compile(r"ref\w*|cit\w+|loc\w*|u?id|key|label|passage|segment")
_NAMES_A_MEASURE = re.compile(
    r"date|time|year|created|updated|score|count|total|length|version|size|duration|page|audio|image|url"
    r"|words|syllables|rating|confidence|start|end|next|prev\w*"
)
_NUMERAL = re.compile(r"\d{1,6}(?: ?[-–,] ?\d{1,6})?[a-h]{0,4}")
_NUMBERED = re.compile(r"\d.*|[a-h]{1,4}")
_DOTTED = re.compile(r"(?:[^\W\d][^\s\d]{0,15} ?)?\d{1,6}[a-z]?(?:(?:[.:_,/।-]|, )\d{1,6}){1,6}[a-h]{0,4}\.?")
_TAGGED = re.compile(r"[^\W\d][^\s\d]{0,15} ?\d{1,8}[a-h]{0,4}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.](?:19|20)\d\d")
_NAMED_NUMBER = re.compile(r"([^\d\s_-]+)[ _-]?(\d.*)")
_MISSING = re.compile(r"nan|n/?a|null|none|inf|-+|#[A-Z/0]+[!?]?", re.I)
_LONGEST_PART = 60
_SAMPLE = 3000


def part_of(cell: str) -> str:
    """A cell as it is cited. A spreadsheet or pandas may have made 12.0 of 12, or NaN of nothing."""
    plain = unicodedata.normalize("NFKC", cell[:_LONGEST_PART])
    part = tidy(" ".join(plain.split()).strip("|।॥ '"))
    if _MISSING.fullmatch(part):
        return ""
    if (named := _NAMED_NUMBER.fullmatch(part)) and level_of(named[1]) is not None:
        part = named[2]
    if re.fullmatch(r"\d(?:\.\d+)?E\+0\d", part):
        return f"{float(part):g}"
    return re.sub(r"^(\d+)\.0+$", r"\1", part)


def joined(parts: Sequence[str]) -> str:
    """2 and 47 make 2.47, and a book's name and 1 and 5 make "Bālakāṇḍa 1.5"."""
    ref = ""
    for part in filter(None, parts):
        if ref and part.startswith(ref + "."):  # the verse's number holds its chapter's
            ref = part
        elif ref[-1:].isdigit() and re.fullmatch("[a-h]{1,4}", part):
            ref += part
        else:
            ref += ("." if ref[-1].isdigit() and part[0].isdigit() else " ") + part if ref else part
    return ref


def level_of(column: str) -> int | None:
    """How small a division the name means. The `number` of a record in `chapters` is a chapter's."""
    words = [word for word in words_in(own_name(column)) if word not in _NUMBER_WORDS | _SERIAL_WORDS]
    words = words or [word.removesuffix("s") for word in words_in(own_name(column.rpartition(".")[0]))]
    words = [word for word in words if word not in ("name", "title", "in")]
    levels = [level for word in words for level, names in enumerate(_LEVELS) if names.fullmatch(word)]
    return max(levels) if levels and len(levels) == len(words) else None


def is_above_verses(column: str) -> bool:
    level = level_of(column)
    return level is not None and level < _VERSE and _NUMBER_WORDS.isdisjoint(words_in(own_name(column))[:1])


def is_serial(column: str) -> bool:
    """Whether a column only counts the rows, by its name."""
    words = words_in(own_name(column))
    is_named = bool(words) and _SERIAL_WORDS.issuperset(words)
    return is_named and not column.endswith(KEY) and level_of(column) is None


def ref_columns(rows: Sequence[Row], texts: Sequence[str]) -> list[str]:
    """From the largest division to the smallest. `rows` all have text, in the columns `texts`."""
    rows = rows[:_SAMPLE]
    names = dict.fromkeys(name for row in rows[:: len(rows) // 50 + 1] for name in row.columns()[:200])
    values = {
        name: [part_of(row.get(name)) for row in rows]
        for name in list(names)[:200]
        if name not in texts and not any(map(_NAMES_A_MEASURE.fullmatch, words_in(own_name(name))))
    }

    def distinct(columns: Sequence[str]) -> int:
        return len(set(zip(*(values[name] for name in columns), strict=True)))

    divisions = _divisions(values)
    whole = [name for name, cells in values.items() if _is_whole_reference(name, cells)]
    best = max(whole, key=lambda name: (distinct([name]), _names_a_reference(name)), default=None)
    if best and distinct([best]) >= distinct(divisions):
        depth = len(re.findall(r"\d+", max(values[best], key=len)))
        if depth >= len(divisions):
            return [best]
    if best and distinct([best, *divisions[-1:]]) > max(distinct([best]), distinct(divisions)):
        return [best, *divisions[-1:]]
    if divisions or best:
        return divisions or [best or ""]
    return [name for name, cells in values.items() if is_serial(name) and _mostly(_NUMERAL, cells)][-1:]


def _mostly(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return 10 * sum(pattern.fullmatch(cell) is not None for cell in filled) >= 6 * len(filled) > 0


def _names_a_reference(name: str) -> bool:
    words = words_in(own_name(name))
    return level_of(name) is not None or any(
        word in _NUMBER_WORDS or _NAMES_A_REFERENCE.fullmatch(word) for word in words
    )


def _is_whole_reference(name: str, cells: Sequence[str]) -> bool:
    if 2 * sum(map(bool, cells)) < len(cells) or _mostly(_DATE, cells):
        return False
    if _names_a_reference(name):
        return _mostly(_DOTTED, cells) or _mostly(_TAGGED, cells)
    if not _mostly(_DOTTED, cells):
        return False
    numbers = [[int(number) for number in re.findall(r"\d+", cell)] for cell in cells if cell]
    return 10 * sum(after >= before for before, after in pairwise(numbers)) >= 8 * (len(numbers) - 1)


def _divisions(values: dict[str, list[str]]) -> list[str]:
    """The columns that are named as divisions or count as they do, the one that changes least first."""
    by_level: dict[int, list[str]] = {}
    for name, cells in values.items():
        level = level_of(name)
        if level is not None and _can_be_division(level, cells):
            by_level.setdefault(level, []).append(name)
    named = {
        max(names, key=lambda name: _fitness(name, values[name])): level for level, names in by_level.items()
    }
    found = list(named)

    def distinct(columns: Sequence[str]) -> int:
        return len(set(zip(*(values[name] for name in columns), strict=True)))

    for name, cells in values.items():
        if level_of(name) is not None or is_serial(name) or not _mostly(_NUMERAL, cells):
            continue
        is_named = name.endswith(KEY) or not _NUMBER_WORDS.isdisjoint(words_in(own_name(name)))
        if not (is_named or _counts(cells)):
            continue
        has_verses = any(level >= _VERSE for level in named.values())
        if not has_verses or (distinct([*found, name]) > distinct(found) and distinct([name]) < len(cells)):
            found.append(name)
    # A column that counts all the rows adds nothing to others that tell them apart.
    for name in [name for name in found if name not in named and not name.endswith(KEY)]:
        rest = [other for other in found if other != name]
        if len(rest) > 1 and distinct(rest) == distinct([name]) == len(values[name]) > 1:
            found = rest
    order = list(values)
    found.sort(key=order.index)
    if all(name in named for name in found):
        found.sort(key=named.__getitem__)
    return sorted(found, key=lambda name: (_mostly(_NUMBERED, values[name]), _changes(values[name])))


def _can_be_division(level: int, cells: Sequence[str]) -> bool:
    filled = set(filter(None, cells))
    if _mostly(_NUMERAL, cells) or (level > _VERSE and _mostly(re.compile("[a-h]{1,4}"), cells)):
        return True
    return level < _VERSE and len(filled) > 1 and all(len(cell) <= 30 for cell in filled)


def _fitness(name: str, cells: Sequence[str]) -> tuple[bool, bool]:
    """Of `chapter_name`, `chapter_id` and `chapter_number`, the last is the edition's."""
    return _mostly(_NUMERAL, cells), _SERIAL_WORDS.isdisjoint(words_in(own_name(name)))


def _counts(cells: Sequence[str]) -> bool:
    """Whether a column stays, goes up by one or starts again, as a division's number does."""
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    steps = sum(after - before in (0, 1) or after == 1 for before, after in pairwise(numbers))
    return len(numbers) > 1 and min(numbers) > 0 and 10 * steps >= 9 * (len(numbers) - 1)


def _changes(cells: Sequence[str]) -> int:
    return sum(before != after for before, after in pairwise(filter(None, cells)))
