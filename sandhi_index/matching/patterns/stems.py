"""The case forms that `stem:` stands for."""

from collections.abc import Sequence

from sandhi_index.matching.patterns.zones import Expansion, shapes_of
from sandhi_index.morphology.declension import forms_of_stem, parses_of_stem


def expand(words: Sequence[str]) -> Expansion:
    """Return the case forms of a stem as branches, with each form's grammar."""
    notes = forms_of_stem(words[0])
    return Expansion([[shape] for shape in shapes_of(tuple(notes))], notes, parses_of_stem(words[0]))
