"""Where indexes live when the user doesn't say: the default one, and that of the bundled sample."""

import os
from pathlib import Path

INDEX_VARIABLE = "SANDHI_INDEX"
APPLICATION = "sandhi-index"


def default_index() -> str | Path:
    """What `SANDHI_INDEX` names, else a folder among the user's data."""
    if named := os.environ.get(INDEX_VARIABLE):
        return named
    from platformdirs import user_data_path

    return user_data_path(APPLICATION, appauthor=False) / "index"
