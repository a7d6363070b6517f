"""TeX source as tokens, and the ways in which a command takes its arguments from them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import Unreadable

Token = tuple[str, int]
"""A command, a sign that TeX treats specially or a run of text, and its line."""

PARAGRAPH = "\\par"

_TOKEN = re.compile(
    r"(?P<text>[^\\{}\[\]%$&~#\n]+|[{}\[\]&~]|\$\$?|#+[1-9]?)"
    r"|\\verb\*?(?P<fence>[^\sA-Za-z*])[^\n]{0,200}?(?P=fence)"
    r"|\\(?:url|nolinkurl|path|href)(?:\[[^\]\n]{0,200}\])? ?\{[^{}\n]{0,2000}\}"  # % is no comment here
    r"|\\(?:url|path)(?P<bar>[|+!])[^\n]{0,2000}?(?P=bar)"
    r"|(?P<word>\\[A-Za-z@]+)[ \t]*"
    r"|(?P<symbol>\\[^\n]?)"
    r"|(?P<comment>%[^\n]*)"
    r"|(?P<end>\n[ \t]*)"
)


def _tokenize(source: str) -> Iterator[Token]:
    """Yield the tokens of TeX source.

    As in TeX, a comment or a command's name swallows the line's end, and a blank line ends a paragraph.
    """
    line = 1
    before: str | None = "end"
    for found in _TOKEN.finditer(source):
        kind = found.lastgroup
        if kind == "end":
            if before not in ("word", "comment"):
                yield (PARAGRAPH if before == "end" else "\n"), line
            line += 1
        elif kind in ("text", "word", "symbol"):
            yield found[kind], line
        before = kind


def source_of(tokens: Iterable[Token]) -> str:
    """Return some tokens as one string."""
    return "".join(text for text, _ in tokens).strip()


def _is_text(token: str) -> bool:
    """Return whether a token is a run of text, and no command or special character."""
    return token != "" and token[0] not in "\\{}[]$&~#"


class TokenStream:
    """The tokens that are still to be read. A macro puts its text back in front of them."""

    def __init__(self, name: str, source: str) -> None:
        self._name = name
        self._unread = _tokenize(source)
        self.waiting: list[Token] = []
        """What was put back, with the next token last."""
        self.line = 1
        self._read = 0
        self._budget = limits.TEX_EXPANSION * len(source) + limits.TEX_EXPANSION_FLOOR

    @property
    def backlog(self) -> int:
        """A count that falls with each token that is taken, and rises with each that is put back."""
        return len(self.waiting) - self._read

    def _next_unread(self) -> Token:
        self._read += 1
        return next(self._unread, ("", self.line))

    def take(self) -> Token:
        """Remove and return the next token, whose text is empty at the end."""
        token = self.waiting.pop() if self.waiting else self._next_unread()
        self.line = token[1]
        return token

    def peek(self) -> str:
        """Return the next token's text without removing it."""
        if not self.waiting:
            self.waiting.append(self._next_unread())
        return self.waiting[-1][0]

    def put(self, tokens: Sequence[Token]) -> None:
        """Put tokens back, to be read next."""
        self.spend(sum(len(text) for text, _ in tokens))
        self.waiting += reversed(tokens)

    def spend(self, characters: int) -> None:
        """Count characters against the limit on macro expansion. Raise `Unreadable` if it is passed."""
        self._budget -= characters
        if self._budget < 0:
            raise Unreadable(
                self._name,
                f"has macros that expand past the limit of {limits.TEX_EXPANSION} times its size, in line "
                f"{self.line}. Look there for a macro that calls itself.",
            )

    def skip(self, pattern: re.Pattern[str]) -> str:
        """Remove and return what a pattern matches at the start of the next token, if that is text."""
        found = pattern.match(self.peek()) if _is_text(self.peek()) else None
        if not found or not found[0]:
            return ""
        text, line = self.take()
        if rest := text[found.end() :]:
            self.spend(len(rest) // 100)  # a long line must not be copied for ever
            self.waiting.append((rest, line))
        return found[0]

    def is_next(self, token: str) -> bool:
        """Return whether a token comes next, perhaps after white space. If it does, drop that space."""
        spaces: list[Token] = []
        while self.peek().isspace() and len(spaces) < 4:
            spaces.append(self.take())
        if self.peek() == token:
            return True
        self.waiting += reversed(spaces)
        return False

    def argument(self) -> list[Token]:
        """Take a mandatory argument: a group without its braces, or else one command or character."""
        while self.skip(_SPACE):
            pass
        if self.peek() == "{":
            return self._read_group(self.take()[1])
        if character := self.skip(_CHARACTER):
            return [(character, self.line)]
        return [] if self.peek() in ("}", "") else [self.take()]

    def _read_group(self, line: int) -> list[Token]:
        """Take the tokens up to the brace that closes a group which opened in `line`."""
        tokens: list[Token] = []
        depth = 1
        while (token := self.take())[0]:
            depth += (token[0] == "{") - (token[0] == "}")
            if not depth:
                return tokens
            tokens.append(token)
        raise self.unclosed("{", line)

    def unclosed(self, opener: str, line: int) -> Unreadable:
        """Return the error for a brace, conditional or environment that is never closed."""
        return Unreadable(
            self._name,
            f"has a {opener} in line {line} that is never closed. Mend it there, or download it again.",
        )

    def option(self) -> list[Token] | None:
        """Take an optional argument in square brackets, or return None if none comes next."""
        if self.peek() != "[":
            return None
        opener = self.take()
        tokens = self.until("]")
        if tokens is None:
            self.waiting.append(opener)
        return tokens

    def until(self, end: str) -> list[Token] | None:
        """Take the tokens up to `end`, and drop that. Return None if the paragraph or group ends first."""
        tokens: list[Token] = []
        depth = 0
        while True:
            text, line = token = self.take()
            if not depth and text == end:
                return tokens
            if not depth and _is_text(text) and end in text:
                before, _, after = text.partition(end)
                self.put([(after, line)] if after else [])
                return [*tokens, (before, line)] if before else tokens
            tokens.append(token)
            depth += (text == "{") - (text == "}")
            if not text or depth < 0 or (text == PARAGRAPH and not depth):
                self.put(tokens)
                return None


_SPACE = re.compile(r"\s+")
_CHARACTER = re.compile(r".", re.S)
