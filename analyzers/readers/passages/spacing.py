"""Spaces and hyphens at the ends of lines."""

import re

_HYPHENS = ("-", "‐", "\u00ad")
_BROKEN_WORD = re.compile(r"[^\s\d-][-‐\u00ad]\Z")


def ends_in_hyphen(text: str) -> bool:
    end = text[-12:].rstrip()
    return end.endswith(_HYPHENS) and _BROKEN_WORD.search(end) is not None


def squeezed(text: str) -> str:
    """Markup's text without its indentation and runs of spaces."""
    if "\t" in text:
        text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return "\n".join([line.strip(" ") for line in text.split("\n")]) if "\n" in text else text


def without_trailing_spaces(text: str) -> str:
    if " \n" in text or "\t\n" in text:
        return "\n".join([line.rstrip(" \t") for line in text.split("\n")])
    return text
