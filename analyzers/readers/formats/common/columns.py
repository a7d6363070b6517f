"""Which columns of a table hold its text and its references."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.light_markup import unescape_entities, without_html
from sandhi_index.analyzers.readers.interface import Unreadable
from sandhi_index.analyzers.readers.passages.collector import squeezed
from sandhi_index.analyzers.readers.passages.language import is_modern
from sandhi_index.analyzers.readers.passages.notation import tidy
from sandhi_index.analyzers.scripts.phonotactics import surprisal
from sandhi_index.analyzers.scripts.schemes import is_english, likeliest_scheme
from sandhi_index.analyzers.scripts.spelling import letters_of

# Rows, headers and the names of columns.


KEY = "(key)"
"""Ends the name of a column that holds the keys of a JSON object, such as "2.47" or "sf36:1.1"."""

_WORD = re.compile(r"[A-Z]?[a-zāīūṛṇṭḍśṣṃḥ]+|[A-Z]+(?![a-z])|[\u0900-\u0963]+")
_NUMBER = re.compile(r"[\w ]{0,12}\d[\d.,:_ -]*[a-f]{0,2}")
_TITLE_ROWS = 12
_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class TableRow:
    """A row of a table, or a record of a JSON file, with the line where it starts."""

    cells: Mapping[str, str]
    """The cells that are not empty, by their column's name."""
    line: int
    outer: "TableRow | None" = None
    """The record that holds this one, as a chapter holds its verses."""

    def get(self, column: str) -> str:
        """Return the cell in a column, from this row or else the nearest one around it, or ""."""
        row: TableRow | None = self
        while row and column not in row.cells:
            row = row.outer
        return row.cells[column] if row else ""

    def columns(self) -> list[str]:
        """Return the names of the filled columns, those of the outer rows first."""
        return [*(self.outer.columns() if self.outer else ()), *self.cells]


@lru_cache(maxsize=4096)
def words_in(name: str) -> tuple[str, ...]:
    """Return the words of a column's name in lower case: `HinMeaning` has hin and meaning."""
    return tuple(word.lower() for word in _WORD.findall(name[-200:]))


def names_a_commentary(name: str) -> bool:
    """Return whether a column's name or path has a word such as `commentary` or `bhāṣya`."""
    return any(map(_NAMES_A_COMMENTARY.fullmatch, words_in(name)))


def own_name(column: str) -> str:
    """Return a column's name without those of the records around it: `text` for `verses.text`."""
    return column.rpartition(".")[2]


def quote_names(columns: Iterable[str]) -> str:
    """Return the names of some columns, quoted and cut short, for a message."""
    names = [f'"{" ".join(name.split())[: 2 * _LONGEST_NAME]}"' for name in columns]
    return ", ".join(names[:12]) + ", …" * (len(names) > 12)


def resolve_columns(file: str, choice: str, columns: Sequence[str], option: str) -> list[str]:
    """Return the columns that a user named or numbered, with commas between them, in `option`.

    Raise `Unreadable` if the table lacks one.
    """

    def find(name: str) -> str | None:
        """Return the column with this name or number, or None."""
        wanted = name.strip().casefold()
        for spelled in (str.casefold, lambda column: own_name(column).casefold().strip("()")):
            if found := [column for column in columns if spelled(column) == wanted]:
                return found[-1]
        is_number = re.fullmatch("[0-9]{1,6}", wanted) and 0 < int(wanted) <= len(columns)
        return columns[int(wanted) - 1] if is_number else None

    names = [choice] if find(choice) else choice.split(",")
    if missing := [name.strip() for name in names if not find(name)]:
        raise Unreadable(
            file,
            f"has no column {quote_names(missing)}. Give {option} one of its own: {quote_names(columns)}.",
        )
    return list(filter(None, map(find, names)))


def rows_of(grid: Sequence[tuple[int, list[str]]]) -> list[TableRow]:
    """Return the rows of a grid of cells, named by its header. Without a header, columns are numbered."""
    grid = [(line, [cell.strip() for cell in cells]) for line, cells in grid]
    grid = [(line, cells) for line, cells in grid if any(cells)]
    at = _find_header([cells for _, cells in grid[: 4 * _TITLE_ROWS]])
    header = [] if at is None else grid[at][1]
    names: dict[str, None] = {}
    for place in range(max((len(cells) for _, cells in grid), default=0)):
        name = " ".join(header[place].split()) if place < len(header) else ""
        names[name if name and name not in names else f"{name or 'column'} {place + 1}"] = None
    return [
        TableRow({name: cell for name, cell in zip(names, cells, strict=False) if cell}, line)
        for line, cells in grid[0 if at is None else at + 1 :]
        if cells != header
    ]


def _find_header(grid: Sequence[Sequence[str]]) -> int | None:
    """Return the index of the header row, or None.

    It is the first row that holds only names and is about as full as the others. A title may stand above
    it.
    """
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
    """Return whether a cell could be a column's name. `alone` says that the table has one column."""
    if len(cell) > _LONGEST_NAME or re.search(r"[|।॥]|//", cell):
        return False
    if _NUMBER.fullmatch(cell):
        return re.fullmatch(r"(?i:p[aā]da|line|half|part|text|col(?:umn)?|unnamed)[ _:]*\d", cell) is not None
    return len(cell.split()) <= (1 if alone else 5 if cell.isascii() else 2) and (
        cell.isascii() or len(cell) < 20
    )


# Which column holds the Sanskrit text.


_NAMES_THE_TEXT = re.compile(
    r"sanskrit|samskrt|sa|san|skt|sans|[sś]h?loka?m?s?|verses?|m[uū]la|mool|deva(?:nagari)?|original|mantras?"
    r"|s[uū]tras?|sa[mṃ]hit[aā]|stanzas?|श्लोक\S*|संस्कृत\S*|मूल\S*|मन्त्र\S*|सूत्र\S*"
)
_NAMES_SOME_TEXT = re.compile("text|content|body|sentence|lines?|root|source|src|iast")
_NAMES_A_COPY = re.compile(r"translit\w*|roman\w*|latin|plain|normali[sz]ed|clean\w*|itrans|hk|slp|ascii")
_NAMES_A_COMMENTARY = re.compile(
    r"comment\w*|bh[aā](?:sh|s|ṣ)ya|[tṭ][iī]k[aā]|vritti|vrtti|vṛtti|vy[aā]+khy[aā]+|paraphrase|भाष्य\S*|टीका"
)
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
_EDITORS_SIGNS = re.compile(r"[$#=+]|[\u0900-\u0963](?:[-,]| ?[(\[])")
_ANALYSIS = re.compile(r"\A[^\s,;{]+(?:\{|[,;]\S*\d)\S*\Z")
"""A parser's code for one word, such as `kartā,2.1` or `gaja{puṃ;1;eka}`."""
_LINE_BREAK = re.compile(r"<br ?/?>|\\r\\n|\\n", re.I)
_PART = re.compile(r"(.*?)[ _]?(?:[1-8]|(?<=[ _])[a-d]{1,2})|(?:first|second)[ _]?(.+)|[a-d]", re.I)

_SAMPLE_CELLS = 16
_SAMPLE_LENGTH = 160
_MAX_COLUMNS = 60
_MAX_SURPRISAL = 6.5
"""The most per letter in a column of text. Sanskrit has 2 to 4, sūtras more, and English or code over 8."""


@dataclass(frozen=True)
class TextColumn:
    """A column that may hold the Sanskrit text, with the evidence for it."""

    name: str
    rank: int
    script: str
    """`devanagari`, another `indian` one, `iast` or `ascii`."""
    letters: str
    """A sample, spelled as the index spells it."""
    surprisal: float
    length: float
    """The mean number of letters in a cell."""
    has_stops: bool
    is_terse: bool
    """Whether only the rows' numbering tells its cells, such as sūtras, from a list of names."""
    is_annotated: bool
    """Whether most cells have an editor's signs, as a paraphrase or a division into words does."""


def cell_text(cell: str) -> str:
    """Return a cell without the markup that a scraped page leaves in it."""
    text = _LINE_BREAK.sub("\n", cell).replace("**", "")
    if "<" in text:
        text = without_html(text, "\n")
    text = squeezed(unescape_entities(text).replace("\f", ""))
    return "\n".join(filter(None, text.split("\n")))


def are_single_words(cells: Sequence[str]) -> bool:
    """Return whether nearly every cell holds one word, as in a treebank."""
    return 10 * sum(len(cell.split(maxsplit=1)) == 1 for cell in cells) >= 9 * len(cells)


def script_of_cell(text: str) -> str:
    """Return "indian", "iast" or "ascii", by the letters of a cell."""
    indian = len(_INDIAN.findall(text))
    if indian and 2 * indian > len(re.findall("[A-Za-z]", text)):
        return "indian"
    return "iast" if _DIACRITIC.search(text) else "ascii"


def is_same_text(one: str, other: str) -> bool:
    """Return whether two strings of spelled letters are one text, however loosely either was romanised."""
    first, second = _four_grams(one), _four_grams(other)
    return 2 * len(first & second) > min(len(first), len(second)) and 3 * len(one) > len(other)


def to_letters(text: str) -> str:
    """Return a text as SLP1 letters and gaps, read in its likeliest scheme."""
    return letters_of(text, likeliest_scheme(text))


def _four_grams(letters: str) -> set[str]:
    """Return the 4-grams of some letters, ignoring case, gaps and h."""
    plain = re.sub("[^a-z]|h", "", letters.lower())
    return {plain[at : at + 4] for at in range(len(plain) - 3)}


def text_candidates(rows: Sequence[TableRow]) -> list[TextColumn]:
    """Return the columns that hold Sanskrit text, the likeliest to be the main text first."""
    columns: dict[str, list[str]] = {}
    for row in rows:
        for name, cell in row.cells.items():
            columns.setdefault(name, []).append(cell)
    sizes = {name: sum(map(len, cells)) for name, cells in columns.items()}
    largest = set(sorted(sizes, key=lambda name: -sizes[name])[:_MAX_COLUMNS])
    found = [
        one for name, cells in columns.items() if name in largest and (one := _as_text_column(name, cells))
    ]
    if any(one.is_terse for one in found) and not _are_numbered_in_depth(rows):
        found = [one for one in found if not one.is_terse]
    if not found:
        return []
    has_stops = any(one.has_stops and not one.is_annotated for one in found)
    # One invocation or motto in the file's header is not the text of a file that has many rows of it.
    most = max(len(columns[one.name]) for one in found)
    least_surprisal = min(one.surprisal for one in found)
    return sorted(
        found,
        key=lambda one: (
            3 * len(columns[one.name]) <= most and 3 * sizes[one.name] < max(sizes[c.name] for c in found),
            one.script == "ascii",
            -one.rank,
            one.script == "indian",  # beside Devanagari or IAST, it is as likely a translation
            one.is_terse and has_stops,
            one.is_annotated and not one.has_stops,
            one.surprisal > least_surprisal + 0.6 and not one.is_terse,
        ),
    )


def _are_numbered_in_depth(rows: Sequence[TableRow]) -> bool:
    """Return whether the rows have references of two levels or more, as a list of titles does not."""
    rows = rows[len(rows) // 4 :]  # past the file's header
    refs = ref_columns(rows, [])
    return _mostly_match(
        _DOTTED, [join_reference([reference_part(row.get(name)) for name in refs]) for row in rows[:_SAMPLE]]
    )


def _as_text_column(name: str, cells: list[str]) -> TextColumn | None:
    """Return a column as a candidate if its name and a sample of its cells fit Sanskrit text, else None."""
    rank = _name_rank(name)
    if rank is None:
        return None
    step = max(len(cells) // _SAMPLE_CELLS, 1)
    sample = [cell_text(cell[: 8 * _SAMPLE_LENGTH]) for cell in cells[::step][: 2 * _SAMPLE_CELLS]]
    texts = list(filter(None, (_sanskrit_lines(text) for text in sample)))
    # A column may hold each verse's translations in the rows below it.
    if not texts or len(texts) * (4 if rank else 2) < len(sample):
        return None
    if 2 * sum(_ANALYSIS.search(text) is not None for text in texts) > len(texts):
        return None
    joined = "\n".join(texts)
    letters = to_letters(joined)
    count = sum(map(str.isalpha, letters))
    if not count or (cost := surprisal(letters) / count) > _MAX_SURPRISAL:
        return None
    has_stops = 3 * sum(_STOP.search(text) is not None for text in texts) >= len(texts)
    are_names = 2 * sum(text[0].isupper() and text.istitle() for text in texts) > len(texts)
    is_long = count >= 14 * len(texts) and joined.count(" ") >= len(texts)
    is_verse = has_stops and count >= 6 * len(texts)
    is_terse = not (is_verse or is_long or (rank > 0 and count > 4))
    is_varied = len(texts) > 2 and 5 * len(set(texts)) > 4 * len(texts) and count >= 6 * len(texts)
    if (are_names and not is_verse) or (is_terse and not is_varied):
        return None
    if joined.isascii() and 7 * joined.lower().count("a") < sum(map(str.isalpha, joined)):
        return None
    script = "devanagari" if _DEVANAGARI.search(joined) else script_of_cell(joined)
    is_annotated = 2 * sum(_EDITORS_SIGNS.search(text) is not None for text in texts) > len(texts)
    return TextColumn(
        name, rank, script, letters, cost, count / len(texts), has_stops, is_terse, is_annotated
    )


def _sanskrit_lines(text: str) -> str:
    """Return those of a cell's first lines that are no numbers, addresses, glosses or modern language."""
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


def _name_rank(name: str) -> int | None:
    """Return how strongly a column's name suggests the main text (-2 to 2), or None if it rules it out."""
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


def with_continuations(best: TextColumn, others: Sequence[TextColumn], rows: Sequence[TableRow]) -> list[str]:
    """Return the best column's name, and those that hold the rest of each verse or the rows that it lacks."""

    def stem(name: str) -> str | None:
        """Return a name without its number, as `pada` for `pada2`, or None if it names no part of a verse."""
        part = None if name.startswith("column ") else _PART.fullmatch(own_name(name))
        return part and (part[1] or part[2] or "")

    names = [best.name]
    for other in others:
        if other.script != best.script or other.rank < 0 or (other.is_terse and not best.is_terse):
            continue
        is_part = stem(best.name) is not None and stem(other.name) == stem(best.name)
        if is_part and not is_same_text(best.letters, other.letters):
            names.append(other.name)
        elif other.name.rpartition(".")[0] == best.name.rpartition(".")[0] or other.rank > 0:
            holders = [row for row in rows if best.name in row.cells or other.name in row.cells]
            if not any(row.get(best.name) and row.get(other.name) for row in holders):
                names.append(other.name)
    return names


# Which columns cite the rows: one with "2.47", or one for the chapter and one for the verse.


_LEVELS = tuple(
    re.compile(f"(?:{names})(?:m|ः|म्|no|nr|num|number)?")
    for names in (
        "book|volume|k[aā]a?[nṇ][dḍ]a?|ma[nṇ][dḍ]ala?|parva?n?|skandha?|canto|sth[aā]na|काण्ड|मण्डल|पर्व",
        "chapter|chapt?|ch|adhy[aā]a?ya?|sarga?|s[uū]kta?|hymn|pa[tṭ]ala|prap[aā][tṭ]haka|अध्याय|सर्ग|सूक्त",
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
_NUMERAL = re.compile(r"\d{1,12}(?: ?[-–,] ?\d{1,6})?[a-h]{0,4}")
_NUMBERED = re.compile(r"\d.*|[a-h]{1,4}")
_DOTTED = re.compile(r"(?:[^\W\d][^\s\d]{0,15} ?)?\d{1,6}[a-z]?(?:(?:[.:_,/।-]|, )\d{1,6}){1,6}[a-h]{0,4}\.?")
_TAGGED = re.compile(r"[^\W\d][^\s\d]{0,15} ?\d{1,8}[a-h]{0,4}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.](?:19|20)\d\d")
_NAMED_NUMBER = re.compile(r"([^\d\s_-]+)[ _-]?(\d.*)")
_MISSING = re.compile(r"nan|n/?a|null|none|inf|-+|#[A-Z/0]+[!?]?", re.I)
_IN_A_FILE = re.compile(r"[^\W\d][\w.-]{0,80}:(?=\D{0,16}\d)")
_SEGMENT_OF_A_VERSE = re.compile(r"(.*\d\.\d{1,6}[a-z]{0,4})_\d{1,3}")
_SEGMENT = re.compile(r"[^\W\d][\w.-]{2,80}[:-](\d{1,7})")
_LONGEST_PART = 60
_SAMPLE = 3000


def reference_part(cell: str) -> str:
    """Return a cell as part of a reference. A spreadsheet's 12.0 becomes 12, and its NaN nothing."""
    if (file := _IN_A_FILE.match(cell)) and not _DOTTED.fullmatch(cell):
        cell = cell[file.end() :]
    if segment := _SEGMENT_OF_A_VERSE.fullmatch(cell[:_LONGEST_PART]):
        cell = segment[1]
    plain = unicodedata.normalize("NFKC", cell[:_LONGEST_PART])
    part = tidy(" ".join(plain.split()).strip("|।॥ '"))
    if _MISSING.fullmatch(part):
        return ""
    if (named := _NAMED_NUMBER.fullmatch(part)) and _division_level(named[1]) is not None:
        part = named[2]
    if re.fullmatch(r"\d(?:\.\d+)?E\+0\d", part):
        return f"{float(part):g}"
    return re.sub(r"^(\d+)\.0+$", r"\1", part)


def join_reference(parts: Sequence[str]) -> str:
    """Join the parts of a reference: 2 and 47 make "2.47", and a book, 1 and 5 make "Bālakāṇḍa 1.5"."""
    ref = ""
    for part in filter(None, parts):
        if ref and part.startswith(ref + "."):  # the verse's number holds its chapter's
            ref = part
        elif ref[-1:].isdigit() and re.fullmatch("[a-h]{1,4}", part):
            ref += part
        else:
            ref += ("." if ref[-1].isdigit() and part[0].isdigit() else " ") + part if ref else part
    return ref


def _division_level(column: str) -> int | None:
    """Return the level of division that a column's name means, from 0 (book) to 4 (pāda), or None.

    The `number` of a record in `chapters` is a chapter's.
    """
    words = [word for word in words_in(own_name(column)) if word not in _NUMBER_WORDS | _SERIAL_WORDS]
    words = words or [word.removesuffix("s") for word in words_in(own_name(column.rpartition(".")[0]))]
    words = [word for word in words if word not in ("name", "title", "in")]
    levels = [level for word in words for level, names in enumerate(_LEVELS) if names.fullmatch(word)]
    return max(levels) if levels and len(levels) == len(words) else None


def is_above_verses(column: str) -> bool:
    """Return whether a column is named for a division larger than a verse, such as a chapter."""
    level = _division_level(column)
    return level is not None and level < _VERSE and _NUMBER_WORDS.isdisjoint(words_in(own_name(column))[:1])


def is_serial(column: str) -> bool:
    """Return whether a column's name says that it only counts the rows, as `id` does."""
    words = words_in(own_name(column))
    is_named = bool(words) and _SERIAL_WORDS.issuperset(words)
    return is_named and not column.endswith(KEY) and _division_level(column) is None


def segment_numbers(rows: Sequence[TableRow]) -> list[str]:
    """Return each row's number if ids such as `file:7` only count the segments of a text, else []."""
    for name in rows[0].cells if len(rows) > 1 else ():
        if _SEGMENT.fullmatch(rows[0].get(name)) and (name.endswith(KEY) or "segment" in name.lower()):
            found = [_SEGMENT.fullmatch(row.get(name)) for row in rows]
            numbers = [one[1] for one in found if one]
            if len(set(numbers)) == len(rows):
                return numbers
    return []


def ref_columns(rows: Sequence[TableRow], texts: Sequence[str]) -> list[str]:
    """Return the columns that cite the rows, from the largest division to the smallest.

    All of `rows` have text, in the columns `texts`.
    """
    rows = rows[:_SAMPLE]
    names = dict.fromkeys(name for row in rows[:: len(rows) // 50 + 1] for name in row.columns()[:200])
    values = {
        name: [reference_part(row.get(name)) for row in rows]
        for name in list(names)[:200]
        if name not in texts and not any(map(_NAMES_A_MEASURE.fullmatch, words_in(own_name(name))))
    }

    def distinct(columns: Sequence[str]) -> int:
        """Return how many different references these columns make."""
        return len(set(zip(*(values[name] for name in columns), strict=True)))

    divisions = _division_columns(values)
    named = {name: level for name in divisions if (level := _division_level(name)) is not None}
    has_long_verses = _VERSE in named.values() and 3 * distinct(list(named)) <= len(rows)
    if has_long_verses and are_single_words([row.get(name) for row in rows for name in texts]):
        return list(named)  # any finer number only counts the words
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
    return [name for name, cells in values.items() if is_serial(name) and _mostly_match(_NUMERAL, cells)][-1:]


def _mostly_match(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    """Return whether at least 60% of the filled cells match a pattern."""
    filled = list(filter(None, cells))
    return 10 * sum(pattern.fullmatch(cell) is not None for cell in filled) >= 6 * len(filled) > 0


def _names_a_reference(name: str) -> bool:
    """Return whether a column is named for a reference, a number or a division."""
    words = words_in(own_name(name))
    return _division_level(name) is not None or any(
        word in _NUMBER_WORDS or _NAMES_A_REFERENCE.fullmatch(word) for word in words
    )


def _is_whole_reference(name: str, cells: Sequence[str]) -> bool:
    """Return whether a column holds complete references, such as "2.47"."""
    if 2 * sum(map(bool, cells)) < len(cells) or _mostly_match(_DATE, cells):
        return False
    if _names_a_reference(name):
        return _mostly_match(_DOTTED, cells) or _mostly_match(_TAGGED, cells)
    if not _mostly_match(_DOTTED, cells):
        return False
    numbers = [[int(number) for number in re.findall(r"\d+", cell)] for cell in cells if cell]
    return 10 * sum(after >= before for before, after in pairwise(numbers)) >= 8 * (len(numbers) - 1)


def _division_columns(values: dict[str, list[str]]) -> list[str]:
    """Return the columns that are named or numbered like divisions, the one that changes least first."""
    by_level: dict[int, list[str]] = {}
    for name, cells in values.items():
        level = _division_level(name)
        if level is not None and _can_be_division(name, level, cells):
            by_level.setdefault(level, []).append(name)
    named = {
        max(names, key=lambda name: _division_preference(name, values[name])): level
        for level, names in by_level.items()
    }
    found = list(named)

    def distinct(columns: Sequence[str]) -> int:
        """Return how many different references these columns make."""
        return len(set(zip(*(values[name] for name in columns), strict=True)))

    for name, cells in values.items():
        if _division_level(name) is not None or is_serial(name) or not _mostly_match(_NUMERAL, cells):
            continue
        is_named = name.endswith(KEY) or not _NUMBER_WORDS.isdisjoint(words_in(own_name(name)))
        if not (is_named or _is_counter(cells)):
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
    return sorted(
        found, key=lambda name: (_mostly_match(_NUMBERED, values[name]), _count_changes(values[name]))
    )


def _can_be_division(name: str, level: int, cells: Sequence[str]) -> bool:
    """Return whether some cells could number or name the divisions of this level."""
    filled = set(filter(None, cells))
    if _mostly_match(_NUMERAL, cells) or (level > _VERSE and _mostly_match(re.compile("[a-h]{1,4}"), cells)):
        return True
    # Words are no number, and a metre or a speaker returns sooner than a chapter's name does.
    if _NUMBER_WORDS.issuperset(words_in(own_name(name))):
        return False
    changes = _count_changes(cells)
    stays = changes < len(filled) or 3 * changes < sum(map(bool, cells))
    return stays and level < _VERSE and len(filled) > 1 and all(len(cell) <= 30 for cell in filled)


def _division_preference(name: str, cells: Sequence[str]) -> tuple[bool, bool]:
    """Return a sort key that prefers `chapter_number` to `chapter_id`, and that to `chapter_name`."""
    return _mostly_match(_NUMERAL, cells), _SERIAL_WORDS.isdisjoint(words_in(own_name(name)))


def _is_counter(cells: Sequence[str]) -> bool:
    """Return whether a column's numbers stay, go up by one or start again, as a division's do."""
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    steps = sum(after - before in (0, 1) or after == 1 for before, after in pairwise(numbers))
    return len(numbers) > 1 and min(numbers) > 0 and 10 * steps >= 9 * (len(numbers) - 1)


def _count_changes(cells: Sequence[str]) -> int:
    """Return how often a column's value changes from one filled cell to the next."""
    return sum(before != after for before, after in pairwise(filter(None, cells)))
