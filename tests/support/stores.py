"""Small made-up corpora, and ways to see what a store holds."""

import os
import random
from contextlib import closing
from pathlib import Path

from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.library.store import ORDER_BITS
from sandhi_index.matching.finder import find
from sandhi_index.matching.terms import Term

WORDS = [
    "rāmo",
    "vanaṃ",
    "gacchati",
    "sītā",
    "phalāni",
    "khādati",
    "nadī",
    "vahati",
    "gajaḥ",
    "pibati",
    "jalam",
]


def sentences(seed, count):
    chance = random.Random(seed)
    return [" ".join(chance.choices(WORDS, k=chance.randint(3, 9))) for _ in range(count)]


def write(path, passages):
    """Write a text, with a later time than it had even where the clock is coarse."""
    path.parent.mkdir(parents=True, exist_ok=True)
    before = path.stat().st_mtime_ns if path.exists() else 0
    path.write_bytes("\n\n".join(passages).encode() + b"\n")
    later = max(path.stat().st_mtime_ns, before + 2 * 10**9)
    os.utime(path, ns=(later, later))
    return path


def write_all(folder, texts):
    for name, passages in texts.items():
        write(folder / name, passages)
    return folder


def names(files):
    return [Path(getattr(file, "source", file)).name for file in files]


def contents(store):
    """Each file's passages by its name, after checking that the letters and the checksums agree with them."""
    with closing(store.snapshot()) as snapshot:
        snapshot.verify()
        (batch,) = snapshot.batches(None, None)
        cells = [letters[number] for letters in batch.texts for number in range(len(letters))]
        held = {}
        for number, file in enumerate(snapshot.files):
            pieces = snapshot.pieces(number << ORDER_BITS | order for order in range(file.pieces))
            live = [cells[at] for at in (batch.files() == number).nonzero()[0]]
            assert live == [cells_of(piece.text, file.scheme, file.analyser) for piece in pieces]
            held[Path(file.source).name] = [piece.text for piece in pieces]
        assert len(held) == len(snapshot.files)
        return held


def places(store, *words):
    """(file name, the piece's order, the hit's first letter counted through the file) for each hit."""
    with closing(store.snapshot()) as snapshot:
        (batch,) = snapshot.batches(None, None)
        matches = find(Term(words), batch.texts, graded=False)
        matches = matches.where(batch.owns(matches.passage, matches.start))
        letters = batch.offsets(matches.passage) + matches.start
        found = (divmod(piece, 1 << ORDER_BITS) for piece in batch.ids(matches.passage).tolist())
        return sorted(
            (Path(snapshot.files[file].source).name, order, letter)
            for (file, order), letter in zip(found, letters.tolist(), strict=True)
        )
