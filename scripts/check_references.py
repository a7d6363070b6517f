"""Count the references that show an escape or double their last number, and the warnings, in a collection.

    python scripts/check_references.py FOLDER [--share FILE PATTERN]

A last number counts as doubled if the file nowhere has the reference, and has no other verse beside it.
`--share` also says how many passages of one file are cited so.
"""

import argparse
import re
from collections import Counter
from pathlib import Path

from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import WARNING

ESCAPE = re.compile(r"_(?:[a-z]{4,}(?:-[a-z]+)*|x00[0-9A-F]{2})_")
ENDS_ALIKE = re.compile(r"(?:after )?((?:(?!, )[^–])*?(?<!\d)(\d+))\.\2(?:, .*)?")


def doubled(refs: set[str], source: str) -> list[str]:
    """`Vv 2.47.47` is doubled where no other verse is counted under `Vv 2.47`."""
    found = []
    for ref in refs:
        if (alike := ENDS_ALIKE.fullmatch(ref)) and f"{alike[1]}.{alike[2]}" not in source:
            siblings = {other for other in refs if other.startswith(alike[1] + ".")}
            if all(ENDS_ALIKE.fullmatch(other) for other in siblings):
                found.append(ref)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--share", nargs=2, metavar=("FILE", "PATTERN"), default=("", ""))
    arguments = parser.parse_args()

    totals: Counter[str] = Counter(files=0, passages=0, escapes=0, doubled=0, warnings=0)
    for path in sorted(arguments.folder.rglob("*.xml")):
        source = path.read_text(encoding="utf-8")
        document = read_document(str(path), source.encode())
        refs = [passage.ref for passage in document.passages]
        faults = {
            "escapes": [ref for ref in refs if ESCAPE.search(ref)],
            "doubled": doubled(set(refs), source.replace("_comma_", ",").replace("|", ".")),
            "warnings": [note for note in document.notes if note.startswith(WARNING)],
        }
        totals.update(files=1, passages=len(refs), **{name: len(found) for name, found in faults.items()})
        for name, found in faults.items():
            if found:
                print(f"{path.name}: {len(found)} {name}, such as {found[0]}")
        if path.name == arguments.share[0]:
            count = sum(bool(re.search(arguments.share[1], ref)) for ref in refs)
            print(f"{path.name}: {count:,} of {len(refs):,} passages match {arguments.share[1]}")
    print(", ".join(f"{count:,} {name}" for name, count in totals.items()))
    return int(bool(totals["escapes"] or totals["doubled"]))


if __name__ == "__main__":
    raise SystemExit(main())
