"""The connection to a cluster: its login, and whom it trusts."""

import base64
import ssl
from pathlib import Path
from typing import Any

from sandhi_index.library.opensearch.settings import PREFIX, Access, Address
from sandhi_index.library.store import StoreError

_CONNECTIONS = 8


def login_token(access: Access) -> str:
    return base64.b64encode(f"{access.user}:{access.password}".encode(errors="surrogateescape")).decode()


def connect(address: Address, access: Access) -> Any:
    try:
        from opensearchpy import Urllib3HttpConnection
    except ImportError:
        raise StoreError(
            "An index at a URL needs opensearch-py. Install it with: pip install 'sandhi-index[opensearch]'"
        ) from None
    return Urllib3HttpConnection(
        host=address.host,
        port=address.port,
        url_prefix=address.prefix,
        use_ssl=address.secure,
        timeout=access.timeout,
        headers={"authorization": f"Basic {login_token(access)}"} if access.user else {},
        pool_maxsize=_CONNECTIONS,
        **_trust(access) if address.secure else {},
    )


def _trust(access: Access) -> dict[str, Any]:
    if not access.verify:
        return {"verify_certs": False, "ssl_show_warn": False}
    if access.authority is None:
        return {"ssl_context": ssl.create_default_context()}
    try:
        context = ssl.create_default_context(cafile=Path(access.authority).expanduser())
    except OSError:
        raise StoreError(
            f"{access.authority} can't be read as certificates. Set {PREFIX}CA to a PEM file, or unset it."
        ) from None
    # From 3.13 on, Python refuses an authority that states no key usage, as Elasticsearch's certutil makes
    # them. The user has named this one, and the chain, the dates and the host's name are still verified.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # it may be an intermediate one
    return {"ssl_context": context}
