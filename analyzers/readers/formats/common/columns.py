"""Which columns of a table hold its text and its references."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.light_markup import unescaped, without_html
from sandhi_index.analyzers.readers.interface import Unreadable
from sandhi_index.analyzers.readers.passages.modern_languages import is_modern
from sandhi_index.analyzers.readers.passages.notation import tidy
from sandhi_index.analyzers.readers.passages.spacing import squeezed
from sandhi_index.analyzers.scripts.phonotactics import surprise
from sandhi_index.analyzers.scripts.schemes import is_english, likeliest_scheme
from sandhi_index.analyzers.scripts.spelling import letters_of

# -- A table's rows, and what the names of its columns suggest.


KEY = "(key)"
"""Ends the name of a column that holds the keys of a JSON object, such as "2.47" or "sf36:1.1"."""

_WORD = re.compile(r"[A-Z]?[a-zāīūṛṇṭḍśṣṃḥ]+|[A-Z]+(?![a-z])|[\u0900-\u0963]+")
_NUMBER = re.compile(r"[\w ]{0,12}\d[\d.,:_ -]*[a-f]{0,2}")
_TITLE_ROWS = 12
_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class Row:
    cells: Mapping[str, str]
    """The cells that are not empty, by their column's name."""
    line: int
    outer: "Row | None" = None
    """The record that holds this one, as a chapter holds its verses."""

    def get(self, column: str) -> str:
        row: Row | None = self
        while row and column not in row.cells:
            row = row.outer
        return row.cells[column] if row else ""

    def columns(self) -> list[str]:
        return [*(self.outer.columns() if self.outer else ()), *self.cells]


@lru_cache(maxsize=4096)
def words_in(name: str) -> tuple[str, ...]:
    """`HinMeaning` has hin and meaning, and `verses.text_sa` has verses, text and sa."""
    return tuple(word.lower() for word in _WORD.findall(name[-200:]))


def own_name(column: str) -> str:
    """Without the names of the records around it."""
    return column.rpartition(".")[2]


def listed(columns: Iterable[str]) -> str:
    names = [f'"{" ".join(name.split())[: 2 * _LONGEST_NAME]}"' for name in columns]
    return ", ".join(names[:12]) + ", …" * (len(names) > 12)


def chosen(file: str, choice: str, columns: Sequence[str], option: str) -> list[str]:
    """The columns that a user named or numbered. Several are given with commas between them."""

    def find(name: str) -> str | None:
        wanted = name.strip().casefold()
        for spelled in (str.casefold, lambda column: own_name(column).casefold().strip("()")):
            if found := [column for column in columns if spelled(column) == wanted]:
                return found[-1]
        is_number = re.fullmatch("[0-9]{1,6}", wanted) and 0 < int(wanted) <= len(columns)
        return columns[int(wanted) - 1] if is_number else None

    names = [choice] if find(choice) else choice.split(",")
    if missing := [name.strip() for name in names if not find(name)]:
        raise Unreadable(
            file, f"has no column {listed(missing)}. Give {option} one of its own: {listed(columns)}."
        )
    return list(filter(None, map(find, names)))


def rows_of(grid: Sequence[tuple[int, list[str]]]) -> list[Row]:
    """Rows from lines of cells, under the header if there is one. Without one, columns are numbered."""
    grid = [(line, [cell.strip() for cell in cells]) for line, cells in grid]
    grid = [(line, cells) for line, cells in grid if any(cells)]
    at = header_at([cells for _, cells in grid[: 4 * _TITLE_ROWS]])
    header = [] if at is None else grid[at][1]
    names: dict[str, None] = {}
    for place in range(max((len(cells) for _, cells in grid), default=0)):
        name = " ".join(header[place].split()) if place < len(header) else ""
        names[name if name and name not in names else f"{name or 'column'} {place + 1}"] = None
    return [
        Row({name: cell for name, cell in zip(names, cells, strict=False) if cell}, line)
        for line, cells in grid[0 if at is None else at + 1 :]
        if cells != header
    ]


def header_at(grid: Sequence[Sequence[str]]) -> int | None:
    """The first row that is about as full as the others, if it holds only names. A title may stand above."""
    filled = [[cell for cell in cells if cell.strip()] for cells in grid]
    usual = sorted(map(len, filled))[len(filled) // 2] if filled else 0
    best = None
    for at, cells in enumerate(filled[:_TITLE_ROWS]):
        if cells and all(_is_name(cell.strip(), alone=usual == 1) for cell in cells):
            if best is None or len(cells) > len(filled[best]):
                best = at
            if len(cells) >= usual:
                break
        elif len(cells) >= usual and (best is not None or not all(map(str.isascii, cells)) or at > 3):
            break
    return best if best is not None and 2 * len(filled[best]) > usual else None


def _is_name(cell: str, *, alone: bool) -> bool:
    if len(cell) > _LONGEST_NAME or re.search(r"[|।॥]|//", cell):
        return False
    if _NUMBER.fullmatch(cell):
        return re.fullmatch(r"(?i:p[aā]da|line|half|part|text|col(?:umn)?|unnamed)[ _:]*\d", cell) is not None
    return len(cell.split()) <= (1 if alone else 5 if cell.isascii() else 2) and (
        cell.isascii() or len(cell) < 20
    )


# -- Which column of a table holds the Sanskrit text.


_NAMES_THE_TEXT = re.compile(
    r"sanskrit|samskrt|sa|san|skt|sans|[sś]h?loka?m?s?|verses?|m[uū]la|mool|deva(?:nagari)?|original|mantras?"
    r"|s[uū]tras?|sa[mṃ]hit[aā]|stanzas?|श्लोक\S*|संस्कृत\S*|मूल\S*|मन्त्र\S*|सूत्र\S*"
)
_NAMES_SOME_TEXT = re.compile("text|content|body|sentence|lines?|root|source|src|iast")
_NAMES_A_COPY = re.compile(r"translit\w*|roman\w*|latin|plain|normali[sz]ed|clean\w*|itrans|hk|slp|ascii")
_NAMES_A_COMMENTARY = re.compile(r"comment\w*|bh[aā](?:sh|s|ṣ)ya|[tṭ][iī]k[aā]|vritti|भाष्य\S*|टीका")
_NAMES_NO_TEXT = re.compile(
    r"translat\w*|trans|meanings?|hindi|hin|hi|english|eng|en|marathi|nepali|gloss\w*|words?|synonyms|anvaya?"
    r"|padap[aā][tṭ]ha?|padac+heda?|split|unsandhied|segmented|lemma\w*|tokens?|morph\w*|analysis|purport"
    r"|explanation|summary|titles?|works?|genre|category|names?|authors?|editor|publisher|keywords|tags|url|path|file(?:name)?|slug"
    r"|speaker|met(?:er|re)|ch?handas?|deity|devata|rishi|notes?|\S*अर्थ\S*|\S*ार्थ\S*|अनुवाद\S*|हिन्दी|हिंदी"
)
_INDIAN = re.compile("[\u0904-\u0963\u0981-\u0d63]")
_DEVANAGARI = re.compile("[\u0904-\u094d]{4}")
_DIACRITIC = re.compile("[āīūṛṇṭḍśṣṃṁḥ]")
_STOP = re.compile(r"[।॥|]|\s/|//")
_GLOSS = re.compile(r"\S ?[—=] ?\S|\S [–-] \S")
_LINE_BREAK = re.compile(r"<br ?/?>|\\r\\n|\\n", re.I)
_PART = re.compile(r"(.*?)[ _]?(?:[1-8]|(?<=[ _])[a-d]{1,2})|(?:first|second)[ _]?(.+)|[a-d]", re.I)

_SAMPLE_CELLS = 16
_SAMPLE_LENGTH = 160
_MOST_COLUMNS = 60
_MOST_SURPRISE = 6.5
"""For each letter. Sanskrit has 2 to 4, Pāṇini’s sūtras more, and English or code over 8."""


@dataclass(frozen=True)
class Candidate:
    """A column of Sanskrit."""

    name: str
    rank: int
    script: str
    """`devanagari`, another `indian` one, `iast` or `ascii`."""
    letters: str
    """A sample, spelled as the index spells it."""
    surprise: float
    length: float
    """Of a cell, on average."""


def text_of(cell: str) -> str:
    """A cell without the markup that a scraped page leaves in it."""
    text = _LINE_BREAK.sub("\n", cell).replace("**", "")
    if "<" in text:
        text = without_html(text, "\n")
    text = squeezed(unescaped(text).replace("\f", ""))
    return "\n".join(filter(None, text.split("\n")))


def script_of_cell(text: str) -> str:
    indian = len(_INDIAN.findall(text))
    if indian and 2 * indian > len(re.findall("[A-Za-z]", text)):
        return "indian"
    return "iast" if _DIACRITIC.search(text) else "ascii"


def is_same_text(one: str, other: str) -> bool:
    """Whether two runs of spelled letters are one text, however loosely either was romanised."""
    first, second = _runs(one), _runs(other)
    return 2 * len(first & second) > min(len(first), len(second)) and 3 * len(one) > len(other)


def spelled(text: str) -> str:
    return letters_of(text, likeliest_scheme(text))


def _runs(letters: str) -> set[str]:
    plain = re.sub("[^a-z]|h", "", letters.lower())
    return {plain[at : at + 4] for at in range(len(plain) - 3)}


def candidates(rows: Sequence[Row]) -> list[Candidate]:
    """The columns of Sanskrit text, the likeliest first."""
    columns: dict[str, list[str]] = {}
    for row in rows:
        for name, cell in row.cells.items():
            columns.setdefault(name, []).append(cell)
    sizes = {name: sum(map(len, cells)) for name, cells in columns.items()}
    largest = set(sorted(sizes, key=lambda name: -sizes[name])[:_MOST_COLUMNS])
    found = [one for name, cells in columns.items() if name in largest and (one := _candidate(name, cells))]
    if not found:
        return []
    # One invocation or motto in the file's header is not the text of a file that has many rows of it.
    most = max(len(columns[one.name]) for one in found)
    least_surprise = min(one.surprise for one in found)
    return sorted(
        found,
        key=lambda one: (
            3 * len(columns[one.name]) <= most and 3 * sizes[one.name] < max(sizes[c.name] for c in found),
            one.script == "ascii",
            -one.rank,
            one.script == "indian",  # beside Devanagari or IAST, it is as likely a translation
            one.surprise > least_surprise + 0.6,
        ),
    )


def _candidate(name: str, cells: list[str]) -> Candidate | None:
    rank = _rank(name)
    if rank is None:
        return None
    step = max(len(cells) // _SAMPLE_CELLS, 1)
    sample = [text_of(cell[: 8 * _SAMPLE_LENGTH]) for cell in cells[::step][: 2 * _SAMPLE_CELLS]]
    texts = list(filter(None, (_sanskrit_lines(text) for text in sample)))
    # A column may hold each verse's translations in the rows below it.
    if not texts or len(texts) * (4 if rank else 2) < len(sample):
        return None
    joined = "\n".join(texts)
    letters = spelled(joined)
    count = sum(map(str.isalpha, letters))
    if not count or (cost := surprise(letters) / count) > _MOST_SURPRISE:
        return None
    has_stops = 3 * sum(_STOP.search(text) is not None for text in texts) >= len(texts)
    are_names = 2 * sum(text[0].isupper() and text.istitle() for text in texts) > len(texts)
    is_long = count >= 14 * len(texts) and joined.count(" ") >= len(texts)
    is_verse = has_stops and count >= 6 * len(texts)
    if not is_verse and (are_names or not (is_long or (rank > 0 and count > 4))):
        return None
    if joined.isascii() and 7 * joined.lower().count("a") < sum(map(str.isalpha, joined)):
        return None
    script = "devanagari" if _DEVANAGARI.search(joined) else script_of_cell(joined)
    return Candidate(name, rank, script, letters, cost, count / len(texts))


def _sanskrit_lines(text: str) -> str:
    lines = [line[:_SAMPLE_LENGTH] for line in text.split("\n")[:3]]
    return "\n".join(
        line
        for line in lines
        if sum(map(str.isalpha, line)) > sum(map(str.isdigit, line))
        and "://" not in line
        and "→" not in line  # SuttaCentral's variant readings
        and len(_GLOSS.findall(line)) < 3
        and not is_modern(line)
        and not is_english(line)
    )


def _rank(name: str) -> int | None:
    """How well a column's name speaks for it. None if it names something else."""
    own, path = words_in(own_name(name)), words_in(name)

    def has(pattern: re.Pattern[str], words: Sequence[str]) -> bool:
        return any(map(pattern.fullmatch, words))

    names_the_language = not {"sanskrit", "sa", "san", "sn", "skt"}.isdisjoint(own)
    is_about_words = "words" in path or "tokens" in path
    if name.endswith(KEY) or is_about_words or has(_NAMES_NO_TEXT, own):
        return None
    if has(_NAMES_NO_TEXT, path) and not names_the_language:
        return None
    if has(_NAMES_A_COMMENTARY, path):
        return -2
    if has(_NAMES_A_COPY, own):
        return -1
    return 2 if has(_NAMES_THE_TEXT, own) else int(has(_NAMES_SOME_TEXT, own))


def with_its_parts(best: Candidate, others: Sequence[Candidate], rows: Sequence[Row]) -> list[str]:
    """The column, with those that hold the rest of each verse, or the text of the rows that it lacks."""

    def stem(name: str) -> str | None:
        part = None if name.startswith("column ") else _PART.fullmatch(own_name(name))
        return part and (part[1] or part[2] or "")

    names = [best.name]
    for other in others:
        if other.script != best.script or other.rank < 0:
            continue
        is_part = stem(best.name) is not None and stem(other.name) == stem(best.name)
        if is_part and not is_same_text(best.letters, other.letters):
            names.append(other.name)
        elif other.name.rpartition(".")[0] == best.name.rpartition(".")[0] or other.rank > 0:
            holders = [row for row in rows if best.name in row.cells or other.name in row.cells]
            if not any(row.get(best.name) and row.get(other.name) for row in holders):
                names.append(other.name)
    return names


# -- Which columns of a table cite its rows: one with "2.47", or one for the chapter and one for the verse.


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
