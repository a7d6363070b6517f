"""The optional doubling after r and h (8.4.46), which acts anywhere in a word, not only at a junction."""

from sandhi_index.grammar.schema import (
    CAY,
    CONSONANT,
    HA,
    JAS,
    KHAY,
    SEMIVOWEL,
    SIBILANT,
    STOP,
    VOWEL,
    YAN,
    Letter,
    letter,
)

NUMBER = "8.4.46"
SUTRA = "aco rahābhyāṃ dve"


def _is_r_or_h(sound: Letter) -> int:
    return sound.is_at(YAN, 2) or sound.is_in(HA)


def _first_half(sound: Letter) -> Letter:
    """Return the first half of a doubled sound: a stop without its aspiration, or the sound itself."""
    if sound.is_in(STOP):
        return sound.moved(STOP, to=CAY if sound.is_in(KHAY) else JAS)
    return sound


def doubled(text: str) -> str:
    """Return the text with each consonant doubled that follows a vowel and r or h.

    Sibilants stay single (8.4.49).
    """
    sounds = [letter(symbol) for symbol in f"{text} "]
    written = list(text)
    for place in range(2, len(text) - 1):
        vowel, trigger, sound, following = sounds[place - 2 : place + 2]
        if (
            vowel.is_in(VOWEL)
            and _is_r_or_h(trigger)
            and (sound.is_in(CONSONANT) or sound.is_in(SEMIVOWEL))
            and not (_is_r_or_h(sound) or sound.is_in(SIBILANT))
            and _first_half(following) is not sound
        ):
            written[place] = _first_half(sound).symbol + text[place]
    return "".join(written)
