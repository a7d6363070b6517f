"""Every index that a release has written opens whole, for ever. formats/make.py made each."""

import zipfile
from pathlib import Path

import pytest
from stores import contents, write
from whoosh.index import open_dir

from sandhi_index import Library, SandhiQueryParser
from sandhi_index.library.back_ends import open_store

FORMATS = sorted(Path(__file__).with_name("formats").glob("*.zip"))

LOTUSES = [
    ("kyoto", "zizuH kamalaM pazyati", "kamalaM"),
    ("nagari", "सरसि कमलमस्ति", "कमलम"),
    ("verse", "prātaḥ kamalaṃ vikasati", "kamalaṃ"),
]


@pytest.fixture(params=FORMATS, ids=lambda path: path.stem)
def index(request, tmp_path):
    with zipfile.ZipFile(request.param) as packed:
        packed.extractall(tmp_path / "index")
    return tmp_path / "index"


def lotuses(library):
    return sorted((hit.work, hit.text.strip(" ॥"), hit.match) for hit in library.search("kamalam"))


def test_it_opens_whole(index):
    library = Library(index)
    files = {file.work: (file.scheme, file.passages) for file in library.info(verify=True).files}
    assert files == {"long": ("iast", 1), "kyoto": ("hk", 1), "nagari": ("iast", 2), "verse": ("iast", 2)}
    assert lotuses(library) == LOTUSES
    assert [(hit.ref, hit.line) for hit in library.search('"gajaḥ api"')] == [("2", 3)]
    assert (len(library.search("gajaḥ")), len(library.search("mlāyati"))) == (2_002, 0)


def test_its_text_still_gives_its_letters(index):
    """Hits are placed in the text by normalising it again, so a change there needs a new version."""
    assert len(contents(open_store(index))) == 4


def test_whoosh_opens_it(index):
    with open_dir(index).searcher() as searcher:
        hits = searcher.search(SandhiQueryParser("text", searcher.schema).parse("kamalam"))
        assert sorted(hit["work"] for hit in hits) == [work for work, _, _ in LOTUSES]


def test_it_can_be_updated(index, tmp_path):
    library = Library(index)
    library.build(write(tmp_path / "white.txt", ["śvetaṃ kamalam"]))
    library.remove([file.source for file in library.info().files if file.work == "long"])
    assert lotuses(library) == [*LOTUSES, ("white", "śvetaṃ kamalam", "kamalam")]
