"""A shipped cache of what the processor derives for common words' edges, so that no search waits for it.

`python -m training.derivations` writes the table, and a test checks each entry against the rules.
Whatever the table lacks is derived on demand.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from sandhi_index.grammar.lexicon import Trait, Traits
from sandhi_index.record_file import Records

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row", bound=tuple[Any, ...])

TABLE = Path(__file__).with_name("data") / "derivations.records"

_TRAIT_SEPARATOR = "+"
_derivers: dict[str, Callable[..., tuple[tuple[Any, ...], ...]]] = {}


def precomputed(
    read: Callable[..., Row],
) -> Callable[[Callable[Arguments, tuple[Row, ...]]], Callable[Arguments, tuple[Row, ...]]]:
    """Return a decorator that looks a function's result up in the table before computing it.

    The function takes letters and traits, and returns rows. `read` makes a row from its JSON fields.
    Keys begin with the function's name, so write the table again after renaming one.
    """

    def decorate(derive: Callable[..., tuple[Row, ...]]) -> Callable[Arguments, tuple[Row, ...]]:
        _derivers[derive.__name__] = derive

        @lru_cache(maxsize=8192)
        @wraps(derive)
        def looked_up(*arguments: str | Traits) -> tuple[Row, ...]:
            rows = table().get(key_of(derive.__name__, arguments))
            return derive(*arguments) if rows is None else tuple([read(*fields) for fields in rows])

        return cast(Callable[Arguments, tuple[Row, ...]], looked_up)

    return decorate


@cache
def table() -> Records:
    """Return the shipped table, which is opened once."""
    return Records(TABLE)


def key_of(name: str, arguments: Sequence[str | Traits]) -> str:
    """Return the table's key for a call of the function `name`."""
    return ",".join([name, *map(_encode_argument, arguments)])


def derived(key: str) -> list[list[object]]:
    """Run the rules for a key, and return the rows that the table should hold for it."""
    name, *arguments = key.split(",")
    return [list(map(_to_json, row)) for row in _derivers[name](*map(_decode_argument, arguments))]


def _encode_argument(argument: str | Traits) -> str:
    """Return an argument as it is written in a key: letters as they are, and traits by name."""
    if isinstance(argument, str):
        return argument
    return _TRAIT_SEPARATOR + _TRAIT_SEPARATOR.join(sorted(trait.name for trait in argument))


def _decode_argument(text: str) -> str | Traits:
    """Return the letters or traits that one part of a key stands for."""
    if not text.startswith(_TRAIT_SEPARATOR):
        return text
    return frozenset(Trait[name] for name in text.split(_TRAIT_SEPARATOR) if name)


def _to_json(field: object) -> object:
    """Return a row's field as JSON stores it, with lists for sets and tuples."""
    if isinstance(field, frozenset):
        return sorted(field)
    return list(field) if isinstance(field, tuple) else field
