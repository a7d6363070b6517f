"""Telling a critical apparatus from the text, where no markup says which is which."""

import re

_SIGNS = re.compile(
    r"^[^\[]*\]"  # closes a lemma
    r"|(?<![^\s(\\])(?:em|om|conj|corr|cett|codd?|add|[Ee]d|[Cc]f|v\.l|MSS?|[Mm]ss?)(?:\.|\b(?<=S))"
    r"|[a-zāīūṃḥ°] \\?[A-ZΑ-ω][A-Z\d]{0,3}(?:[ ,;:.]|$)"  # a reading and the siglum of its witness
    r"|°|पाठः|पाठान्तर|pāṭhaḥ|(?<!\S)[क-ङ][.॰०]"
)


def is_apparatus(line: str) -> bool:
    return _SIGNS.search(line) is not None
