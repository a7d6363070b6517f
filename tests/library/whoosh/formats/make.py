"""Add a small index in the current format to this folder. Never replace one that a release has written.

    python tests/library/whoosh/formats/make.py

It has two segments, a replaced file, a cut passage, an archive and three schemes. test_formats.py says what
it must hold.
"""

import tempfile
import zipfile
from pathlib import Path

from sandhi_index.analyzers import folds
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.update import build
from sandhi_index.library.whoosh.folder import LOCK
from sandhi_index.library.whoosh.manifest import FORMAT

with tempfile.TemporaryDirectory() as scratch:
    texts, index = Path(scratch, "texts"), Path(scratch, "index")
    store = open_store(index)
    texts.mkdir()
    (texts / "long.txt").write_text("gajo jalaṃ pibati " * 2_000, encoding="utf-8")
    (texts / "verse.txt").write_text("kamalaṃ mlāyati\n", encoding="utf-8")
    with zipfile.ZipFile(texts / "packed.zip", "w") as archive:
        archive.writestr("nagari.txt", "सरसि कमलमस्ति ॥ १ ॥\n\nगजोऽपि तत्रास्ते ॥ २ ॥\n")
        archive.writestr("kyoto.txt", "zizuH kamalaM pazyati\n")
    build(store, [texts])
    (texts / "verse.txt").write_text("prātaḥ kamalaṃ vikasati\n\ngajaś carati\n", encoding="utf-8")
    build(store, [texts])
    with zipfile.ZipFile(
        Path(__file__).with_name(f"format-{FORMAT}-folds-{folds.VERSION}.zip"), "x"
    ) as packed:
        for path in sorted(index.iterdir()):
            if path.name != LOCK:
                packed.write(path, path.name, zipfile.ZIP_LZMA)
