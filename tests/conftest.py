import tempfile

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_temporary_folder(tmp_path_factory):
    """Whoosh's RamStorage keeps scratch files in $TMPDIR/MAIN.tmp, which parallel workers would share."""
    folder = str(tmp_path_factory.mktemp("temporary"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", folder)
        patch.delenv("COLUMNS", raising=False)  # xdist passes on the width of the terminal
        patch.setattr(tempfile, "tempdir", folder)
        yield
