"""The fields before a text: YAML between `---`, TOML between `+++`, or bare `Title:` lines."""

import re
from typing import NamedTuple

_REACH = 100_000
_FENCE = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n(?=\s*(?:#.*\n\s*){0,20}[\"']?[A-Za-z][\w -]{0,40}[\"']?[ \t]*[:=])"
)
_CLOSING = {"---": re.compile(r"^(?:---|\.\.\.)[ \t]*$", re.M), "+++": re.compile(r"^\+\+\+[ \t]*$", re.M)}
_BARE = re.compile(
    r"\s*(?:[%#]? ?(?:(?:text )?title|work|authors?|editor|edition|source|date|language|licen[cs]e)"
    r" {0,20}:.*\n)+",
    re.I,
)
_CATALOGUE_LINE = re.compile(r"^ {0,8}%.*", re.M)


class FrontMatter(NamedTuple):
    end: int
    work: str
    author: str


def front_matter(text: str) -> FrontMatter:
    """`end` is 0 if the text has none."""
    head = text[:_REACH]
    if (fence := _FENCE.match(head)) and (closing := _CLOSING[fence[1]].search(head, fence.end())):
        end = closing.end()
    else:
        end = bare.end() if (bare := _BARE.match(head)) else 0
    return FrontMatter(end, field(head[:end], "(?:text )?title|work"), field(head[:end], "authors?"))


def field(header: str, key: str) -> str:
    """The value after `key:` or `key =`, or the first item of a list below it."""
    found = re.search(rf"^[%#]? ?(?:{key})[ \t]*[:=][ \t]*(?:[>|]-?\n|\n[ \t]*- )?(.*)", header, re.I | re.M)
    value = found[1].strip().removeprefix("[").removesuffix("]") if found else ""
    return value.replace('", "', ", ").strip("\"' ")


def without_catalogue(text: str) -> tuple[str, str]:
    """A text without sanskritdocuments.org's `% Text title : ...` lines, and those lines."""
    if "% Text title" not in text:
        return text, ""
    return _CATALOGUE_LINE.sub("", text), "\n".join(_CATALOGUE_LINE.findall(text))
