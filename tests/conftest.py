import tempfile

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_temporary_folder(tmp_path_factory):
    """Whoosh's RamStorage keeps scratch files in $TMPDIR/MAIN.tmp, which parallel workers would share.

    pytest's own folders won't do: their paths are too long for Chromium's socket.
    """
    tmp_path_factory.getbasetemp()  # or it would be made inside the new folder
    with (
        tempfile.TemporaryDirectory(prefix="", ignore_cleanup_errors=True) as folder,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("TMPDIR", folder)
        patch.delenv("COLUMNS", raising=False)  # xdist passes on the width of the terminal
        patch.setattr(tempfile, "tempdir", folder)
        yield
