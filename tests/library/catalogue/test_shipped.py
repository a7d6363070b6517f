import json
from pathlib import Path

import pytest
from catalogues import FILES, facts, load
from shelves import cli, shelve, tei

from sandhi_index import SandhiIndexError
from sandhi_index.library.back_ends import open_store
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


@pytest.fixture(scope="module")
def rows():
    sheet = read_sheet("gretil", SHIPPED.read_bytes())
    rows = {(row.cells["source"], row.cells["layer"]): row.cells for row in sheet.rows if not row.fault}
    assert (len(rows), sheet.unknown_columns) == (len(sheet.rows), [])
    return rows


def test_every_row_can_be_taken(rows):
    files = {name: row for (name, layer), row in rows.items() if not layer}
    assert len({name.casefold() for name in files}) == 800
    assert all(row["work"] and row["genre"] for row in files.values())
    assert [
        row for row in rows.values() if row["date"] not in ("", "(none)") and not years_of(row["date"])
    ] == []
    assert [row for row in rows.values() if files.get(row["duplicate_of"], {}).get("duplicate_of")] == []
    assert {row["duplicate_of"] for row in rows.values()} - {""} <= files.keys()
    assert not any(years_of(row["date"]) for row in rows.values() if "retranslation" in row["tags"])


def test_every_commentary_has_its_layers(rows):
    for (name, layer), row in rows.items():
        if not layer and "commentary" in row["tags"]:
            layers = [rows[name, kind] for kind in ("text", "commentary") if (name, kind) in rows]
            assert [layer["passages"] for layer in layers] in (["", ""], ["all"]), name


def test_a_root_text_that_stands_in_several_files_has_one_original(rows):
    originals = {}
    for (name, layer), row in rows.items():
        if layer == "text" and not row["passages"]:
            originals.setdefault((row["work"], row["author"]), set()).add(row["duplicate_of"] or name)
    assert {work: names for work, names in originals.items() if len(names) > 1} == {}
    assert originals["Brahmasūtra", "Bādarāyaṇa"] == {"sa_bAdarAyaNa-brahmasUtra.xml"}


def test_a_commentator_has_his_work_once(library):
    (row,) = library.count("eva", by="author", only="śaṃkara")
    assert row.likely + row.possible == 1
    # These files have one passage each, so their layers can't be told apart.
    assert "Bādarāyaṇa; Śaṅkara" in [row.name for row in library.count("eva", by="author")]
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


def layer_facts(library, column):
    (work,) = [work for work in library.catalogue() if Path(work.source).name == BHASYA]
    return [getattr(row, column) for row in work.layers.values()]


def test_a_sutra_is_older_than_its_commentary(library):
    assert layer_facts(library, "author") == ["Bādarāyaṇa", "Śaṅkara"]
    assert layer_facts(library, "date") == ["c. 200 BCE–450 CE", "c. 700–800"]
    assert layer_facts(library, "model_labelled") == [True, True]
    assert layer_facts(library, "url")[0].endswith(f"/corpustei/{BHASYA}")


def test_what_the_user_wrote_for_a_layer_or_deleted_stays(library):
    load(library, f"source,layer,date,author\n{BHASYA},text,100,")
    assert library.load_catalogue("gretil").changed == ()
    assert layer_facts(library, "author") == ["Bādarāyaṇa; Śaṅkara", "Śaṅkara"]
    assert (layer_facts(library, "date")[0], layer_facts(library, "model_labelled")) == ("100", [False, True])


def test_layers_dont_overrule_an_edit_to_the_catalogue_of_an_earlier_release(library):
    entry = {"date": "650", "genre": "old", "author": "Bādarāyaṇa; Śaṅkara", "shipped": "author genre"}
    stored = {work.source: entry for work in library.catalogue() if work.source.endswith(BHASYA)}
    with open_store(library.location).writer(create=False) as writer:
        writer.finish(catalogue=json.dumps(stored))
    for _ in range(2):
        library.load_catalogue("gretil")
        assert facts(library, "date", "genre")[BHASYA] == ("650", "darśana")
        assert layer_facts(library, "date") == ["650", "650"]
        assert layer_facts(library, "author") == ["Bādarāyaṇa", "Śaṅkara"]


def test_it_is_refused_where_no_file_is_gretils(tmp_path):
    with pytest.raises(SandhiIndexError, match="GRETIL"):
        shelve(tmp_path, FILES).load_catalogue("gretil")


def test_a_shipped_bound_gives_no_century_and_no_early_date(tmp_path):
    library = shelve(tmp_path, {"sutra.txt": "gajo vane"})
    load(library, [["source", "date", "dated_by"], ["sutra.txt", "before 700", "model-labelled"]])
    assert [row.name for row in library.count("gajaḥ", by="century")] == [""]
    assert [len(library.search(f"gajaḥ date:{years}")) for years in ("[* TO 1]", "[* TO 800]")] == [0, 1]
    assert any("only a bound" in notice for notice in library.search("gajaḥ date:[* TO 1]").notices)
