"""Seeded passages full of sandhi, and queries of every kind for them."""

import importlib.util
import unicodedata

from sandhi_index import join

WORDS = """
agniḥ api atra aham asi ataḥ amṛtam ātmā iti iha indraḥ uvāca ṛṣiḥ eva oṣadhiḥ ca tu na saḥ hi ā tat tvam vāk
punaḥ rāmaḥ rāmam rāmeṇa rājā rājñaḥ dharmaḥ dharme karma kṛṣṇaḥ buddhiḥ buddhi guru nadī devī devāḥ devau tān
bhavān śrutvā chāyā hanti nayanam nāma sthitaḥ sītā jagat marut ṣaṭ pitṛ vane gacchan tattvam sattva vidyā
""".split()
STEMS = ["rāma", "rājan", "agni", "nadī", "ātman", "deva", "pitṛ", "jagat", "tad"]


def passage(chance, length=None):
    words = chance.choices(WORDS, k=length or chance.randint(1, 7))
    done, text = [], words[0]
    for word in words[1:]:
        if chance.random() < 0.25 or len(text) > 25:
            done.append(text + chance.choice(["", "", " |"]))
            text = word
        else:
            head, space, last = text.rpartition(" ")
            text = head + space + chance.choice(join(last, word)).text
    return " ".join([*done, text])


def term(chance):
    word = chance.choice(WORDS)
    long = chance.choice([word for word in WORDS if len(word) > 4])
    kinds = [
        word,
        word,
        f'"{word} {chance.choice(WORDS)}"',
        f"exact:{word}",
        f"loose:{unicodedata.normalize('NFD', long).encode('ascii', 'ignore').decode()}",
        chance.choice([f"{long[:3]}*", f"*{long[2:]}", f"{long[:2]}?{long[3:]}", f"{long[:2]}*{long[-2:]}"]),
    ]
    if importlib.util.find_spec("vidyut"):
        kinds.append(f"stem:{chance.choice(STEMS)}")
    return chance.choice(kinds)


def query(chance, scopes=(), depth=2):
    if not depth or chance.random() < 0.2:
        return term(chance)
    left, right = query(chance, scopes, depth - 1), query(chance, scopes, depth - 1)
    near = f"NEAR/{chance.choice([0, 3, 12, 60])}"
    shapes = [f"({left} {operator} {right})" for operator in ("AND", "OR", "NOT", "OR NOT", near, near)]
    if scopes and depth == 2:
        scope = chance.choice(scopes)
        shapes += [f"({left} {operator} {scope})" for operator in ("AND", "NOT", "OR")]
    return chance.choice(shapes)
