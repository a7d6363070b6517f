"""The headers that GRETIL puts before its plain and HTML texts."""

import re

from sandhi_index.analyzers.readers.titles import is_only_a_part, tidy_title

_NOTICE = re.compile(r"FILE IS FOR REFERENCE\s+PURPOSES|multibyte sequence:")
_OLD_END = re.compile(
    r"gretdias\.pdf(?:\s+For further information see:\s+\S+)?|For further information see:\s+\S*gretil\S*"
)
_NEW = re.compile(r"This file is an? (?:plain text|html) transformation of\s+(?:<a )?\S{0,40}gretil", re.I)
_NEW_END = re.compile(r"^(?:# )?Text[ \t]*$", re.M)
_RULE = re.compile(r"<hr[^<>]*>", re.I)
_TEXT_HEADING = re.compile(r"<h[12][^<>]*>Text</h[12]>")
_SEARCH_LENGTH = 200_000
_LONGEST_HEADER = 10_000
_ANONYMOUS = re.compile(
    r"(?:bh[aā]rata(?<!^bharata)|r[aā]m[aā]ya[nṇ]a|pur[aā][nṇ]a|veda|sa[mṃ]hit[aā]|br[aā]hma[nṇ]a|[aā]ra[nṇ]yaka"
    r"|upani[sṣ]a[dt]|s[uū]tra|sm[rṛ]ti|tantra|va[mṃ][sś]a|g[iī]t[aā]|p[aā]ramit[aā]|avad[aā]na|vastu|[aā]gama"
    r"|s[aā]stra|śāstra)(?:$|[ ,(\d])",
    re.I,
)
_BASED_ON = re.compile(
    r"^ {0,8}(?:(?:Text )?based on|(?:## )?Source ?:) ?(?:(?:the )?ed(?:ition|\.)(?: by| of|:)?\s)?"
    r"[\s:-]{0,8}(\S.*(?:\n(?! {0,8}(?:Input|Typed|Entered|Data|This|#|$)).+){0,3})",
    re.I | re.M,
)
_LEFT_OVER = re.compile(r"^(?:s )?(?:of|by|d|(?:included )?in:) ")
_UNKNOWN = re.compile(
    r"\W*(?:(?:source )?unknown|no source|source not|not (?:known|given|specified)|n\.n|$)", re.I
)


def header_end(text: str) -> int:
    """Return the offset at which GRETIL's header ends in a plain text, or 0 if it has none."""
    return _find_header_end(text, _OLD_END, _NEW_END)


def html_header_end(source: str) -> int:
    """Return the offset at which GRETIL's header ends in a web page, or 0 if it has none."""
    return _find_header_end(source, _RULE, _TEXT_HEADING)


def _find_header_end(text: str, of_old: re.Pattern[str], of_new: re.Pattern[str]) -> int:
    """Return where a header ends, given the patterns that end its old and new styles, or 0."""
    for sign, end in ((_NOTICE, of_old), (_NEW, of_new)):
        if (found := sign.search(text, 0, _SEARCH_LENGTH)) and (
            last := end.search(text, found.end(), 2 * _SEARCH_LENGTH)
        ):
            return last.end()
    return 0


def work_and_author(title: str) -> tuple[str, str]:
    """Split a GRETIL title into work and author. It reads "Author: Work", or "Work: Part" if anonymous."""
    before, _, after = (part.strip() for part in title.strip().removesuffix("(GRETIL)").partition(":"))
    if not after or not tidy_title(after):
        return before, ""
    if _ANONYMOUS.search(before) or is_only_a_part(after):
        return f"{before}, {after}", ""
    return after, before


def edition_in(header: str) -> str:
    """Return the printed edition that a header names after "Based on" or "Source:", or ""."""
    found = _BASED_ON.search(header[:_LONGEST_HEADER])
    return tidy_edition(" ".join(found[1].split())) if found else ""


def tidy_edition(edition: str) -> str:
    """Return an edition without the words left over from "Based on the edition of", or "" if unknown."""
    return "" if _UNKNOWN.match(edition) else _LEFT_OVER.sub("", edition).strip(" ,;:")
