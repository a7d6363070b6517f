"""Which pieces to fetch for a text's parallels: those that share the most and rarest of its grams.

The gram field keeps no lengths, so the cluster's score is the sum of the shared grams' rarities. A long
passage holds many grams by chance and would outrank a verse, so each range of lengths is ranked apart.
"""

from collections.abc import Sequence
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.library.opensearch import grams
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.dsl import MOST_CLAUSES, any_of
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import ORDER_BITS, IndexedFile

_MOST_TERMS = 60_000
"""A stock cluster takes 65,536 in one `terms` query."""
_MOST_NEIGHBOURS = 12

# Each with its share of the candidates. Format 1 stored no lengths, so all its pieces fall into the first.
_LENGTHS: tuple[tuple[Json, float], ...] = (
    ({"bool": {"must_not": {"range": {"length": {"gt": 300}}}}}, 1),
    ({"range": {"length": {"gt": 300, "lte": 2000}}}, 0.5),
    ({"range": {"length": {"gt": 2000}}}, 0.15),
)


def piece_ids(
    client: Client,
    cells: bytes,
    files: Sequence[IndexedFile],
    numbers: Sequence[int],
    allowed: NDArray[np.bool_] | None,
    most: int,
) -> NDArray[np.int64]:
    """The best pieces, and the neighbours in the text's reach. The cluster knows files by `numbers`."""
    positions = {number: n for n, number in enumerate(numbers) if allowed is None or allowed[n]}
    wanted = list(positions)
    lots = (wanted[first : first + _MOST_TERMS] for first in range(0, len(wanted), _MOST_TERMS))
    in_files = any_of({"terms": {"file": lot}} for lot in lots)
    shared = [{"term": {grams.FIELD: gram}} for gram in _grams_of(cells)]
    ids: set[int] = set()
    for lengths, share in _LENGTHS:
        query = {"bool": {"should": shared, "minimum_should_match": 1, "filter": [in_files, lengths]}}
        size = max(int(most * share), 1)
        body = {"query": query, "size": size, "stored_fields": "_none_", "sort": ["_score", "file", "order"]}
        for hit in islice(chain.from_iterable(client.pages(body)), size):
            _, number, order = hit["sort"]
            position = positions[number]
            file = files[position]
            reach = min(1 + len(cells) * file.pieces // max(file.letters, 1), _MOST_NEIGHBOURS)
            near = range(max(order - reach, 0), min(order + reach + 1, file.pieces))
            ids.update(position << ORDER_BITS | one for one in near)
    return np.array(sorted(ids), np.int64)


def _grams_of(cells: bytes) -> list[str]:
    """All of a verse's, and an even sample of a paragraph's."""
    letters = grams.as_indexed(letters_in(cells))
    found = list(
        dict.fromkeys(letters[at : at + grams.LENGTH] for at in range(len(letters) - grams.LENGTH + 1))
    )
    return found[:: len(found) // MOST_CLAUSES + 1]
