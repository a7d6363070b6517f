"""Reading a LaTeX file command by command."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats import itrans
from sandhi_index.analyzers.readers.formats.common.pages import is_apparatus
from sandhi_index.analyzers.readers.formats.latex import known_commands
from sandhi_index.analyzers.readers.formats.latex.macros import STAR, Macros
from sandhi_index.analyzers.readers.formats.latex.tokens import Token, TokenStream, source_of
from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.analyzers.readers.passages.collector import Collector, squeezed
from sandhi_index.analyzers.readers.sources.decoding import clean_text

_EMPTY_LINES = re.compile(r"\n{2,}")
_NUMBERED = re.compile(r"[/|।॥] ?\d")
_STOPS_APART = re.compile(r"\n([/|।॥]+)(?=\n|\Z)")


class _Typesetter:
    """Gathers the text that LaTeX would print into paragraphs, verses and headings."""

    def __init__(self) -> None:
        self.collector = Collector()
        self.is_printing = True
        self.ref = ""
        """The id of the verse that is open. Nothing ends its block until it is closed."""
        self.label = ""
        """A number that the source gives the block, which yields to a printed one."""
        self._parts: list[str] = []
        self._line = 0
        self._suspended: list[tuple[list[str], int]] = []

    def write(self, text: str, line: int) -> None:
        """Add text from this line of the source to the open block or field. The preamble prints nothing."""
        if self._suspended or self.is_printing:
            self._parts.append(text)
            if not self._line and not text.isspace():
                self._line = line

    def end_source_line(self) -> None:
        """Write a space for the end of a source line, as TeX does, or a line break after a daṇḍa."""
        ends_in_stop = bool(self._parts) and self._parts[-1].rstrip().endswith(("/", "|", "।", "॥"))
        self.write("\n" if ends_in_stop else " ", 0)

    def end_paragraph(self) -> None:
        """End the block, or only the line if a verse with an id or a field is open."""
        if self.ref or self._suspended:
            self.write("\n", 0)
        else:
            self.end_block()

    def end_block(self) -> None:
        """Hand the open block to the collector, under its id or label if it has one."""
        if self._suspended:
            return
        line = self._line
        if text := self._take_text():
            if ref := self.ref or ("" if _NUMBERED.search(text) else self.label):
                self.collector.add_whole(text, line, ref)
            else:
                self.collector.add(text, line)
            self.label = ""

    def begin_field(self) -> None:
        """Suspend the open block, so that what is written until `end_field` is a heading or a name."""
        self._suspended.append((self._parts, self._line))
        self._parts, self._line = [], 0

    def end_field(self) -> str:
        """Return the text written since `begin_field`, and resume the block."""
        if not self._suspended:
            return ""
        text = " ".join(self._take_text().split())
        self._parts, self._line = self._suspended.pop()
        return text

    def finish(self) -> Collector:
        """Close whatever is open, and return the collector."""
        while self._suspended:
            self.end_field()
        self.end_block()
        return self.collector

    def _take_text(self) -> str:
        """Return the text gathered so far, tidied, and start afresh."""
        text = squeezed(clean_text("".join(self._parts).replace("\f", " "))).strip()
        self._parts, self._line = [], 0
        return _STOPS_APART.sub(r" \1", _EMPTY_LINES.sub("\n", text))


# The commands.


_SIGNS = re.compile(
    r"^[ \t]{0,8}\\(?:documentclass|begin\{(?:document|ekdosis|ekdverse)\}|beginnumbering|pstart\b)"
    r"|\\edtext\{|\\app\{\s{0,8}\\lem\b",
    re.M,
)
_BEGINS = re.compile(r"^[^%\n]{0,200}\\(?:begin ?\{document\}|documentclass)", re.M)
_VELTHUIS = re.compile(r'\\dn\b|[Vv]elthuis|[a-z]\.[mh] [^\n]{0,200}aa|"s[aiur]')
_AFTER_A_LINE = re.compile(r"[*+!>]{1,2}")
_ID = re.compile(r"(?:^|(?:xmlid|\bn) ?= ?\{?)([\w.:*-]{0,30}\d[\w.*-]{0,30})\}?(?:,|$)")
_LABEL = re.compile(r"(?:(?:v|vs|verse|sl|sloka)[:._-]?)?(\d+(?:\.\d+)+[a-f]{0,2})|(?:v|verse)[:._-]?(\d+)")
_CODE = re.compile(r'=? ?(?:-?\d+|"[\dA-F]+) ?')
_COMMENT = re.compile(r"(?<!\\)%.*")
_NOTES = "variants and notes"
_GUESSED = "what looks like a note or a variant"
_UNPRINTED = "the preamble, comments and settings"
_FILE_NAME = re.compile(r"[\w./-]+")
# These mark a place in the input. No source can hold them, as a command's name has no space in it.
_END_OF_FIELD = "\\field "
_END_OF_ENVIRONMENT = "\\close "


def claims(file: File) -> bool:
    """Return whether the file is LaTeX, by its name or its commands, and not ITRANS source."""
    # ITRANS source is LaTeX too. It switches language with ##, where a macro has ##1.
    if file.suffix == ".itx" or (itrans.FORMAT.claims(file) and not re.search(r"##\d", file.head)):
        return False
    return file.suffix in (".tex", ".ltx", ".latex", ".dn") or _SIGNS.search(file.head) is not None


def read(file: File) -> Content:
    """Read the text that a LaTeX file would print, without its apparatus and notes."""
    reader = _LatexReader(file)
    reader.read()
    preamble, begins, rest = file.text.partition("\\begin{document}")
    file.left_out.add(
        _UNPRINTED,
        "\n".join(
            [preamble * bool(begins), rest.partition("\\end{document}")[2], *_COMMENT.findall(file.text)]
        ),
        0,
    )
    title, names = reader.fields.get("\\title", ""), reader.fields.get("\\author", "")
    # Whoever signs a critical edition is its editor.
    is_edition = _NOTES in file.left_out and re.search(r"\\(?:edtext|app)\b", file.text)
    return Content(
        reader.blocks.finish(),
        title,
        "" if is_edition else names,
        edition=", ".join(filter(None, (title, f"ed. {names}"))) if is_edition and names else "",
        notes=reader.notes(),
    )


class _LatexReader:
    """Interprets a LaTeX file's tokens, and writes the text that they print to `blocks`."""

    def __init__(self, file: File) -> None:
        self.blocks = _Typesetter()
        self.blocks.is_printing = not _BEGINS.search(file.text)
        self.fields: dict[str, str] = {}
        self._left_out = file.left_out
        self._input = TokenStream(file.name, file.text)
        self._macros = Macros(self._input)
        self._is_velthuis = _VELTHUIS.search(file.text) is not None
        self._in_stanza = False
        self._environment_with_id = ""
        self._divisions: dict[str, str] = {}
        self._guessed: set[str] = set()
        self._included: list[str] = []
        self._in_document = self._has_ended = False

    def notes(self) -> list[str]:
        """Return the notes on what was guessed or not followed."""
        notes = []
        if self._guessed:
            notes.append(
                f"{WARNING}it doesn't define {', '.join(sorted(self._guessed)[:8])}, so what they print "
                "was guessed. To be sure of it, copy their definitions into the file."
            )
        if self._macros.endless:
            notes.append(
                f"{WARNING}{', '.join(sorted(self._macros.endless)[:8])} nests without end and was stopped, "
                "so its text may be missing or repeated. Define it to print only its text."
            )
        if self._included:
            names = ", ".join(self._included[:3])
            notes.append(f"{WARNING}its \\input was not followed ({names}). Build from those files too.")
        return notes

    def read(self) -> None:
        """Interpret every token up to the end of the document."""
        source, blocks = self._input, self.blocks
        while not self._has_ended and (token := source.take())[0]:
            text, line = token
            if text[0] == "\\":
                if not self._macros.run(text):
                    self._run_command(text)
            elif text == "\n":
                blocks.end_source_line()
            elif text == "&":
                blocks.write("\n" if self._in_stanza else " ", line)
            elif text == "~":  # Velthuis writes ñ as ~n
                blocks.write("~" if self._is_velthuis and source.peek().startswith("n") else " ", line)
            elif text[0] == "$":
                source.until(text)
            elif text[0] not in "{}#":
                blocks.write(text, line)

    def _run_command(self, name: str) -> None:
        """Carry out a command that is not one of the file's own macros."""
        source, blocks = self._input, self.blocks
        if name in known_commands.ARGUMENTS:
            source.skip(STAR)
            dropped = self._take_arguments(known_commands.ARGUMENTS[name])
            if name in known_commands.NOTES or name == "\\edtext":
                self._left_out.add(_NOTES, dropped)
            else:
                self._left_out.add(_UNPRINTED, dropped, 0)
        elif name in known_commands.PRINTS:
            source.skip(known_commands.DIMENSION)
            blocks.write(known_commands.PRINTS[name], source.line)
        elif name in known_commands.ACCENTS:
            self._put_accent(known_commands.ACCENTS[name])
        elif name in known_commands.BREAKS:
            if name == "\\item":
                source.option()
            elif name in ("\\pstart", "\\pend") and (heading := source.option()):
                source.put([*heading, ("\\par", source.line)])
            if not (self._in_stanza and name == "\\par"):
                blocks.end_paragraph()
        elif name in ("\\app", "\\rdgGrp"):
            source.option()
            source.put(_tidy_apparatus_entry(source.argument()))
        elif name in ("\\begin", "\\end"):
            environment = source_of(source.argument())
            (self._begin_environment if name == "\\begin" else self._end_environment)(environment)
        elif known_commands.HEADINGS.fullmatch(name) or name in ("\\title", "\\author"):
            if not source.skip(STAR):
                self._macros.step(name[1:])
            source.option()
            self._begin_field(name, source.argument())
        elif name.startswith(_END_OF_FIELD):
            self._end_field(name.removeprefix(_END_OF_FIELD))
        elif name.startswith(_END_OF_ENVIRONMENT):
            self._close_environment(name.removeprefix(_END_OF_ENVIRONMENT))
        else:
            self._run_rare_command(name)

    def _run_rare_command(self, name: str) -> None:
        """Carry out a command that no table of `known_commands` lists, or else guess what it does."""
        source, blocks = self._input, self.blocks
        if name == "\\\\":
            ends_verse = "!" in source.skip(_AFTER_A_LINE)
            if (option := source.option()) and not re.match(r"[\d.\\-]", source_of(option)):
                source.put([("[", source.line), *option, ("]", source.line)])
            blocks.end_paragraph() if ends_verse else blocks.write("\n", source.line)
        elif name == "\\stanza" or (name == "\\&" and self._in_stanza):
            source.option()
            blocks.end_paragraph()
            self._in_stanza = name == "\\stanza"
        elif name == "\\hspace":
            source.skip(STAR)
            blocks.write("" if source_of(source.argument()).startswith(("0pt", "-")) else " ", source.line)
        elif name == "\\and":
            blocks.write("; ", source.line)
        elif name == "\\label":
            if number := _LABEL.fullmatch(source_of(source.argument())):
                blocks.label = number[1] or number[2]
        elif name == "\\critext":
            lemma = source.argument()
            source.until("/")
            source.put(lemma)
        elif name == "\\ekddiv":
            self._begin_division(source_of(source.argument()))
        elif name in ("\\input", "\\include", "\\subfile"):
            included = source.skip(_FILE_NAME) or source_of(source.argument())
            if self._in_document:
                self._included.append(" ".join(included.split())[:60])
        elif name in ("\\penalty", "\\char", "\\XeTeXglyph"):
            source.skip(_CODE)
        elif name in ("\\(", "\\["):
            source.until("\\)" if name == "\\(" else "\\]")
        elif name[1:2].isalpha() and not (
            known_commands.STYLE.fullmatch(name) or source.skip(known_commands.DIMENSION)
        ):
            self._guess_command(name)

    def _take_arguments(self, arguments: str) -> str:
        """Take arguments as `known_commands.ARGUMENTS` codes them: put back some, and return the others."""
        source = self._input
        kept: list[Token] = []
        dropped = []
        for at, kind in enumerate(arguments):
            if kind == "o":
                if at + 1 < len(arguments):
                    source.is_next("[")
                dropped.append(source.option() or [])
            elif kind == "k":
                kept += source.argument()
            else:
                dropped.append(source.argument())
        source.put(kept)
        return " ".join(map(source_of, dropped))

    def _put_accent(self, mark: str) -> None:
        """Put a combining mark after the next argument."""
        letters = self._input.argument()
        self._input.put([*letters, (mark, self._input.line)] if letters else [])

    def _guess_command(self, name: str) -> None:
        """Guess from its name which arguments of an undefined command are text, and put those back."""
        source = self._input
        source.skip(STAR)
        option = source.option()
        if option and source.peek() != "{" and "=" not in source_of(option):
            source.put([("[", source.line), *option, ("]", source.line)])
        is_verse = known_commands.NAMES_A_VERSE.search(name) is not None
        groups: list[list[Token]] = []
        while source.is_next("{") if is_verse else source.peek() == "{":
            groups.append(source.argument())
        groups = [group for group in groups if group]
        if not groups:
            return
        is_variant = known_commands.NAMES_A_VARIANT.match(name)
        if known_commands.NAMES_A_NOTE.search(name) or (is_variant and len(groups) == 1):
            kept = []
            self._left_out.add(_GUESSED, " ".join(map(source_of, groups)), doubtful=True)
        elif is_variant or (not is_verse and any(is_apparatus(source_of(group)) for group in groups[1:])):
            kept = groups[0]
            self._left_out.add(_GUESSED, " ".join(map(source_of, groups[1:])))
        elif is_verse and len(groups) > 1:
            lines = [token for group in groups for token in (*group, ("\\newline", source.line))]
            kept = [("\\par", source.line), *lines, ("\\par", source.line)]
        else:
            kept = [token for group in groups for token in (*group, (" ", source.line))][:-1]
        if self.blocks.is_printing and (len(groups) > 1 or not kept):
            self._guessed.add(name[:40])
        source.put(kept)

    def _begin_environment(self, environment: str) -> None:
        """Open an environment, taking its argument as a verse's id if it is one. Skip one that is no text."""
        source, blocks = self._input, self.blocks
        if environment == "document":
            blocks.is_printing = self._in_document = True
        elif known_commands.NO_TEXT.fullmatch(environment.rstrip("*")[:60]):
            self._skip_environment(environment)
            return
        if not known_commands.INLINE.fullmatch(environment):
            blocks.end_paragraph()
        self._in_stanza |= environment == "astanza"
        if environment in known_commands.ENVIRONMENT_ARGUMENTS:
            self._take_arguments(known_commands.ENVIRONMENT_ARGUMENTS[environment])
            return
        is_defined = "\\begin " + environment in self._macros
        option = source.option()
        if option is None and not is_defined and source.peek() == "{":
            group = source.argument()
            if _ID.fullmatch(source_of(group)):
                option = group
            else:
                source.put(group)
        found = _ID.search(source_of(option or [])[:200])
        if found and not blocks.ref and _is_id(found[1], environment):
            blocks.ref, self._environment_with_id = found[1], environment
        if is_defined:
            source.put([] if option is None else [("[", source.line), *option, ("]", source.line)])
            self._macros.run("\\begin " + environment)

    def _end_environment(self, environment: str) -> None:
        """Run the closing code that the file defines for an environment, if any, and then close it."""
        if "\\end " + environment in self._macros:
            self._input.put([(_END_OF_ENVIRONMENT + environment, self._input.line)])
            self._macros.run("\\end " + environment)
        else:
            self._close_environment(environment)

    def _close_environment(self, environment: str) -> None:
        """End the verse, paragraph or document that an environment holds."""
        self._has_ended = environment == "document"
        self._in_stanza &= environment != "astanza"
        if self.blocks.ref and environment == self._environment_with_id:
            self.blocks.end_block()
            self.blocks.ref = ""
        elif not known_commands.INLINE.fullmatch(environment):
            self.blocks.end_paragraph()

    def _skip_environment(self, environment: str) -> None:
        """Drop the tokens up to an environment's end, or raise `Unreadable` if it has none."""
        source = self._input
        line = source.line
        depth = 1
        skipped = []
        while depth and (text := source.take()[0]):
            skipped.append(text)
            if text in ("\\begin", "\\end") and source_of(source.argument()) == environment:
                depth += 1 if text == "\\begin" else -1
        if depth:
            raise source.unclosed(f"\\begin{{{environment[:60]}}}", line)
        self._left_out.add("translations, remarks and figures", "".join(skipped))

    def _begin_field(self, name: str, tokens: list[Token]) -> None:
        """Begin a heading, title or author, and put its tokens back with a marker at their end."""
        self.blocks.end_paragraph()
        self.blocks.begin_field()
        self._input.put([*tokens, (_END_OF_FIELD + name, self._input.line)])

    def _end_field(self, name: str) -> None:
        """Store a finished title or author, or add a finished heading."""
        text = self.blocks.end_field()
        if name in ("\\title", "\\author"):
            self.fields.setdefault(name, text.replace(" ;", ";"))
        elif text and self.blocks.is_printing:
            self.blocks.collector.add_heading(text, self._input.line)

    def _begin_division(self, settings: str) -> None:
        """Set the section's number from an ekdosis division, which counts within the one above it."""
        self.blocks.end_paragraph()
        depth = re.search(r"\bdepth ?= ?\{?(\d)", settings)
        level = depth[1] if depth else "1"
        self._divisions = {above: n for above, n in self._divisions.items() if above < level}
        if number := re.search(r"\bn ?= ?\{?([\w.]{1,20})", settings):
            self._divisions[level] = number[1]
            self.blocks.collector.section = ".".join(self._divisions.values())


def _is_id(argument: str, environment: str) -> bool:
    """Return whether an environment's argument is a verse's id.

    A plain number may be a list's first or a count of columns, unless the environment is named as a verse.
    """
    if known_commands.DIMENSION.fullmatch(argument):
        return False
    is_plain = re.fullmatch(r"\d+\.?|0?\.\d+", argument) is not None
    return not is_plain or known_commands.NAMES_A_VERSE.search(environment) is not None


def _tidy_apparatus_entry(entry: list[Token]) -> list[Token]:
    """Return an ekdosis entry without the unprinted space between its readings, or its "omitted"."""
    kept = []
    depth = 0
    for token in entry:
        text = token[0]
        depth += (text == "{") - (text == "}")
        if text != "\\om" and (depth or not (text.isspace() or text == "\\par")):
            kept.append(token)
    return kept


FORMAT = Format("LaTeX", claims, read, rank=35)
