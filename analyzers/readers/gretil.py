"""The headers that GRETIL puts before its plain and HTML texts."""

import re

_NOTICE = re.compile(r"GRETIL\s+TEXT FILE IS FOR REFERENCE PURPOSES")
_OLD_END = re.compile(r"For further information see:\s+\S*gretil\S*")
_NEW = re.compile(r"This file is an? (?:plain text|html) transformation of \S*gretil", re.I)
_NEW_END = re.compile(r"^(?:# )?Text[ \t]*$", re.M)
_REACH = 200_000


def header_end(text: str) -> int:
    """Where the text begins; 0 if there is no such header."""
    for sign, end in ((_NOTICE, _OLD_END), (_NEW, _NEW_END)):
        if (found := sign.search(text, 0, _REACH)) and (last := end.search(text, found.end(), 2 * _REACH)):
            return last.end()
    return 0


def work_and_author(title: str) -> tuple[str, str]:
    """GRETIL's titles read "Author: Work"."""
    author, colon, work = title.removesuffix("(GRETIL)").partition(":")
    return (work.strip(), author.strip()) if colon and work.strip() else (author.strip(), "")
