"""What a file defines for itself: macros, environments, switches, counters, lengths and boxes."""

import re
from dataclasses import dataclass

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.formats.latex import known_commands
from sandhi_index.analyzers.readers.formats.latex.tokens import Token, TokenStream, source_of

STAR = re.compile(r"\*")
_DEFINES = re.compile(
    r"\\(?:(?P<plain>[gex]?def)|(?P<let>let)"
    r"|(?:(?:re)?new|provide|DeclareRobust)(?P<latex>[cC]ommand|environment|robustcmd)"
    r"|(?:New|Renew|Provide|Declare)(?:Expandable)?Document(?P<xparse>Command|Environment))"
)
_XPARSE = re.compile(r"[mso]|O\{((?:[^{}]|\{[^{}]*\})*)\}")
_PARAMETER = re.compile(r"#[1-9]")
_NUMBER = re.compile(r"-?\d{1,9}")
_EQUALS = re.compile(r" ?= ?")
_COUNTING = ("\\newcounter", "\\setcounter", "\\addtocounter", "\\stepcounter", "\\refstepcounter")
_SHOWS_A_COUNTER = re.compile(r"\\(?:arabic|value|\w*(?:numeral|digits|number))")
_TEX_TESTS = re.compile(r"\\if(?:x|num|dim|odd|case|defined|cat|[hvm]mode|true|false|(?:pdf|xe|lua)tex)?")
_NO_VALUE = "\\NoValue"
_DECLARES_A_REGISTER = re.compile(r"\\new(?:dimen|count|skip|length|box|savebox)")
_TEX_REGISTER = re.compile(r"\\(?:@temp(?:dim|cnt|skip)[a-c]|\w+(?:width|height)|[hv]size|parindent|c@\w+)")
_PRINTS_A_BOX = re.compile(r"\\(?:(?:un[hv])?(?:box|copy)|usebox)")
_FACTOR = re.compile(r"[ -]*[\d.]* ?")
_RELATION = re.compile(" ?[<=>]")
_BY = re.compile(" ?by")
_BOX_SIZE = re.compile("to|spread")


@dataclass(frozen=True)
class _Parameter:
    """One parameter of a macro."""

    kind: str = "m"
    """As xparse names them: m is mandatory, o optional and s a star. u runs until `text`."""
    text: str = ""
    """The default of an optional one."""


@dataclass(frozen=True)
class _Macro:
    """A macro's parameters, and the tokens that it expands to."""

    parameters: list[_Parameter]
    body: list[Token]


class Macros:
    """Expands a file's own macros, and keeps its conditionals and counters."""

    def __init__(self, source: TokenStream) -> None:
        self._input = source
        self._macros: dict[str, _Macro] = {}
        self._switches = {"\\iftrue": True, "\\iffalse": False}
        self._counters: dict[str, int] = {}
        self._resets: dict[str, str] = {}
        self._open: list[int] = []
        """For each macro that is being read, the input's backlog at the end of its text."""
        self._registers: set[str] = set()
        self._boxes: dict[str, list[Token]] = {}
        self.endless: set[str] = set()
        """The macros that were stopped because they nested too deep."""

    def __contains__(self, name: str) -> bool:
        return name in self._macros

    def run(self, name: str) -> bool:
        """Carry out a macro, definition, conditional or counter command. Return False for any other."""
        source = self._input
        if _SHOWS_A_COUNTER.fullmatch(name) and source.peek().startswith("\\c@"):
            # A file's own macro for numerals needs TeX's arithmetic, but its result is plain.
            if (counter := source.take()[0].removeprefix("\\c@")) in self._counters:
                source.put([(str(self._counters[counter]), source.line)])
        elif name in self._macros:
            self._expand(name)
        elif defines := _DEFINES.fullmatch(name):
            self._define(defines)
        else:
            return self._run_conditional(name) or self._run_counter(name) or self._run_register(name)
        return True

    def _expand(self, name: str) -> None:
        """Read a macro's arguments, and put its body with them back into the input."""
        source, macro = self._input, self._macros[name]
        line = source.line
        values = [self._read_argument(parameter) for parameter in macro.parameters]
        while self._open and self._open[-1] > source.backlog:
            self._open.pop()
        # A macro may call itself until a test stops it, and few of TeX's tests can be made here.
        if len(self._open) >= limits.TEX_NESTING:
            self.endless.add(name[:40])
            return
        self._open.append(source.backlog)
        for text, _ in reversed(macro.body):
            if _PARAMETER.fullmatch(text):
                source.put(values[int(text[1]) - 1] if int(text[1]) <= len(values) else [])
            else:
                source.put([(text.removeprefix("#") if text.startswith("##") else text, line)])

    def _read_argument(self, parameter: _Parameter) -> list[Token]:
        """Take the argument for one parameter from the input, or return its default."""
        source = self._input
        if parameter.kind == "m":
            return source.argument()
        if parameter.kind == "u":
            return source.until(parameter.text) or []
        if parameter.kind == "s":
            return [("\\BooleanTrue" if source.skip(STAR) else _NO_VALUE, source.line)]
        given = source.option()
        return [(parameter.text, source.line)] * bool(parameter.text) if given is None else given

    def _define(self, defines: re.Match[str]) -> None:
        """Read the definition of a macro or an environment from the input, and store it."""
        source = self._input
        source.skip(STAR)
        name = source_of(source.argument())
        if name == "\\csname":
            name = "\\" + source_of(source.until("\\endcsname") or [])
        if defines["let"]:
            source.skip(_EQUALS)
            other = source.argument()
            macro = self._macros.get(source_of(other)) or _Macro([], other)
        else:
            parameters = self._read_parameters(defines)
            macro = _Macro(parameters, source.argument())
        if defines[0].lower().endswith("environment"):
            self._macros["\\end " + name] = _Macro([], source.argument())
            self._macros["\\begin " + name] = macro
        elif defines[0].lower().startswith("\\new") or not _is_standard(name):
            self._macros[name] = macro

    def _read_parameters(self, defines: re.Match[str]) -> list[_Parameter]:
        """Read a definition's parameters, in the syntax of xparse, LaTeX or plain TeX."""
        source = self._input
        parameters: list[_Parameter] = []
        if defines["xparse"]:
            for found in _XPARSE.finditer(source_of(source.argument())[:200]):
                kind = found[0][0]
                parameters.append(_Parameter(kind.lower(), _NO_VALUE if kind == "o" else found[1] or ""))
        elif defines["latex"]:
            count = source_of(source.option() or []) if source.is_next("[") else ""
            parameters = [_Parameter()] * (int(count) if re.fullmatch("[1-9]", count) else 0)
            if source.is_next("[") and (default := source.option()) is not None:
                parameters[:1] = [_Parameter("o", source_of(default))]
        else:
            while source.peek() not in ("{", "}", ""):
                text, _ = source.take()
                if _PARAMETER.fullmatch(text):
                    parameters.append(_Parameter())
                elif parameters and parameters[-1].kind == "m":
                    parameters[-1] = _Parameter("u", text)
        return parameters[:9]

    def _run_conditional(self, name: str) -> bool:
        """Carry out a command that declares, sets or tests a condition. Return False for any other."""
        source = self._input
        switch = re.fullmatch(r"\\(\w+)(true|false)", name)
        if name == "\\newif":
            self._switches[source_of(source.argument())] = False
        elif switch and "\\if" + switch[1] in self._switches:
            self._switches["\\if" + switch[1]] = switch[2] == "true"
        elif name == "\\unless":
            if self._evaluate_test(source.take()[0]):
                self._skip_branch()
        elif self._is_test(name):
            if not self._evaluate_test(name):
                self._skip_branch()
        elif name == "\\@ifstar":
            starred, plain = source.argument(), source.argument()
            source.put(starred if source.skip(STAR) else plain)
        elif name == "\\else":
            self._skip_branch()
        elif test := re.fullmatch(r"\\If(NoValue|Value|Boolean)(TF|T|F)", name):
            holds = (source_of(source.argument()) == _NO_VALUE) == (test[1] == "NoValue")
            branches = {branch: source.argument() for branch in test[2]}
            source.put(branches.get("T" if holds else "F", []))
        else:
            return False
        return True

    def _is_test(self, name: str) -> bool:
        """Return whether a command opens a conditional."""
        return name in self._switches or _TEX_TESTS.fullmatch(name) is not None

    def _evaluate_test(self, test: str) -> bool:
        """Read a test's operands and return whether it holds, or True if that can't be told."""
        source = self._input
        if test == "\\ifx":
            return source_of(source.argument()) == source_of(source.argument())
        if test == "\\ifdefined":
            return source_of(source.argument()) in self._macros
        if test in ("\\ifnum", "\\ifdim", "\\ifodd", "\\ifcase"):
            self._skip_quantity()
            if source.skip(_RELATION):
                self._skip_quantity()
        return self._switches.get(test, True)

    def _skip_branch(self) -> None:
        """Drop the tokens up to the end of a conditional's current branch."""
        line = self._input.line
        depth = 0
        while text := self._input.take()[0]:
            if not depth and text in ("\\else", "\\fi"):
                return
            depth += self._is_test(text) - (text == "\\fi")
        raise self._input.unclosed("\\if", line)

    def _run_counter(self, name: str) -> bool:
        """Carry out a command that sets or prints a counter, as of verses. Return False for any other."""
        source = self._input
        if name in _COUNTING:
            counter = source_of(source.argument())
            value = self._counters.get(counter, 0)
            if name == "\\newcounter":
                self._resets[counter] = source_of(source.option() or [])
                self._counters[counter] = 0
            elif name.endswith("stepcounter"):
                self.step(counter)
            elif number := _NUMBER.fullmatch(source_of(source.argument())):
                self._counters[counter] = int(number[0]) + value * (name == "\\addtocounter")
            else:  # set to something unknown: no number is better than a wrong one
                self._counters.pop(counter, None)
        elif name.startswith("\\the") and name[4:] in self._counters:
            source.put([(str(self._counters[name[4:]]), source.line)])
        elif _SHOWS_A_COUNTER.fullmatch(name) and source.peek() == "{":
            shown = source.argument()
            if (counter := source_of(shown)) in self._counters:
                source.put([(str(self._counters[counter]), source.line)])
            elif not counter.isalpha():
                source.put(shown)
        else:
            return False
        return True

    def _run_register(self, name: str) -> bool:
        """Carry out a command that fills or prints a box, or sets a length. Return False for any other."""
        source = self._input
        if _DECLARES_A_REGISTER.fullmatch(name):
            self._registers.add(source_of(source.argument()))
        elif name in ("\\setbox", "\\sbox", "\\savebox"):
            box = source_of(source.argument())
            source.skip(_EQUALS)
            while source.option() is not None:
                pass
            if source.peek() in ("\\hbox", "\\vbox", "\\vtop"):
                self._run_register(source.take()[0])
            self._boxes[box] = source.argument()
        elif _PRINTS_A_BOX.fullmatch(name):
            source.put(self._boxes.get(source_of(source.argument()), []))
        elif name in ("\\hbox", "\\vbox", "\\vtop"):
            if source.skip(_BOX_SIZE):
                self._skip_quantity()
        elif name in ("\\advance", "\\multiply", "\\divide"):
            source.argument()
            source.skip(_BY)
            self._skip_quantity()
        elif self._is_register(name) and source.skip(_EQUALS):
            self._skip_quantity()
        else:
            return False
        return True

    def _is_register(self, name: str) -> bool:
        """Return whether a command stands for a length or a count."""
        return name in self._registers or _TEX_REGISTER.fullmatch(name) is not None

    def _skip_quantity(self) -> None:
        """Drop a number or a length, such as `10`, `2em`, `0.5\\linewidth` or `\\wd\\box`."""
        source = self._input
        if source.skip(known_commands.DIMENSION):
            return
        has_factor = source.skip(_FACTOR).strip(" -")
        if source.peek() in ("\\wd", "\\ht", "\\dp", "\\value"):
            source.take()
            source.argument()
        elif self._is_register(source.peek()) or (source.peek().startswith("\\") and not has_factor):
            source.take()

    def step(self, counter: str) -> None:
        """Add one to a counter, and reset those that count within it."""
        if counter in self._counters or counter in ("chapter", "section"):
            self._counters[counter] = self._counters.get(counter, 0) + 1
        self._input.spend(len(self._resets))
        self._counters |= {inner: 0 for inner, outer in self._resets.items() if outer == counter}


def _is_standard(name: str) -> bool:
    """Return whether a command keeps its meaning when a file redefines it, as a note or a heading does."""
    return (
        name in known_commands.NOTES
        or name in ("\\edtext", "\\par", "\\\\", "\\begin", "\\end", "\\pstart", "\\pend")
        or known_commands.HEADINGS.fullmatch(name) is not None
    )
