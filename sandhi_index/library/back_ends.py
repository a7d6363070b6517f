"""Which back end serves a location."""

import os
import re

from sandhi_index.library.store import Store, StoreError


def open_store(location: str | os.PathLike[str]) -> Store:
    """The store in a folder or at a URL. Nothing is touched until it is used."""
    if isinstance(location, str) and location.lower().startswith(("http://", "https://")):
        from sandhi_index.library.opensearch.store import OpenSearchStore

        return OpenSearchStore(location)
    # Not echoed: a mistyped URL may hold a password, and must not become a folder's name either.
    if re.match(r"\s*([A-Za-z][\w+.-]+:/|[^/\\:]+:[^/\\]*@)", os.fspath(location)):
        raise StoreError(
            "The index's location looks like a URL, but doesn't start with http:// or https://. "
            "Correct it, or write ./ before the name of a folder."
        )
    from sandhi_index.library.whoosh.store import WhooshStore

    return WhooshStore(location)
