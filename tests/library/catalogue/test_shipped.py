import pytest
from catalogues import FILES, facts, load
from shelves import cli, shelve, tei

from sandhi_index import SandhiIndexError
from sandhi_index.library.catalogue.loading import SHIPPED
from sandhi_index.library.catalogue.sheet import read_sheet
from sandhi_index.query.dates import years_of

BHASYA, BOTH = "sa_bAdarAyaNa-brahmasUtra-comm.xml", "sa_bAdarAyaNa-brahmasUtra-comm-subcomm2.xml"
MANU = "sa_manusmRti.txt"


@pytest.fixture
def library(tmp_path):
    files = {name: tei("Brahmasūtra", "Bādarāyaṇa", "māyā eva") for name in (BHASYA, BOTH)}
    library = shelve(tmp_path, {**files, MANU: "dharmaḥ eva ca", "mine.xml": FILES["eka.xml"]})
    assert library.load_catalogue("gretil").rows == 3
    return library


def test_every_row_can_be_taken():
    sheet = read_sheet("gretil", SHIPPED.read_bytes())
    rows = {row.cells["source"]: row.cells for row in sheet.rows if not row.fault}
    assert (len({name.casefold() for name in rows}), sheet.unknown_columns) == (794, [])
    assert all(row["work"] and row["genre"] for row in rows.values())
    assert [row["date"] for row in rows.values() if row["date"] and not years_of(row["date"])] == []
    assert [
        name
        for name, row in rows.items()
        if row["duplicate_of"] and rows[row["duplicate_of"]]["duplicate_of"]
    ] == []
    assert not any(row["date"] for row in rows.values() if "retranslation" in row["tags"])


def test_a_commentator_has_his_work_once(library):
    (row,) = library.count("eva", by="author", only="śaṃkara")
    assert (row.name, row.likely + row.possible) == ("Śaṅkara", 1)
    assert facts(library, "work", "genre")[MANU] == ("Manusmṛti", "dharma")


@pytest.mark.parametrize(
    "command",
    [
        ("catalogue",),
        ("catalogue", "--format", "csv"),
        ("catalogue", "--load", "gretil"),
        ("count", "eva", "--by", "century"),
        ("count", "eva", "--sort", "date"),
        ("query", "eva date:[700 TO 800]"),
        ("query", "eva", "--sort", "date"),
    ],
)
def test_its_dates_say_that_they_are_model_labelled(library, command):
    outcome = cli(*command, on=library)
    assert outcome.status == 0 and "model-labelled" in outcome.out + outcome.err


def test_a_date_that_the_user_corrects_is_the_users_own(library):
    edited = cli("catalogue", "--format", "csv", on=library).out.replace("c. 700–800", "c. 650–720")
    for _ in range(2):
        load(library, edited)
        assert facts(library, "model_labelled") == {BHASYA: False, BOTH: True, MANU: True, "mine.xml": False}


def test_loading_it_again_keeps_what_the_user_wrote_or_deleted(library):
    load(library, f"source,date,tags\n{BHASYA},720,mine\n{MANU},,")
    report = library.load_catalogue("gretil")
    assert report.changed == () and "2 of the files" in report.notices[1]
    assert facts(library, "date", "tags", "model_labelled")[BHASYA] == ("720", "mine", False)


def test_it_is_refused_where_no_file_is_gretils(tmp_path):
    with pytest.raises(SandhiIndexError, match="GRETIL"):
        shelve(tmp_path, FILES).load_catalogue("gretil")
