"""The fields before a text: YAML between `---`, TOML between `+++`, or bare `Title:` lines."""

import re
import sys
from typing import NamedTuple

_SEARCH_LENGTH = 100_000
_LONGEST_PARSED = 20_000
"""PyYAML reads some 100 KB a second, so a longer header is read line by line."""
_MAX_ITEMS = 20
_FENCE = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n(?=\s*(?:#.*\n\s*){0,20}[{\[]?[\"']?[^\W\d][\w .\]-]{0,40}[\"']?[ \t]*[:=\]])"
)
_CLOSING = {"---": re.compile(r"^(?:---|\.\.\.)[ \t]*$", re.M), "+++": re.compile(r"^\+\+\+[ \t]*$", re.M)}
_UNFENCED_HEADER = re.compile(
    r"\s*(?:[%#]? ?(?:(?:text )?title|work|authors?|editor|edition|source|date|language|licen[cs]e)"
    r" {0,20}:.*\n)+",
    re.I,
)
_LINE = re.compile(
    r"""^[%#]? ?["']?(\w[\w ]{0,40}?)["']?[ \t]{0,40}[:=][ \t]*(?:[>|]-?\n|\n[ \t]*- )?(.*)""", re.M
)
_CATALOGUE_LINE = re.compile(r"^ {0,8}%.*", re.M)

Fields = dict[str, str]
"""A header's values as they were typed, under keys in lower case. A list is joined with semicolons."""


class FrontMatter(NamedTuple):
    """Where a header ends, and what it says of the work."""

    end: int
    work: str
    author: str
    edition: str


def read_front_matter(text: str) -> FrontMatter:
    """Return what a text's header says, and where it ends. `end` is 0 if there is none."""
    head = text[:_SEARCH_LENGTH]
    if (fence := _FENCE.match(head)) and (closing := _CLOSING[fence[1]].search(head, fence.end())):
        header = head[fence.end() : closing.start()]
        parse = _yaml_fields if fence[1] == "---" else _toml_fields
        parsed = parse(header) if len(header) <= _LONGEST_PARSED else None
        return metadata_from(parsed or fields_by_line(header), closing.end())
    end = unfenced.end() if (unfenced := _UNFENCED_HEADER.match(head)) else 0
    return metadata_from(fields_by_line(head[:end]), end)


def metadata_from(fields: Fields, end: int = 0) -> FrontMatter:
    """Return the work, its author and its printed edition, under whichever keys a header gives them."""

    def first(*keys: str) -> str:
        """Return the first value that is given under one of these keys, or ""."""
        return next(filter(None, map(fields.get, keys)), "")

    editor = first("editor", "editors")
    imprint = (first("publisher"), first("publication city"), first("publication year", "year"))
    edition = first("edition") or (editor and ", ".join(filter(None, (f"ed. {editor}", *imprint))))
    return FrontMatter(
        end,
        first("title", "text title", "work", "uniform title", "main title"),
        first("author", "authors", "creator"),
        edition,
    )


def fields_by_line(header: str) -> Fields:
    """Return the value after each `key:` or `key =`, for a header that is neither YAML nor TOML."""
    fields: Fields = {}
    for key, value in _LINE.findall(header):
        value = value.strip()
        if value.startswith("[") and value.endswith("]"):
            value = value[1:-1].replace('", "', "; ").rstrip(", ")
        fields.setdefault(key.lower(), value.strip("\"' "))
    return fields


def _yaml_fields(header: str) -> Fields | None:
    """Return the fields of a YAML header, or None if it is no valid mapping.

    Only the nodes are built. So no tag runs code, no alias is expanded, and `no` or `1.10` stays text.
    """
    import yaml

    def text_of(node: object) -> str:
        """Return a scalar's text, or the `name` of a mapping, or ""."""
        if isinstance(node, yaml.MappingNode):  # author: {name: ...}
            node = next((value for key, value in node.value[:_MAX_ITEMS] if key.value == "name"), None)
        if not isinstance(node, yaml.ScalarNode) or (not node.style and node.value in ("~", "null")):
            return ""
        return str(node.value)[:1000].strip()

    try:
        root = yaml.compose(header, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
        return None
    if not isinstance(root, yaml.MappingNode):
        return None
    fields = {}
    for key, value in root.value:
        items = value.value[:_MAX_ITEMS] if isinstance(value, yaml.SequenceNode) else [value]
        fields[text_of(key).lower()] = "; ".join(filter(None, map(text_of, items)))
    return fields


def _toml_fields(header: str) -> Fields | None:
    """Return the fields of a TOML header, or None if it is not valid."""
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    try:
        table = tomllib.loads(header, parse_float=str)
    except (ValueError, RecursionError):
        return None
    as_typed = fields_by_line(header)
    fields = {}
    for key, value in table.items():
        if isinstance(value, str | list | dict):
            items = value[:_MAX_ITEMS] if isinstance(value, list) else [value]
            names = (item.get("name", "") if isinstance(item, dict) else item for item in items)
            fields[key.lower()] = "; ".join(filter(None, (str(name).strip() for name in names)))
        else:  # Python would write a date or `true` in its own way
            fields[key.lower()] = as_typed.get(key.lower(), str(value)).partition("#")[0].strip()
    return fields


def without_catalogue(text: str) -> tuple[str, Fields]:
    """Return a text without sanskritdocuments.org's `% Text title : ...` lines, and their fields."""
    if "% Text title" not in text:
        return text, {}
    return _CATALOGUE_LINE.sub("", text), fields_by_line("\n".join(_CATALOGUE_LINE.findall(text)))
