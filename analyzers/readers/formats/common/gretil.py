"""The headers that GRETIL puts before its plain and HTML texts."""

import re

_NOTICE = re.compile(r"FILE IS FOR REFERENCE\s+PURPOSES|multibyte sequence:")
_OLD_END = re.compile(
    r"gretdias\.pdf(?:\s+For further information see:\s+\S+)?|For further information see:\s+\S*gretil\S*"
)
_NEW = re.compile(r"This file is an? (?:plain text|html) transformation of\s+(?:<a )?\S{0,40}gretil", re.I)
_NEW_END = re.compile(r"^(?:# )?Text[ \t]*$", re.M)
_RULE = re.compile(r"<hr[^<>]*>", re.I)
_TEXT_HEADING = re.compile(r"<h[12][^<>]*>Text</h[12]>")
_REACH = 200_000


def header_end(text: str) -> int:
    """Where the text begins; 0 if there is no such header."""
    return _end(text, _OLD_END, _NEW_END)


def html_header_end(source: str) -> int:
    return _end(source, _RULE, _TEXT_HEADING)


def _end(text: str, of_old: re.Pattern[str], of_new: re.Pattern[str]) -> int:
    for sign, end in ((_NOTICE, of_old), (_NEW, of_new)):
        if (found := sign.search(text, 0, _REACH)) and (last := end.search(text, found.end(), 2 * _REACH)):
            return last.end()
    return 0


def work_and_author(title: str) -> tuple[str, str]:
    """GRETIL's titles read "Author: Work"."""
    author, colon, work = title.removesuffix("(GRETIL)").partition(":")
    return (work.strip(), author.strip()) if colon and work.strip() else (author.strip(), "")
