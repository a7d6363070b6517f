"""Small libraries for tests, and the command line run in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

from sandhi_index import Library
from sandhi_index.cli.main import run
from sandhi_index.matching import finder


def tei(title, author, *passages):
    """Return a TEI document whose passages have the references 1, 2, 3 ..."""
    body = "\n".join(f'<p n="{n}">{escape(text)}</p>' for n, text in enumerate(passages, start=1))
    return (
        '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt>'
        f"<title>{escape(title)}</title><author>{escape(author)}</author>"
        f"</titleStmt></fileDesc></teiHeader><text><body>\n{body}\n</body></text></TEI>"
    )


def shelve(folder, files):
    """Write the files into `folder`/texts, and build them into `folder`/index."""
    texts = Path(folder, "texts")
    texts.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (texts / name).write_text(text, encoding="utf-8")
    library = Library(Path(folder, "index"))
    assert library.build(texts).skipped == ()
    return library


def plain(folder, *passages):
    """Build a library of one plain-text file with these passages."""
    return shelve(folder, {"text.txt": "\n\n".join(passages)})


def grade_by_spaces(monkeypatch):
    """Make a hit likely just when spaces surround it, so that counts can be worked out without the model."""

    def find(term, texts, **options):
        matches = finder.find(term, texts, **options)
        passages = [text[n] + b"\x40" for text in texts for n in range(len(text))]
        for row, (n, start, end) in enumerate(zip(matches.passage, matches.start, matches.end, strict=True)):
            matches.score[row] = bool((start == 0 or passages[n][start] >> 6) and passages[n][end] >> 6)
        return matches

    monkeypatch.setattr("sandhi_index.query.evaluation.find", find)


@dataclass
class Outcome:
    """A command's exit status, standard output and standard error."""

    status: int
    out: str
    err: str

    @property
    def lines(self):
        return self.out.splitlines()

    @property
    def records(self):
        return [json.loads(line) for line in self.lines]


def cli(*arguments, on=None):
    """Run a command in this process, with the index of the library `on` if one is given."""
    out, err = io.StringIO(newline=""), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([*map(str, arguments), *(["--index", on.location] if on else [])])
    return Outcome(status, out.getvalue(), err.getvalue())
