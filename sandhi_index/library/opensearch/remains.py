"""An index that is deleted during a build.

A cluster makes an index anew, without our mapping, for any write to a name that has none. No option of a
request forbids that. So a build looks before each write, and clears away what slips through, which would
otherwise block the name as somebody else's index.
"""

from sandhi_index.library.opensearch import file_list
from sandhi_index.library.opensearch.client import Client, ClusterError
from sandhi_index.library.opensearch.dsl import all_of, any_of
from sandhi_index.library.store import ForeignIndex, MissingIndex

_FIELDS_OF_EACH_KIND = (
    ("file", "order", "build", "cells"),
    ("page", "build", "content"),
    ("last_build", "sweeps", "token"),
    ("beat",),
)


class DeletedIndex(ClusterError):
    """The index went away while a build was writing to it."""


def require_index(client: Client) -> None:
    try:
        file_list.check_ours(client)
    except (MissingIndex, ForeignIndex):
        raise DeletedIndex(
            f"The index at {client.address.url} was deleted during the build. "
            "To make it anew, run build again with all its paths."
        ) from None


def clear(client: Client, *, just_deleted: bool = False) -> bool:
    """Delete an index that lacks our mark, if it holds our documents and no others. Whether it did.

    An empty one could be anybody's, unless ours has just been deleted and this one has no fields.
    """
    indexes = client.request("GET", "/_mapping")
    mapping = indexes.get(client.address.index, {}).get("mappings")
    if mapping is None or "_meta" in mapping:
        return False
    fields = mapping.get("properties", {}).keys()
    kinds = [kind for kind in _FIELDS_OF_EACH_KIND if fields >= set(kind)]
    # A lease's one field is too little to know it by.
    if not (any(len(kind) > 1 for kind in kinds) or (just_deleted and fields <= {"beat"})):
        return False
    client.request("POST", "/_refresh")
    ours = any_of(all_of({"exists": {"field": name}} for name in kind) for kind in kinds)
    if client.count({"bool": {"must_not": ours}}):
        return False
    client.request("DELETE", "")
    return True
