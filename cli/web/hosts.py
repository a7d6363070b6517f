"""The names by which the server may be called.

Any site can point a name of its own at this computer, and so have a visitor's browser read the texts for it.
The Host header gives that away. It can't be done with a bare address, or with localhost.
"""

import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import ip_address

from sandhi_index.errors import SandhiIndexError

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")


@dataclass(frozen=True)
class Hosts:
    names: frozenset[str] = frozenset({"localhost"})
    any_address: bool = False

    @classmethod
    def of(cls, host: str, address: str, others: Iterable[str] = ()) -> "Hosts":
        """For a server that was told to listen on `host`, and does so at `address`."""
        names = {"localhost", host.lower()}
        for other in others:
            if (name := _name_in(other)) is None:
                raise SandhiIndexError(f"{other!r} is no host name. Give one such as texts.example.org.")
            names.add(name)
        shared = not ip_address(address).is_loopback
        if shared:
            own = socket.gethostname().lower()
            names |= {own, f"{own.partition('.')[0]}.local"}
        return cls(frozenset(names), shared)

    def allow(self, header: str) -> bool:
        name = _name_in(header)
        if name is None or name in self.names:
            return name is not None
        try:
            return ip_address(name).is_loopback or self.any_address
        except ValueError:
            return False


def _name_in(header: str) -> str | None:
    found = _HOST.fullmatch(header.lower())
    return (found[1] or found[2]) if found else None
