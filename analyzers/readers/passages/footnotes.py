"""An editor's notes that no markup sets apart: numbered footnotes, variant readings and glosses."""

import re
from collections.abc import Sequence

from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.marks import Role, marks_in

REASON = "footnotes, glosses and variants"
NOTES_HEADING = re.compile(r"[\s_*=-]{0,80}(?:(?:END|FOOT) ?)?NOTES[ _*=:-]{0,80}(?:\n|\Z)", re.I)
NUMBERED_NOTE = re.compile(r"\s*[*{\[(^]{0,3}\d")
GLOSS = re.compile(r"[\s_*=-]{0,200}(?:FN|F\.N\.|Footnote)(?: ?\d{1,3})? ?[:.-]")
RULE = re.compile(r"^ {0,8}[_=-]{5,200} {0,8}$", re.M)

# A numbered variant and the manuscripts that have it: "3 yātīti kha.. , ga.. ca".
_VARIANT = re.compile(
    r"^\d{1,2} [^\n]{1,600}?(?:[iīe]ti|[इिीे]ति) (?:(?:[kgcj]h?|[ṅñṭ])a|[क-ट])\.\.[^\n]{0,600}$", re.M
)
# As sanskritdocuments.org prints a variant, up to the end of its half-verse.
_VAR = re.compile(r"var(?<![^\s(]var) {1,3}[\u0900-\u0963\u0981-\u0d63][^\n।॥]{0,200}")
# Another reading of one pāda, under its number and a v, or a c for the commentary: "1.91bv ...".
_VARIANT_PADA = re.compile(
    r"^ {0,4}\d{1,3}\.\d[\d.+()]{0,10}(?:[a-f]{1,2}v|[c-f]c|ac)(?<!abc) .{1,200}$", re.M
)
# As an edition typed for LaTeX gives them, also where it was made into TEI: "\var{vane\lem \em; vana \ed}".
_TEX_VARIANT = re.compile(r" ?\\var\{(?:[^{}\n]|\{[^{}\n]{0,80}\}){1,600}\}")
# An entry of an apparatus: "3a vanaṃ ] A B; gṛhaṃ C".
_LEMMA = re.compile(
    r"^ {0,4}\d[\d.]{0,10}[a-f]{1,2}[.:)]? [^\n\[\]/|]{1,80}\] (?:[A-ZΑ-ω]|em\.|conj\.).{0,600}$", re.M
)
_NUMBERED_LINE = re.compile(r"\n {0,4}\d")
_LONGEST_GLOSSES = 4000
_ARGUES = re.compile(r"^(?:nanu|ननु)|iti cet|इति चेत्|brūmaḥ|ब्रूमः", re.M)


def without_variants(text: str, left_out: LeftOut) -> str:
    """Return the text with its lines where they were, and its variant readings moved to `left_out`."""
    if text[:5].lstrip()[:1].isdigit() or _NUMBERED_LINE.search(text):
        if ".." in text:
            text = _move_out(_VARIANT, "", text, left_out)
        if "v " in text or "c " in text:
            text = _move_out(_VARIANT_PADA, "\f", text, left_out)
        if "] " in text:
            text = _move_out(_LEMMA, "\f", text, left_out)
    return _move_out(_VAR, "\f", text, left_out) if "var " in text else text


def without_tex_variants(text: str, left_out: LeftOut) -> str:
    """Return the text with the variants in its `var` commands moved to `left_out`."""
    return _move_out(_TEX_VARIANT, "", text, left_out)


def _move_out(pattern: re.Pattern[str], replacement: str, text: str, left_out: LeftOut) -> str:
    """Replace each match of a pattern, and record it as left out."""

    def replace(found: re.Match[str]) -> str:
        left_out.add(REASON, found[0])
        return replacement

    return pattern.sub(replace, text)


def are_glosses(blocks: Sequence[str]) -> bool:
    """Return whether the blocks between a gloss and the next rule are more glosses, not the author's."""
    if sum(map(len, blocks)) > _LONGEST_GLOSSES or any(map(_ARGUES.search, blocks)):
        return False
    return not any(mark.role is Role.CLOSING for block in blocks for mark in marks_in(block))
