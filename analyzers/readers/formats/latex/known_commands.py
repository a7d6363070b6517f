"""What the commands of LaTeX and of the editors' packages mean for the text."""

import re


def _by_command(rows: dict[str, str]) -> dict[str, str]:
    """Invert a table from values to lists of names into one from each command to its value."""
    return {"\\" + name: value for value, names in rows.items() for name in names.split()}


_SERIES = " ".join(
    f"{letter}footnote {letter}endnote footnote{letter}" for letter in "ABCDEFGZ"
)  # reledmac's layers of notes

NOTES = _by_command(
    {
        "od": f"{_SERIES} footnote footnotetext endnote marginpar marginnote sidenote todo thanks note rdg",
        "d": "lemma linenum ledsidenote ledleftnote ledrightnote ledinnernote ledouternote",
    }
)
"""Apparatus and notes, with their arguments: o is an optional one, d one to drop and k one to keep."""

ARGUMENTS = NOTES | _by_command(
    {
        "kd": "edtext texorpdfstring",
        "ok": "lem sameword supplied",
        "o": "footnotemark linebreak nolinebreak pagebreak nopagebreak printbibliography printindex",
        "od": "documentclass usepackage RequirePackage includegraphics index edindex sindex color caption gap"
        " setmainlanguage setdefaultlanguage setotherlanguage babelprovide fancyhead fancyfoot hyperlink",
        "ood": "cite citep citet parencite textcite footcite autocite citeauthor citeyear nocite",
        "odo": "setmainfont setsansfont fontspec",
        "dodo": "newfontfamily newfontface",
        "d": "edlabel linelabel ref pageref edpageref edlineref lineref xlineref xpageref eqref cref url"
        " vspace phantom hphantom vphantom pagestyle thispagestyle pagenumbering markright"
        " selectlanguage setotherlanguages hyphenation bibliography bibliographystyle addbibresource date"
        " textsuperscript textsubscript sout st xout cancel surplus del deleted linespread enlargethispage"
        " lineation linenummargin firstlinenum linenumincrement setline setlinenum setstanzaindents"
        " setstanzapenalties sidenotemargin footparagraph poemlines SetLineation SetHooks SetAlignment"
        " getsiglum flagstanza addfontfeature addfontfeatures fontfamily fontseries fontshape newlength"
        " hypersetup geometry ensuremath ding message typeout skp",
        "dd": "setlength addtolength settowidth markboth fontsize TeXtoTEIPat",
        "odd": "rule",
        "ddo": "TeXtoTEI EnvtoTEI DeclareScholar",
        "ddd": "addcontentsline definecolor DeclareShorthand",
        "dddo": "DeclareWitness DeclareHand",
        "do": "DeclareApparatus",
        "odk": "textcolor colorbox foreignlanguage textlang href",
        "dook": "raisebox",
        "ooodk": "parbox",
        "ook": "makebox framebox",
        "ddk": "multicolumn resizebox",
        "dk": "scalebox rotatebox hypertarget",
        "dkd": "ifthenelse",
    }
)
"""`\\skp` and `\\skm` divide a sandhi between the apparatus and the text. The text prints only `\\skm`."""

STYLE = re.compile(
    r"\\(?:text\w+|emph|[mf]box|[lr]lap|underline|uline|uwave|centerline|it|bf|rm|sc|sl|sf|tt|em|dn|skm"
    r"|\w+(?:shape|series|family|size|font)|tiny|small|[lL]arge|LARGE|[hH]uge|noindent|indent|centering"
    r"|relax|protect|sic|unclear|add|pada|tl|[Ss]kt|[Ss]anskrit|[Dd]eva?(?:nagari)?|iast|IAST)"
)
"""Commands that change only the look of what follows."""

PRINTS = _by_command(
    {
        " ": "quad qquad enspace enskip space hfill hfil hss hskip , ; :",
        "\n": "newline cr tabularnewline vskip",
        "…": "dots ldots textellipsis",
        "|": "textbar vert danda",
        "||": "ddanda textbardbl |",
        "–": "textendash",
        "—": "textemdash",
        "†": "dag textdagger",
        "'": "textquotesingle textquoteright avagraha",
        "i": "i",
        "j": "j",
        "oṃ": "om",
        "m\u0310": "cb",
    }
) | {"\\ ": " ", "\\\t": " ", "\\": " ", "\\%": "%", "\\_": "_", "\\#": "#", "\\{": "{", "\\}": "}"}

ACCENTS = _by_command(
    {
        "\u0304": "=",
        "\u0323": "d textsubdot",
        "\u0307": ".",
        "\u0303": "~",
        "\u0301": "'",
        "\u0300": "`",
        "\u0302": "^",
        "\u0308": '"',
        "\u0331": "b textsubbar",
        "\u0306": "u",
        "\u030c": "v",
        "\u0327": "c",
        "\u0325": "textsubring",
        "\u0310": "textdotbreve",
    }
)

BREAKS = frozenset(
    _by_command(
        {
            "": "par pstart pend item bigskip medskip newpage clearpage cleardoublepage beginnumbering"
            " endnumbering maketitle"
        }
    )
)
HEADINGS = re.compile(r"\\(?:eled|led)?(?:part|chapter|(?:sub){0,2}section)|\\poemtitle")
DIMENSION = re.compile(
    r"(?: ?(?:=|to|plus|minus)? ?-?[\d.]{1,9} ?(?:true)?"
    r"(?:pt|em|ex|[cm]m|in|bp|sp|pc|fil+)(?![^\W\d])){1,3} ?"
    r"|= ?-?\d+ ?"
)

NO_TEXT = re.compile(
    r"comment|verbatim|lstlisting|abstract|figure|tikzpicture|equation|align|displaymath|filecontents|luacode"
    r"|thebibliography|theindex|philcomm|testimonia|sources|parallels|apparatus|variants|(?:foot|end)?notes?"
    r"|\w*(?:transl(?!it)|innote)\w*",
    re.I,
)
"""Environments that hold no part of the edited text."""
INLINE = re.compile(r"otherlanguage\*|small|footnotesize|large|em|bfseries|itshape")
ENVIRONMENT_ARGUMENTS = {
    "otherlanguage": "od",
    "otherlanguage*": "od",
    "minipage": "oood",
    "tabular": "od",
    "longtable": "od",
    "tabularx": "dod",
    "multicols": "do",
    "paracol": "od",
    "spacing": "d",
    "adjustwidth": "dd",
    "hangparas": "dd",
    "list": "dd",
}

# A file often takes its macros from another, which is not followed. Their names then tell what they do.
NAMES_A_NOTE = re.compile(
    r"(?i:note|foot|margin|label|index|cite|sigl|folio|comment(?!ar)|transl(?!it)|testim|paral|todo)"
    r"|(?:fn|ref|wit|NotIn|[Aa]nm|lineom|unavbl|hspace|vspace)[A-Z]?$|^\\(?:fn|[Ss]et[A-Z]|Declare)"
)
NAMES_A_VARIANT = re.compile(r"^\\(?:my)?(?:[A-Ea-e]?(?:var(?:iant)?s?|app|rdg|vl|crit)[A-Za-e]?)$", re.I)
NAMES_A_VERSE = re.compile(r"vers|sh?lok|s[uū]tra|stanza|tlg|line", re.I)
