import pytest
from format_samples import FILES
from reader_samples import cited, read, texts

from sandhi_index.analyzers.readers.interface import WARNING, Unreadable


def warnings(source):
    return [note for note in read(source, "a.tex").notes if note.startswith(WARNING)]


@pytest.mark.parametrize("name", ["a.tex", "a.txt"])
def test_an_edition_with_its_own_macros(name):
    document = read(FILES["edition.tex"], name)
    assert (document.format, document.work, document.author) == ("LaTeX", "Vanavarṇana", "")
    assert document.edition == "Vanavarṇana, ed. Devadatta"
    assert [(passage.line, passage.text) for passage in document.passages[1:]] == [
        (10, "gajo vanaṃ gacchati śanaiḥ |\nnadī tatra vahaty eva ||"),
        (14, "bālāḥ kṣetre krīḍanti |\nvṛkṣāḥ phalāni dadati ||"),
    ]
    assert document.passages[1].ref.endswith("1") and document.passages[2].ref == "v_2"


@pytest.mark.parametrize(
    "source",
    [
        r"gajo va\edtext{naṃ}{\lemma{vanaṃ}\Afootnote{gṛhaṃ}} gacchati",
        r"gajo \edtext{\edtext{vanaṃ}{\Afootnote{gṛhaṃ}} gacchati}{\Bfootnote{yāti}}",
        "gajo va\\app{\n \\lem[wit={A,B}]{naṃ}\n \\rdg[wit={C}]{ne}\n \\note{so}\n} gacchati",
        r"gajo \app{\rdgGrp[type=a]{\lem{va} \rdg{ve}} \rdg{vi}}naṃ \app{\lem{\om}\rdg{ca}}gacchati",
        r"gajo \app{\lem{vana\skp{ṃ}}}\app{\lem{\skm{ṃ }gacchati}}",
        r"gajo \critext{vanaṃ}\Afootnote{gṛhaṃ}/ gacchati",
        "gajo va% gṛhaṃ\n   naṃ\ngacchati",
        r"gajo~vana\d m \textcolor{red}{gac\-chati}\footnote[2]{yāti}\index{gam}",
        r"\hsize 330pt \noindent gajo\hspace*{1em}vanaṃ\kern-0.1em\ {\it gacchati}",
        r"gajo \iffalse gṛhaṃ \ifx a b\fi \else vanaṃ \fi gacchati",
        r"\newif\ifa\atrue gajo \unless\ifa gṛhaṃ\else vanaṃ\fi\ gacchati",
        r"\def\r#1/#2.{#1}gajo \r vanaṃ/gṛhaṃ. gacchati",
        r"\newcommand\w[2][vanaṃ]{#1 #2}gajo \w{gacchati}",
        r"\NewDocumentCommand{\w}{o m}{\IfNoValueTF{#1}{#2}{#1}}gajo \w{vanaṃ} \w[gacchati]{yāti}",
        r"\let\old\footnote\renewcommand{\footnote}[1]{(#1)}gajo vanaṃ\old{gṛhaṃ} gacchati\footnote{yāti}",
        r"\newcommand{\a}{\def\b##1{##1}}\a gajo \b{vanaṃ} gacchati",
        r"\begin{columns}{}gajo \penalty-100 vanaṃ gacchati\end{columns}",
        r"\Elsewhere{gajo vanaṃ} gacchati",
        r"gajo vanaṃ gacchati\begin{translation}[1]gajaḥ yāti\end{translation}",
        r"\begin{document}gajo vanaṃ gacchati\end{document} nadī vahati",
    ],
)
def test_only_the_adopted_reading_is_text(source):
    assert texts(source, "a.tex") == ["gajo vanaṃ gacchati"]
    assert not warnings(source)


@pytest.mark.parametrize(
    "source",
    [
        r"gajo \var{vanaṃ}{gṛhaṃ} gacchati",
        r"gajo vanaṃ\myfn{gṛhaṃ} gacchati",
        r"gajo \x{vanaṃ}{gṛhaṃ B} gacchati",
    ],
)
def test_a_guess_at_a_macro_from_another_file_is_told(source):
    assert texts(source, "a.tex") == ["gajo vanaṃ gacchati"]
    assert "was guessed" in warnings(source)[0]


def test_the_lines_of_an_unknown_verse_macro_are_all_read():
    assert texts("\\twolineshloka\n{gajo gacchati}\n{nadī vahati}", "a.tex") == ["gajo gacchati\nnadī vahati"]


def test_a_label_cites_a_verse_that_prints_no_number():
    source = r"\pstart gajo vanaṃ gacchati\label{v:2.4}\pend \pstart nadī vahati\label{river1}\pend"
    assert [ref for ref, _ in cited(source, "a.tex")] == ["2.4", "after 2.4"]


def test_an_environments_argument_cites_it_only_if_it_is_a_verses_number():
    assert cited(r"\begin{shloka}{12}gajo gacchati\end{shloka}", "a.tex")[0][0] == "12"
    assert cited(r"\begin{enumerate}[1.]\item gajo gacchati\end{enumerate}", "a.tex")[0][0] == "line 1"


def test_velthuis_keeps_its_letters():
    document = read(r'{\dn raaj~na.h pa~nca putraa.h "saastra.m pa.thanti}', "a.tex")
    assert (document.scheme, document.passages[0].text[:15]) == ("velthuis", "raaj~na.h pa~nc")


def test_an_included_file_is_named():
    assert "sarga2" in warnings(r"\input{macros}\begin{document}gajo vanaṃ \input{sarga2}\end{document}")[0]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("gajo vanaṃ\n\\footnote{gṛhaṃ \n\ngacchati", "{ in line 2 that is never closed"),
        (r"gajo \iffalse vanaṃ", "if in line 1 that is never closed"),
        (r"\def\a{gajaḥgajaḥgajaḥgajaḥ \a\a}\a", "expand past the limit"),
    ],
)
def test_a_broken_file_is_refused(source, cause):
    with pytest.raises(Unreadable, match=cause):
        read(source, "a.tex")


@pytest.mark.parametrize(
    "definition", [r"\def\again#1{\again{#1}}", r"\def\again#1{#1 \other{#1}}\def\other#1{\again{#1}}"]
)
def test_a_macro_that_nests_without_end_is_named(definition):
    assert any(
        "again" in note and "without end" in note for note in warnings(definition + r"gajaḥ \again{ca}")
    )


def test_the_text_around_an_endless_macro_is_read():
    assert texts(r"\def\again{\again}gajo \again vanaṃ gacchati", "a.tex") == ["gajo vanaṃ gacchati"]


def test_an_undefined_verse_macro_stands_apart_from_its_heading():
    source = "\\sect{vanavarṇanam}\n\\twolineshloka\n{gajo vanaṃ gacchati}\n{nadī tatra vahati}"
    assert texts(source, "a.tex") == ["vanavarṇanam", "gajo vanaṃ gacchati\nnadī tatra vahati"]


def test_verses_set_with_boxes_and_lengths():
    source = r"""\newdimen\widest \newbox\one \newsavebox{\two} \newcount\rest \newcounter{verse}
\def\devanumber#1{\rest=#1 \ifnum\rest>0 \divide\rest by 10 \devanumber\rest\fi}
\newcommand{\couplet}{\@ifstar{\lines{}}{\lines{\stepcounter{verse}\devanumber\c@verse ||}}}
\newcommand{\lines}[3]{\par\sbox{\two}{#3}\setbox\one=\hbox to 3cm{#2}%
\ifdim\wd\one>0.5\linewidth \widest=\wd\one \else \widest=\wd\two \fi \advance\widest by -2pt
\hbox to \linewidth{\vbox{\hbox to \widest{\unhbox\one\ |}\vskip 2pt plus 1pt \hbox{\usebox{\two} ||#1}}}\par}
\couplet{gajo vanaṃ gacchati}{nadī tatra vahati}
\couplet*{bālāḥ kṣetre krīḍanti}{vṛkṣāḥ phalāni dadati}
\couplet{megho varṣati parvate}{mayūrā nṛtyanti}
"""
    document = read(source, "a.tex")
    assert [passage.text for passage in document.passages] == [
        "gajo vanaṃ gacchati |\nnadī tatra vahati ||",
        "bālāḥ kṣetre krīḍanti |\nvṛkṣāḥ phalāni dadati ||",
        "megho varṣati parvate |\nmayūrā nṛtyanti ||",
    ]
    assert (document.passages[0].ref, document.passages[2].ref) == ("1", "2")
    assert not warnings(source)
