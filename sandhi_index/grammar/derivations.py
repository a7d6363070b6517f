"""What the processor derives for the edges of common words, written down so that no search waits for it.

`python -m training.derivations` writes the table, and a test holds each of its entries to the rules. Whatever
the table lacks is derived when it is asked for.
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

_TRAITS = "+"
_derivers: dict[str, Callable[..., tuple[tuple[Any, ...], ...]]] = {}


def tabled(
    read: Callable[..., Row],
) -> Callable[[Callable[Arguments, tuple[Row, ...]]], Callable[Arguments, tuple[Row, ...]]]:
    """Look up a function of letters and traits before running it. `read` makes a row from its JSON fields."""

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
    return Records(TABLE)


def key_of(name: str, arguments: Sequence[str | Traits]) -> str:
    return ",".join([name, *map(_in_a_key, arguments)])


def derived(key: str) -> list[list[object]]:
    """What the table should hold for a key, by the rules."""
    name, *arguments = key.split(",")
    return [list(map(_in_json, row)) for row in _derivers[name](*map(_from_a_key, arguments))]


def _in_a_key(argument: str | Traits) -> str:
    if isinstance(argument, str):
        return argument
    return _TRAITS + _TRAITS.join(sorted(trait.name for trait in argument))


def _from_a_key(text: str) -> str | Traits:
    if not text.startswith(_TRAITS):
        return text
    return frozenset(Trait[name] for name in text.split(_TRAITS) if name)


def _in_json(field: object) -> object:
    if isinstance(field, frozenset):
        return sorted(field)
    return list(field) if isinstance(field, tuple) else field
