"""A small library with a catalogue, for tests."""

from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from clusters import new_index
from shelves import shelve, tei

from sandhi_index import Library

VERSES = {
    "1.1": "gajo vane",
    "1.2": "aśvo vane",
    "2.1": "gajaḥ pibati",
    "2.2": "gajaś carati",
    "10.1": "gajaḥ",
}

FILES = {
    "eka.xml": tei("Ekakathā", "Ādi", "gajo vane", "gajaḥ pibati"),
    "dvi.xml": tei("Dvisūtra", "Sūtrakāra", "gajaś carati", "aśvo vane"),
    "tri.xml": tei("Trikāvya", "", "gajaḥ"),
    "copy.xml": tei("Ekakathā again", "Ādi", "gajo vane"),
}

ROWS = [
    ["source", "author", "date", "genre", "tags", "duplicate_of"],
    ["eka.xml", "Ādi", "2nd c. BCE", "kathā", "mine, old", ""],
    ["dvi.xml", "Sūtrakāra; Śaṅkara", "c. 700–750", "vedānta", "mine", ""],
    ["tri.xml", "", "", "kāvya", "examine", ""],
    ["copy.xml", "Ādi", "-150", "kathā", "", "eka.xml"],
]


def versified(title, verses=VERSES):
    body = "\n".join(f'<lg n="{ref}"><l>{text}</l></lg>' for ref, text in verses.items())
    return tei(title, "").replace("<body>", f"<body>\n{body}")


def table(rows, between=",", end="\n"):
    def cell(text):
        return '"' + text.replace('"', '""') + '"' if set(text) & {between, '"', "\n"} else text

    return "".join(between.join(map(cell, row)) + end for row in rows)


def load(library, content):
    """Load rows, a text or bytes."""
    content = table(content) if isinstance(content, list) else content
    path = Path(library.location).parent / "catalogue.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return library.load_catalogue(path)


def catalogued(folder):
    library = shelve(folder, FILES)
    load(library, ROWS)
    return library


BACK_ENDS = ["folder", pytest.param("cluster", marks=pytest.mark.cluster)]


@contextmanager
def on_back_end(back_end, folder, files, rows):
    """A library of these files and catalogue rows, in a folder or on the cluster."""
    library = shelve(folder, files)
    (folder / "works.csv").write_text(table(rows), encoding="utf-8")
    with ExitStack() as stack:
        if back_end == "cluster":
            library = stack.enter_context(Library(stack.enter_context(new_index())))
            library.build(folder / "texts")
        library.load_catalogue(folder / "works.csv")
        yield library


def facts(library, *columns):
    """By each file's name."""
    rows = {
        Path(work.source).name: [getattr(work, column) for column in columns] for work in library.catalogue()
    }
    return {name: values[0] if len(columns) == 1 else tuple(values) for name, values in rows.items()}
