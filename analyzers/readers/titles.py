"""The names of a work and its author, as a footnote would give them."""

import re
from itertools import pairwise
from pathlib import PurePosixPath

from sandhi_index.analyzers.readers.sources.decoding import clean_text
from sandhi_index.analyzers.readers.sources.file_names import stem_of

_LENGTH = 200
_FOLDERS_TRIED = 4

_PART = (
    r"(?:chap(?:ter)?|ch|book|part|canto|section|vol(?:ume)?|page|act|hymn|verses?|[aā]dhy[aā]+ya|sarga|pa[ṭt]ala"
    r"|k[aā]+[ṇn][ḍd]a|kha[ṇn][ḍd]a|skandha|ma[ṇn][ḍd]ala|s[uū]kta|p[aā]+da|pariccheda|ull[aā]+sa|a[ṅn]ka|parva"
    r"|prakara[ṇn]a|ucchv[aā]+sa|bh[aā]+ga|[अऽ]?ध्याय|सर्ग|पटल|काण्ड|खण्ड|स्कन्ध|मण्डल|सूक्त|पाद|परिच्छेद|उल्लास|[अऽ]ङ्क"
    r"|पर्व|प्रकरण|उच्छ्वास|भाग|'dhy[aā]+ya)(?:[ḥhmṃःं]|म्)?"
)
_ORDINAL = (
    r"(?:pratham|dvit[iī]|t[rṛ]+i?t[iī]|caturth|pa[ñn]ch?am|[ṣs]h?a[ṣs]h?[ṭt]h|saptam|a[ṣs]h?[ṭt]am|navam"
    r"|\S{0,12}(?:da[śs]h?|i[ṃm][śs]h?)(?=[ao])|प्रथम|द्वितीय|तृतीय|चतुर्थ|पञ्चम|षष्ठ|सप्तम|अष्टम|नवम|\S{0,12}(?:दश|िंश)"
    r"|first|second|third)\S{0,8}?"
)
_NUMBER = r"(?:\d+[a-z]?|(?-i:[IVXL]{1,7}))"
_GAP = r"[\s._,:–-]*"
_ONLY_A_PART = re.compile(
    rf"{_GAP}(?:(?:(?:atha |अथ )?(?:{_ORDINAL} ?)?{_PART}|{_NUMBER}(?![^\W_])){_GAP}){{1,6}}", re.I
)
_NUMBERED_CHAPTER = re.compile(r"[0०]\d{1,2}[ _.-]")
_NAMED_PART = re.compile(rf"{_PART}n?(?:[ _-]\d+)?(?: \(.*\))?$", re.I)
"""A book of a work, such as Bālakāṇḍa or Ādiparvan."""
_NO_NAME = re.compile(
    r"(?:untitled|unknown|anonymous|anon|none|n/?a|no (?:title|author)|title|author|index|_index|main|home"
    r"|document|text|readme|default|user|admin(?:istrator)?|owner|new document"
    r"|microsoft word|n\.n)[\s.\d_-]*|[\W_]*",
    re.I,
)
_NO_WORK_FOLDER = re.compile(
    r"(?:e?-?texts?|txt|xml|tei|html?|md|data|docs?|documents|downloads|desktop|content|corpus|corpora|src|files"
    r"|sources?|te?mp(?!le).*|home|users|sanskrit|chapters|books|library|test.*|mUlam|mūlam)[\d_-]*",
    re.I,
)
_VERSION = (
    r"(?:plain|analytic|analyzed|unicode|utf-?8|html)(?: text)?(?: version)?|text version|e-?text|GRETIL"
)
_FILE_DESCRIPTION = re.compile(
    rf"(?:^|[,;:(\[]|\s[-–]) ?(?:{_VERSION})(?: with [^()]{{0,40}})?[)\]]?\s*$", re.I
)
# GRETIL's converter left the ends of file names in its titles: "Rāmāyaṇa-rev-2-3".
_FILE_NAME_TAIL = re.compile(
    r"(?<=[^\W\d_]{4})(?:-(?:rev|alt|comm|\d+comm|\d+versions|parts|prose|fragments?|southern|kashm|Gilgit"
    r"|acc-[^\W\d_]+|\d+(?:-\d+)*))+(?=[ ,]|$)"
)
_TAIL_WORDS = {
    "rev": "revised",
    "alt": "",
    "comm": "",
    "4comm": "",
    "southern": "southern recension",
    "kashm": "Kashmirian recension",
    "acc": "according to",
}
_BRACKETED_REMARK = re.compile(
    r" ?(?:\((?!attrib|trad|ascr|pseudo)[^()]*(?:=|\d|alias)[^()]*\)|\[[^\[\]]*\])"
)


def one_line(text: str, length: int = _LENGTH) -> str:
    """Return a text as one clean line, cut at a word if it is longer than `length`."""
    # An escape in a header can stand for a control character, or for half of a surrogate pair.
    text = " ".join(clean_text(text[: 10 * length].encode(errors="ignore").decode()).split())
    return text if len(text) <= length else text[: length - 1].rsplit(" ", 1)[0].rstrip(",;:( ") + "…"


def work_name(title: str, path: str) -> str:
    """Return a work's name from its file's title, or else its path. A mere chapter gets its folder's name
    too.
    """
    title = tidy_title(one_line(title))
    stem = stem_of(path)
    name = stem if _NO_NAME.fullmatch(title) else title
    is_index = name in ("index", "_index")
    if not (is_index or is_only_a_part(name) or _NUMBERED_CHAPTER.match(name)):
        return name
    parts = [] if is_index else [name]
    named = name
    folders = PurePosixPath(path.replace("\\", "/")).parts[:-1]
    for parent, folder in list(pairwise(("", *folders)))[: -_FOLDERS_TRIED - 1 : -1]:
        if folder == "/" or parent.lower() in ("home", "users") or _NO_WORK_FOLDER.fullmatch(folder):
            break
        parts.insert(0, re.sub(r"\.(?:zip|epub|tar(?:\.\w+)?|tgz)$", "", folder))
        if is_only_a_part(parts[0]):
            continue
        named = one_line(", ".join(parts))
        if not (_NAMED_PART.search(folder) or _NUMBERED_CHAPTER.match(folder)):
            break
    return named


def author_name(author: str) -> str:
    """Return an author's name without dates and aliases in brackets, so that one author has one name."""
    name = one_line(author).strip(" ,:;\"'")
    if other_name := re.fullmatch(r"\(= ?([^()]+)\)", name):
        return other_name[1]
    name = " ".join(_BRACKETED_REMARK.sub("", name).split()) or name
    return "" if _NO_NAME.fullmatch(name) else name


def is_only_a_part(title: str) -> bool:
    """Return whether a title names only a part, as `Chapter 3` does, and no work."""
    return _ONLY_A_PART.fullmatch(title) is not None


def tidy_title(title: str) -> str:
    """Return a title without what describes only the file, such as "plain text version"."""
    for _ in range(2):
        title = _FILE_DESCRIPTION.sub("", title).strip()
    title = _FILE_NAME_TAIL.sub(_expand_tail, title)
    title = re.sub(r"(?<=[a-zāīū]{4})\d(?= with )|(?<=\d)\+com\b", "", title)
    # The same converter took "-comm" out of "auto-commentary".
    title = re.sub(r"\bauto(\(\?\))?entary", r"auto\1commentary", title)
    return title.strip(" ,;:")


def _expand_tail(tail: re.Match[str]) -> str:
    """Return the end of a GRETIL file name in words: "-rev-2-3" gives " 2-3 (revised)"."""
    words = [_TAIL_WORDS.get(word, word) for word in re.findall(r"\d*[^\W\d_]+", tail[0])]
    remark = " ".join(filter(None, words)).replace("4versions", "4 versions")
    numbers = re.search(r"(?:-\d+)+$", tail[0])
    return (f" {numbers[0][1:]}" if numbers else "") + (f" ({remark})" if remark else "")
