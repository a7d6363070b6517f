import pytest
from shelves import grade_by_spaces, shelve, tei


@pytest.fixture(scope="session")
def forest(tmp_path_factory):
    """Two short works, in which gajaḥ stands three times between spaces and twice inside a written word."""
    return shelve(
        tmp_path_factory.mktemp("forest"),
        {
            "a.xml": tei("Vanakathā", "Ādi", "ghore vane gajo vasati", "mahāgajaḥ", "gajaś ca vane rājñaḥ"),
            "b.xml": tei("Nagarakathā", "Anya", "कृष्णो गजः", "गजस्तिष्ठति", "kṛṣṇaḥ śivaḥ śīvaḥ śivo 'pi"),
        },
    )


@pytest.fixture
def simple_grades(monkeypatch):
    grade_by_spaces(monkeypatch)
    monkeypatch.setenv("COLUMNS", "60")
