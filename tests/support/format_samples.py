"""Small editions, treebanks, tables, PDFs and OCR, composed for the tests and the fuzzer."""

import json
import zlib

VERSES = [
    ("गजो वनं गच्छति शनैः । नदी तत्र वहत्येव ॥", "gajo vanaṃ gacchati śanaiḥ | nadī tatra vahaty eva ||"),
    ("बालाः क्षेत्रे क्रीडन्ति । वृक्षाः फलानि ददति ॥", "bālāḥ kṣetre krīḍanti | vṛkṣāḥ phalāni dadati ||"),
    ("मेघो गर्जति नभसि । मयूरो नृत्यति मुदा ॥", "megho garjati nabhasi | mayūro nṛtyati mudā ||"),
]
HINDI = [
    "हाथी धीरे धीरे वन में जाता है और वहाँ नदी बहती है ।",
    "बच्चे खेत में खेलते हैं और पेड़ फल देते हैं ।",
    "बादल आकाश में गरजता है और मोर खुशी से नाचता है ।",
]
ENGLISH = [
    "The elephant goes slowly to the forest, and a river flows there.",
    "Boys play in the field, and the trees give their fruit.",
    "A cloud thunders in the sky, and the peacock dances for joy.",
]
RECORDS = [
    {
        "id": 7 + at,
        "chapter": chapter,
        "verse": verse,
        "hi": HINDI[at],
        "text": VERSES[at][0],
        "en": ENGLISH[at],
    }
    | {"transliteration": VERSES[at][1]}
    for at, (chapter, verse) in enumerate([(1, 9), (1, 10), (2, 1)])
]


def table(rows, delimiter=","):
    return "".join(
        delimiter.join(f'"{cell}"' if {delimiter, "\n"} & set(str(cell)) else str(cell) for cell in row)
        + "\n"
        for row in rows
    )


def word(number, form, misc="_"):
    return f"{number}\t{form}\t{form}\tNOUN\t_\t_\t0\troot\t_\t{misc}\n"


def alto(*pages):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">\n'
        '<Tags><OtherTag ID="T1" LABEL="MarginTextZone"/></Tags>\n'
        f"<Layout>\n{''.join(pages)}</Layout></alto>\n"
    )


def alto_block(*lines, top=200, height=40, about=""):
    """A word in a line may be followed by its own attributes, after a @."""
    rows = []
    for row, line in enumerate(lines):
        words = (text.partition("@") for text in line.split())
        strings = "<SP/>".join(
            f'<String CONTENT="{text}" HPOS="{100 + 120 * at}" WIDTH="100" {more}/>'
            for at, (text, _, more) in enumerate(words)
        )
        rows.append(f'<TextLine VPOS="{top + 50 * row}" HEIGHT="{height}">{strings}</TextLine>\n')
    return f"<TextBlock {about}>{''.join(rows)}</TextBlock>"


def alto_page(body, about='PHYSICAL_IMG_NR="9"', margins=""):
    return f"<Page {about}>{margins}<PrintSpace>{body}</PrintSpace></Page>\n"


def hocr(*pages):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<html xmlns="http://www.w3.org/1999/xhtml"><head><title></title>'
        f"<meta name='ocr-system' content='tesseract'/></head>\n<body>\n{''.join(pages)}</body></html>\n"
    )


def hocr_page(*lines, about="ppageno 8", more=""):
    rows = "".join(
        f"<span class='ocr_line' title='bbox 100 {200 + 50 * row} 900 {240 + 50 * row}; x_size 40'>\n"
        + "".join(
            f"<span class='ocrx_word' title='bbox {100 + 120 * at} 0 {200 + 120 * at} 40'>{text}</span>\n"
            for at, text in enumerate(line.split(" "))
        )
        + "</span>"
        for row, line in enumerate(lines)
    )
    return (
        f"<div class='ocr_page' title='bbox 0 0 999 999; {about}'>{more}<p class='ocr_par'>{rows}</p></div>\n"
    )


PICTURE = "picture"


def pdf(*pages, font="Serif", catalog="", info="", unicode=None, drawing=""):
    """Each page is a list of (x, y from the top, size, text), or of PICTURE. A letter is half an em wide."""
    letters = sorted({letter for page in pages for item in page if item != PICTURE for letter in item[3]})
    codes = {letter: 33 + at % 223 for at, letter in enumerate(letters)}
    meanings = "".join(
        f"<{code:02x}> <{(unicode or {}).get(letter, letter).encode('utf-16-be').hex()}>\n"
        for letter, code in codes.items()
    )

    def stream(text):
        data = zlib.compress(text.encode()) if len(text) > 5000 else text.encode()
        packing = "/Filter/FlateDecode" * (len(text) > 5000)
        return f"<</Length {len(data)}{packing}>>\nstream\n".encode() + data + b"\nendstream"

    def drawn(item):
        if item == PICTURE:
            return "q 400 0 0 600 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q\n"
        x, y, size, text = item
        shown = "".join(f"{codes[letter]:02x}" for letter in text)
        return f"BT /F 1 Tf {size} 0 0 {size} {x} {600 - y} Tm <{shown}> Tj ET\n"

    kids = " ".join(f"{6 + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        f"<</Type/Font/Subtype/Type1/BaseFont/{font}/FirstChar 33/LastChar 255/Widths[{'500 ' * 223}]"
        "/ToUnicode 4 0 R>>",
        stream(
            "begincmap\n1 begincodespacerange <00> <ff> endcodespacerange\n"
            f"{len(codes)} beginbfchar\n{meanings}endbfchar\nendcmap"
        ),
        f"<<{info}>>",
    ]
    for at, page in enumerate(pages):
        resources = "/MediaBox[0 0 400 600]/Resources<</Font<</F 3 0 R>>>>"
        objects.append(f"<</Type/Page/Parent 2 0 R{resources}/Contents {7 + 2 * at} 0 R>>")
        objects.append(stream(drawing + "".join(map(drawn, page))))
    data, places = b"%PDF-1.4\n", ""
    for number, body in enumerate(objects, 1):
        places += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body if isinstance(body, bytes) else body.encode())
    count = len(objects) + 1
    end = f"xref\n0 {count}\n0000000000 65535 f \n{places}trailer\n<</Size {count}/Root 1 0 R/Info 5 0 R>>\n"
    return data + f"{end}startxref\n{len(data)}\n%%EOF\n".encode()


def set_lines(*lines, top=100, size=12, left=60):
    return [(left, top + 1.25 * size * row, size, line) for row, line in enumerate(lines)]


FILES = {
    "edition.tex": r"""\documentclass{book}
\usepackage{reledmac}
\newcommand{\variant}[2]{\edtext{#1}{\Afootnote{#2}}}
\newcounter{vers}\def\vn{\stepcounter{vers}|| \thevers\ ||}
\newif\ifdraft
\NewDocumentEnvironment{tlg}{O{}}{\begin{verse}}{\end{verse}}
\title{Vanavarṇana}\author{Devadatta}
\begin{document}
\section{prathamaḥ sargaḥ}
\stanza gajo \variant{vanaṃ}{gṛhaṃ B} gacchati \'{s}anai\d{h} |& % so A
nad\={\i} tatra \ifdraft kvacit \fi vahaty eva \vn\&

\begin{tlg}[v_2]
bālāḥ \app{\lem[wit={A}]{kṣetre}
  \rdg[wit={B}]{grāme}} krīḍanti $^{1}$|\\+
vṛkṣāḥ phalāni dadati ||\\!
\end{tlg}
\end{document}
""".encode(),
    "treebank.conllu": (
        "## text: Vanavarṇana\n## chapter: Vv, 1\n# text = gajo vanaṃ gacchati\n# sent_counter = 1\n"
        + (word(1, "gajaḥ") + word(2, "vanam") + word(3, "gacchati"))
        + "\n# sent_counter = 2\n"
        + (word("1-2", "nadīha") + word(1, "nadī") + word(2, "iha") + word(3, "vahati"))
    ).encode(),
    "verses.csv": table([RECORDS[0], *(record.values() for record in RECORDS)]).encode(),
    "verses.tsv": table([(f"1.{at}", verse[1]) for at, verse in enumerate(VERSES, 1)], "\t").encode(),
    "verses.json": json.dumps(
        {
            "title": "Vanavarṇana",
            "chapters": [{"number": 3, "verses": {"1": VERSES[0][1], "2": VERSES[1][1]}}],
        },
        ensure_ascii=False,
        indent=1,
    ).encode(),
    "verses.jsonl": "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS).encode(),
    "scan.xml": alto(
        alto_page(
            alto_block(
                "gajo vanaṃ gac@SUBS_TYPE='HypPart1'", "chati śanaiḥ |", "nadī tatra vahaty eva || 1 ||"
            ),
            margins=f"<TopMargin>{alto_block('7', top=20)}</TopMargin>",
        )
    ).encode(),
    "scan.hocr": hocr(hocr_page("gajo vanaṃ gac&shy;", "chati śanaiḥ ||", about="lpageno 7")).encode(),
    "book.pdf": pdf(
        [
            (60, 40, 10, "7"),
            *set_lines("gajo vanaṃ gac-", "chati śanaiḥ |"),
            (60, 500, 8, "1 vanaṃ] gṛhaṃ B"),
        ],
        [(60, 40, 10, "8"), *set_lines("nadī tatra vahaty eva ||", VERSES[1][1])],
    ),
}
