"""What the parts of a run share. Each thing is made when a part first needs it."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from benchmarks.gold_tasks import Analysed, drawn, guessed, read_gold
from benchmarks.measuring import SANDHI_INDEX, Cost, cost_of
from benchmarks.peers import StockWhoosh
from sandhi_index.analyzers.readers.interface import SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources.file_names import COMPRESSED
from sandhi_index.analyzers.readers.sources.walk import walk
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.library import Library
from sandhi_index.library.store import ORDER_BITS, MissingIndex

_PIECES_TO_DRAW_FROM = 30_000
_SPARE_QUERIES = 60  # for warming up and for whole processes


@dataclass
class Bench:
    sources: Sequence[Path]
    scratch: Path
    gold: Path | None
    queries: int
    seed: int
    peers: frozenset[str]
    given_index: Path | None
    opensearch: str | None
    release: Path | None = None
    _unused: dict[str, list[str]] = field(default_factory=dict)
    _cluster_is_ours: bool = False

    @cached_property
    def corpus(self) -> Path:
        """An unpacked copy, which the benchmark may change."""
        folder = self.scratch / "corpus"
        for number, source in enumerate(walk(self.sources)):
            if isinstance(source, SourceFile):
                name = Path(Path(source.name).name)
                path = folder / str(number) / (name.stem if name.suffix.lower() in COMPRESSED else name)
                with suppress(Unreadable):
                    data = source.read()
                    path.parent.mkdir(parents=True)
                    path.write_bytes(data)
        if not folder.exists():
            raise SandhiIndexError("The corpus holds no file that can be read.")
        return folder

    @property
    def built_index(self) -> Path:
        return self.scratch / "index"

    @cached_property
    def build(self) -> Cost:
        return cost_of([*SANDHI_INDEX, "build", self.corpus, "--index", self.built_index])

    @cached_property
    def index(self) -> Path:
        if self.given_index:
            return self.given_index
        _ = self.build
        return self.built_index

    @cached_property
    def cluster_build(self) -> Cost:
        assert self.opensearch
        with suppress(MissingIndex):
            if Library(self.opensearch).info().files:
                raise SandhiIndexError("The OpenSearch index already holds files. Name a new one.")
        self._cluster_is_ours = True
        return cost_of([*SANDHI_INDEX, "build", self.corpus, "--index", self.opensearch])

    @cached_property
    def text(self) -> Path:
        """The indexed passages as one file, a passage a line."""
        path = self.scratch / "passages.txt"
        with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
            file.writelines(" ".join(text.splitlines()) + "\n" for text, _ in self._passages())
        return path

    @cached_property
    def stock_whoosh(self) -> StockWhoosh:
        return StockWhoosh(self.text, self.scratch / "stock")

    def _passages(self, most: int | None = None) -> Iterator[tuple[str, str]]:
        with closing(open_store(self.index).snapshot()) as snapshot:
            step = max(sum(file.pieces for file in snapshot.files) // most, 1) if most else 1
            for number, file in enumerate(snapshot.files):
                for piece in snapshot.pieces(number << ORDER_BITS | n for n in range(0, file.pieces, step)):
                    yield piece.text[slice(*piece.own_text or (None,))], file.scheme

    @cached_property
    def sentences(self) -> list[Analysed]:
        if self.gold:
            return read_gold(self.gold)
        return [guessed(text, scheme) for text, scheme in self._passages(_PIECES_TO_DRAW_FROM)]

    def take(self, kind: str, count: int) -> list[str]:
        """Queries that no earlier part has had. A small corpus gives fewer, and keeps half back."""
        if kind not in self._unused:
            most = 4 * (self.queries + _SPARE_QUERIES)
            self._unused[kind] = list(drawn(self.sentences, kind, most, self.seed))
        unused = self._unused[kind]
        count = min(count, (len(unused) + 1) // 2)
        taken, self._unused[kind] = unused[:count], unused[count:]
        return taken

    def close(self) -> None:
        if self._cluster_is_ours:
            with suppress(SandhiIndexError):
                Library(self.opensearch).remove(self.corpus)
