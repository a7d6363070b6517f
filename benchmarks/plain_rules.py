"""The paper's two algorithms on plain SLP1 strings, with no bit schema: the peer of grammar/paper.py."""

VOWELS = "aAiIuUfFxeEoO"
PREPOSITIONS = ("pra", "ava", "apa", "upa", "parA")

_LONG = dict(zip("aAiIuUfFx", "AAIIUUFFF", strict=True))
_GUNA = dict(zip("iIuUfFx", ("e", "e", "o", "o", "ar", "ar", "al"), strict=True))
_VRDDHI = {"e": "E", "E": "E", "o": "O", "O": "O", "f": "Ar", "F": "Ar", "x": "Al", "U": "O", "I": "E"}
_BEFORE_A_VOWEL = {"e": "ay", "o": "av", "E": "Ay", "O": "Av", **dict(zip("iIuUfFx", "yyvvrrl", strict=True))}
_BEFORE_RNA = ("vatsara", "kambala", "vasana", "daSa", "fRa")


def join(left: str, right: str) -> str:
    """VowelSandhiProcessor."""
    x, y = left[-1], right[0]
    if x not in VOWELS or y not in VOWELS:
        return left + right
    if left == "go":  # 6.1.123
        left, x = "gava", "a"
    if x in "eo" and y == "a":  # 6.1.109
        return f"{left}'{right[1:]}"
    if x in _LONG and _LONG[x] == _LONG.get(y):  # 6.1.101
        return left[:-1] + _LONG[x] + right[1:]
    if x in "aA":
        return left[:-1] + _after_a(left, right) + right[1:]
    return left[:-1] + _BEFORE_A_VOWEL[x] + right  # 6.1.78 and 77


def _after_a(left: str, right: str) -> str:
    y = right[0]
    if right.startswith(("om", "oM")):  # 6.1.95
        return y
    if (
        right.startswith(("et", "eDat", "Uh"))
        or (left == "pra" and right.startswith(("ez", "UQ")))
        or (left == "sva" and right.startswith("Ir"))
    ):  # 6.1.89
        return _VRDDHI[y]
    if left in PREPOSITIONS and y in "eo":  # 6.1.94
        return y
    if (left in PREPOSITIONS and y in "fFx") or (left in _BEFORE_RNA and right == "fRa"):  # 6.1.91
        return _VRDDHI[y]
    return _GUNA.get(y) or _VRDDHI[y]  # 6.1.87 and 88


def forms(word: str) -> set[str]:
    """GenerateWordForms: the word joined with each neighbour, and those with each again."""
    ends = {word, *(join(word, right) for right in (*VOWELS, "om", "oM"))}
    return ends | {join(left, form) for form in ends for left in ("go", *PREPOSITIONS, *VOWELS)}
