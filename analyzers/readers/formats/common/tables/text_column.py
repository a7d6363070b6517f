"""Which column of a table holds the Sanskrit text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sandhi_index.analyzers.readers.formats.common.light_markup import unescaped, without_html
from sandhi_index.analyzers.readers.formats.common.tables.rows import KEY, Row, own_name, words_in
from sandhi_index.analyzers.readers.passages.modern_languages import is_modern
from sandhi_index.analyzers.readers.passages.spacing import squeezed
from sandhi_index.analyzers.scripts.likelihood import surprise
from sandhi_index.analyzers.scripts.schemes import is_english, likeliest_scheme
from sandhi_index.analyzers.scripts.spelling import letters_of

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
