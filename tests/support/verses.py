"""A small library of made-up verses, in which one work quotes, reworks and recuts another."""

import random

from shelves import shelve, tei

FIRST = "gajo vasati kāntāre siṃho vasati parvate"
SECOND = "matsyās tiṣṭhanti kāsāre vihagā gagane sadā"
VERSE = f"{FIRST} | {SECOND} ||"
RIVER = "nadī vahati vegena samudraṃ prati sarvadā | na kadāpi nivarteta yathā kālaḥ śarīriṇām ||"
LAMP = "dīpo jvalati gehānte tamo hanti samantataḥ | vidyā jvalati citte tu mohaṃ hanti cirantanam ||"


def filler(seed, words):
    """Pronounceable, and like nothing else."""
    chance = random.Random(seed)
    syllables = [c + v for c in "k g c j t d n p b m y r l v ś s h".split() for v in "aāiīueo"]
    return " ".join("".join(chance.choices(syllables, k=chance.randint(2, 4))) for _ in range(words))


def files():
    return {
        "mula.xml": tei("Mūla", "Ādi", VERSE, RIVER, LAMP, filler(1, 14)),
        "bhasya.xml": tei(
            "Bhāṣya", "Anya", f"{filler(2, 70)} | {VERSE} iti | {filler(3, 70)}", filler(4, 20)
        ),
        "patha.xml": tei(
            "Pāṭha",
            "Anya",
            VERSE.replace("parvate", "kandare"),
            filler(5, 12),
            f"{filler(6, 6)} | nadī vahati vegena samudraṃ prati sarvadā ||",
            f"na kadāpi nivarteta yathā kālaḥ śarīriṇām | {filler(7, 6)} ||",
            "विद्या ज्वलति चित्ते तु मोहं हन्ति चिरन्तनम् । दीपो ज्वलति गेहान्ते तमो हन्ति समन्ततः ॥",
        ),
    }


def verses(folder):
    return shelve(folder, files())
