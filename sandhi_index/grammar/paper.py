"""The paper's two algorithms under their own names, on SLP1 words."""

from sandhi_index.grammar.junction import Junction, Rules, process
from sandhi_index.grammar.lexicon import FIRST_WORDS, Trait, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import VOWEL_SANDHI_PROCESSOR
from sandhi_index.grammar.schema import TABLE, VOWEL

_RULES = Rules(VOWEL_SANDHI_PROCESSOR)
_VOWELS = [vowel for (vowel,) in TABLE[VOWEL]]
FOLLOWING = (*_VOWELS, "om", "oM")
PRECEDING = ("go", *FIRST_WORDS[Trait.A_PREVERB].split(), *_VOWELS)


def vowel_sandhi_processor(first: str, second: str) -> str:
    """Join two words by the eleven vowel rules: the paper's VowelSandhiProcessor(X, Y)."""
    start = Junction(first, second, traits_as_first(first), traits_as_second(second))
    (done,) = process([start], _RULES)
    return done.left + done.right


def generate_word_forms(word: str) -> set[str]:
    """Return a word's forms, each with its neighbours' letters: the paper's GenerateWordForms(Z).

    `edges` runs the same loops, but keeps the neighbours' letters apart as context.
    """
    forms = {word, *(vowel_sandhi_processor(word, following) for following in FOLLOWING)}
    return forms | {vowel_sandhi_processor(preceding, form) for form in forms for preceding in PRECEDING}
