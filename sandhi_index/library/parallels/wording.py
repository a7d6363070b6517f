"""The text whose parallels are sought."""

from dataclasses import dataclass, field

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.normalise import Analysis, analyze
from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.analyzers.scripts.typed import likeliest_reading
from sandhi_index.errors import QueryError
from sandhi_index.query.limits import MAX_LENGTH
from sandhi_index.query.term_reader import shown

LEAST_LETTERS = 10


@dataclass(frozen=True)
class Wording:
    text: str
    scheme: str
    _analyses: dict[int, Analysis] = field(default_factory=dict, compare=False, repr=False)

    def analysis(self, analyser: int = VERSION) -> Analysis:
        """The text is compared with each file in the spelling that the file was indexed in."""
        if analyser not in self._analyses:
            self._analyses[analyser] = analyze(self.text, self.scheme, analyser)
        return self._analyses[analyser]


def read_wording(pasted: str, scheme: str | None = None) -> Wording:
    """A text as pasted, less its numbers and references. Raises `QueryError` if it can't have parallels."""
    if not pasted.strip():
        raise QueryError("The text is empty. Give a pāda, a verse or a paragraph.")
    if len(pasted) > MAX_LENGTH:
        raise QueryError(
            f"The text has {len(pasted):,} characters, and the limit is {MAX_LENGTH:,}. Give a part of it."
        )
    text = pasted.strip()
    wording = Wording(text, scheme_named(scheme)) if scheme else Wording(*likeliest_reading(text))
    letters = letters_in(wording.analysis().cells)
    if letters.count("_") > len(letters) / 4 or ("\ufffd" in text and len(letters) < LEAST_LETTERS):
        raise QueryError(
            f"{shown(text)} can't be read as Sanskrit. Type it in IAST or an Indian script, or name its "
            "scheme with --scheme."
        )
    if len(letters) < LEAST_LETTERS:
        raise QueryError(
            f"{shown(pasted.strip())} is too short to have parallels. Give {LEAST_LETTERS} letters or more, "
            "or search for it with `query`."
        )
    return wording
