"""The other tools. None knows sandhi: each looks for the letters as typed."""

import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from whoosh.fields import TEXT, Schema
from whoosh.index import create_in
from whoosh.qparser import QueryParser

from benchmarks.measuring import seconds_of

PAGE = 20
SLICE = 3_000_000
"""About how many bytes stock Whoosh gets, as it is slow."""


def ripgrep(text: Path, typed: str) -> None:
    # Into a pipe: told that its output is thrown away, a grep may stop at the first match.
    done = subprocess.run(["rg", "--no-config", "-c", "-F", "--", typed, text], capture_output=True)
    if done.returncode > 1:
        raise OSError(f"rg failed: {done.stderr.decode(errors='replace').strip()}")


class Trigrams:
    """SQLite's FTS5 with its trigram tokenizer."""

    def __init__(self, text: Path, path: Path) -> None:
        self.build_seconds = seconds_of(lambda: self._build(text, path))
        self.size = path.stat().st_size
        self._database = sqlite3.connect(path)

    @staticmethod
    def _build(text: Path, path: Path) -> None:
        with closing(sqlite3.connect(path)) as database, database, text.open(encoding="utf-8") as lines:
            database.execute("CREATE VIRTUAL TABLE passages USING fts5(text, tokenize='trigram')")
            database.executemany("INSERT INTO passages VALUES (?)", ((line,) for line in lines))

    def search(self, typed: str) -> tuple[int, list[str]]:
        ask, phrase = self._database.execute, '"{}"'.format(typed.replace('"', '""'))
        (total,) = ask("SELECT count(*) FROM passages(?)", [phrase]).fetchone()
        return total, [text for (text,) in ask("SELECT text FROM passages(?) LIMIT ?", [phrase, PAGE])]

    def close(self) -> None:
        self._database.close()


class StockWhoosh:
    """A stored TEXT field, on passages taken evenly from the whole."""

    def __init__(self, text: Path, folder: Path) -> None:
        step = max(text.stat().st_size // SLICE, 1)
        with text.open(encoding="utf-8") as lines:
            passages = [line for number, line in enumerate(lines) if number % step == 0]
        self.text_size = sum(len(passage.encode()) for passage in passages)
        folder.mkdir()
        self._index = create_in(folder, Schema(text=TEXT(stored=True)))
        self.build_seconds = seconds_of(lambda: self._build(passages))
        self.size = sum(path.stat().st_size for path in folder.iterdir())
        self._parser = QueryParser("text", self._index.schema)
        self._searcher = self._index.searcher()

    def _build(self, passages: list[str]) -> None:
        with self._index.writer() as writer:
            for passage in passages:
                writer.add_document(text=passage)

    def search(self, typed: str) -> tuple[int, list[str]]:
        results = self._searcher.search(self._parser.parse(f'"{typed}"'), limit=PAGE)
        return len(results), [hit["text"] for hit in results]
