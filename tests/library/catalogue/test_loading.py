import json
import shutil
import unicodedata
from dataclasses import replace

import pytest
from catalogues import FILES, ROWS, catalogued, facts, load, table
from shelves import cli, shelve, tei

from sandhi_index import Library, SandhiIndexError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.catalogue.works import Catalogue, encode

ALL = ("work", "author", "date", "genre", "tags", "edition")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return shelve(tmp_path_factory.mktemp("loading"), FILES)


@pytest.fixture
def library(built, tmp_path):
    return Library(shutil.copytree(built.location, tmp_path / "index"))


def exported(library, format="csv"):
    return cli("catalogue", "--format", format, on=library).out


def test_a_catalogue_corrects_the_headers_and_needs_no_rebuild(library):
    assert facts(library, "author", "date")["dvi.xml"] == ("Sūtrakāra", "")
    report = load(library, ROWS)
    assert (report.rows, len(report.changed), report.notices) == (4, 4, ())
    assert facts(library, *ALL)["dvi.xml"] == (
        "Dvisūtra",
        "Sūtrakāra; Śaṅkara",
        "c. 700–750",
        "vedānta",
        "mine",
        "",
    )
    assert [hit.author for hit in library.search("aśvaḥ")] == ["Sūtrakāra; Śaṅkara"]
    assert "Sūtrakāra; Śaṅkara" in [file.author for file in library.info().files]
    assert load(library, ROWS).changed == ()


@pytest.mark.parametrize(
    "saved",
    [
        table(ROWS, ";", "\r\n").encode("utf-8-sig"),
        table(ROWS, "\t", "\r\n").encode("utf-16"),
        table(ROWS, "\t").encode("utf-16-be"),
        table(ROWS, ",", "\r"),
        table(ROWS, "|"),
        "sep=;\n" + table(ROWS, ";"),
        'My "source" texts; 2024,,,\n,,,\n' + table([ROWS[0], [], ROWS[1], [""] * 6, *ROWS[2:], [" "]]),
        table([["", *row, ""] for row in ROWS]),
        table([row[::-1] for row in ROWS]),
        table([[f" {cell}\u00a0" for cell in row] for row in ROWS]),
        table([["Source", "AUTHOR", "Date", "Genre", "Tag", "Duplicate of"], *ROWS[1:]]),
        unicodedata.normalize("NFD", table(ROWS)),
        table(ROWS)
        .replace("-150", "'-150")
        .replace("\neka.xml", "\nC:\\texts\\EKA.XML")
        .replace("tri.xml", "tri"),
        table(ROWS).rstrip("\n").replace(",\n", "\n"),
    ],
    ids=range(14),
)
def test_however_it_was_saved_it_loads_alike(library, saved):
    load(library, saved)
    assert facts(library, "duplicate_of")["copy.xml"].endswith("eka.xml")
    assert load(library, ROWS).changed == ()


def test_rows_and_columns_that_are_left_out_stay(library):
    load(library, ROWS)
    load(library, "source,tags\neka.xml,new\n")
    assert facts(library, "date", "tags")["eka.xml"] == ("2nd c. BCE", "new")
    assert facts(library, "tags")["dvi.xml"] == "mine"


def test_a_blank_goes_back_to_the_header_and_none_strikes_that_out(library):
    load(library, ROWS)
    report = load(library, "source,work,author,date\ndvi.xml,,,\neka.xml,,(none),unknown\n")
    assert facts(library, "work", "author", "date")["dvi.xml"] == ("Dvisūtra", "Sūtrakāra", "")
    assert facts(library, "author", "date")["eka.xml"] == ("", "")
    assert "(none)" in report.notices[0]
    assert ",Ekakathā,(none)," in exported(library)
    assert load(library, exported(library)).changed == ()


def test_an_unknown_column_is_named(library):
    assert "autor" in load(library, "source,autor\neka.xml,X\n").notices[0]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("nosuch.xml,400,", "Row 5: nosuch.xml fits no file"),
        ("dvi.xml,soon,", "Row 5: 'soon' can't be read as a date"),
        ("dvi.xml,750-700,", "Row 5: '750-700'"),
        (",400,", "Row 5: its source is blank"),
        ("eka.xml,500,", "Row 5: row 3 is also for eka.xml"),
        ("dvi.xml,400,nosuch.xml", "Row 5: in duplicate_of, nosuch.xml"),
        ("dvi.xml,400,dvi.xml", "Row 5: dvi.xml would be a duplicate of itself"),
        ("dvi.xml,,tri.xml\ntri.xml,,dvi.xml", "Row 5: dvi.xml would be.*Row 6: tri.xml"),
        ("dvi.xml,400,,more", "Row 5: it has more cells"),
        ('dvi.xml,"400,\ntri.xml,soon,', "Row 5: a quotation mark.*Row 6: 'soon'"),
        ("".join(f"no{n}.xml,,\n" for n in range(12)), "Row 14: no9.xml.* 2 more .*: 15, 16"),
    ],
)
def test_a_bad_row_is_named_and_nothing_changes(library, row, said):
    before = library.catalogue()
    with pytest.raises(SandhiIndexError, match=said) as error:
        load(library, f"Title\nsource,date,duplicate_of\neka.xml,400,\n\n{row}\n")
    assert "nothing is changed" in str(error.value) and "\n" not in str(error.value)
    assert library.catalogue() == before


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "no header row"),
        ("work,author\nEkakathā,X\n", "no header row"),
        ("source,date,Date\n", "two columns for date"),
        (b"PK\x03\x04" + bytes(99), "CSV UTF-8"),
        (bytes(range(32)) * 9, "CSV UTF-8"),
    ],
)
def test_what_is_no_catalogue_is_refused(library, content, said):
    with pytest.raises(SandhiIndexError, match=said):
        load(library, content)


def test_a_missing_file_or_index_is_one_line(library, tmp_path):
    assert "can't be read" in cli("catalogue", "--load", tmp_path / "no.csv", on=library).err
    with pytest.raises(SandhiIndexError):
        load(Library(tmp_path / "nothing"), ROWS)
    assert not (tmp_path / "nothing").exists()


def test_namesakes_are_told_apart_by_their_folders(tmp_path):
    for folder in "ab":
        (tmp_path / "texts" / folder).mkdir(parents=True)
    library = shelve(tmp_path, {"a/x.xml": FILES["eka.xml"], "b/x.xml": FILES["dvi.xml"]})
    with pytest.raises(SandhiIndexError, match="fits 2 files"):
        load(library, "source,date\nx.xml,400\n")
    load(library, "source,date\nb\\x.xml,400\n")
    assert [work.date for work in library.catalogue()] == ["", "400"]
    library.remove(tmp_path / "texts" / "b")
    assert [work.date for work in library.catalogue()] == [""]


def test_a_moved_file_has_its_row_before_its_old_place_is_removed(tmp_path):
    library = catalogued(tmp_path)
    library.build((tmp_path / "texts").rename(tmp_path / "moved"))
    load(library, "source,tags\nmoved/dvi.xml,new\n")
    rows = [(work.date, work.tags) for work in library.catalogue() if work.source.endswith("dvi.xml")]
    assert rows[0] == ("c. 700–750", "new")
    library.remove(tmp_path / "texts")
    assert [work.duplicate_of for work in library.catalogue()] == [library.catalogue()[2].source, "", "", ""]


@pytest.mark.parametrize("format", ["csv", "tsv", "jsonl"])
def test_text_stays_text_through_an_export(library, built, tmp_path, format):
    texts = ['=HYPERLINK("x";"y")', "@a, <b>b</b>", "-200", '"quoted" +1', "+tag", "ed. 'x'"]
    load(library, [["source", *ALL], ["eka.xml", *texts]])
    saved = exported(library, format)
    assert format == "jsonl" or ("'=HYPERLINK" in saved and "'-200" in saved)
    other = Library(shutil.copytree(built.location, tmp_path / "other"))
    load(other, saved)
    assert facts(other, *ALL)["eka.xml"] == tuple(texts)
    assert load(library, saved).changed == ()


def test_letters_that_an_eight_bit_file_has_lost_are_not_taken_in(library):
    load(
        library, exported(library).replace("Ādi,", "Ādi,400", 1).lstrip("\ufeff").encode("cp1252", "replace")
    )
    assert facts(library, "work", "author", "date")["copy.xml"] == ("Ekakathā again", "Ādi", "400")
    with pytest.raises(SandhiIndexError, match=r"Row 2: letters of .* were lost"):
        load(library, "source,author,date\neka.xml,Śaṅkara,700–750".encode("cp1252", "replace"))


def test_an_unchanged_export_leaves_the_headers_free_to_improve(tmp_path):
    library = shelve(tmp_path, FILES)
    assert load(library, exported(library)).changed == ()
    load(library, exported(library).replace("Dvisūtra", "Mine"))
    shelve(tmp_path, {name: tei(f"Better {name}", "Kavi", "gajaḥ vane") for name in ("eka.xml", "dvi.xml")})
    assert facts(library, "work", "author")["eka.xml"] == ("Better eka.xml", "Kavi")
    assert facts(library, "work", "author")["dvi.xml"] == ("Mine", "Kavi")


def test_it_survives_builds_removals_and_moves(tmp_path):
    library = catalogued(tmp_path)
    before = facts(library, *ALL)
    library.remove(tmp_path / "texts" / "eka.xml")
    assert facts(library, "duplicate_of")["copy.xml"] == ""
    library.remove(tmp_path / "texts")
    library.build((tmp_path / "texts").rename(tmp_path / "moved"))
    library.close()
    library = Library((tmp_path / "index").rename(tmp_path / "elsewhere"))
    assert facts(library, *ALL) == before
    load(library, "source,tags\ndvi.xml,new\n")
    assert facts(library, "date", "tags")["dvi.xml"] == ("c. 700–750", "new")
    assert facts(library, "duplicate_of")["copy.xml"] == str((tmp_path / "moved" / "eka.xml").resolve())


def test_a_damaged_catalogue_is_mended_by_loading_one(library):
    with open_store(library.location).writer(create=False) as writer:
        writer.finish(catalogue="[1")
    with pytest.raises(SandhiIndexError, match="--load"):
        library.catalogue()
    assert len(load(library, ROWS).changed) == 4


def test_a_key_that_a_json_line_leaves_out_changes_nothing(tmp_path):
    library = catalogued(tmp_path)
    load(library, '{"source": "eka.xml", "tags": "new"}\n{"source": "dvi.xml", "date": "800", "genre": null}')
    found = facts(library, "date", "genre", "tags")
    assert (found["eka.xml"], found["dvi.xml"]) == (("2nd c. BCE", "kathā", "new"), ("800", "", "mine"))


# Layers.

LAYERS = [
    ["source", "layer", "work", "author", "date", "genre", "passages", "sigla", "duplicate_of", "url"],
    ["dvi.xml", "Commentary: Śaṅkara", "Bhāṣya", "Śaṅkara", "", "", "", "", "", ""],
    ["dvi.xml", "text", "", "(none)", "200 BCE", "sūtra", "1.1; 2.*", "DS; Dvi", "eka.xml", ""],
    ["tri.xml", "", "", "", "", "kāvya", "", "TK", "", "https://example.org/tri?a=1"],
]


def layers(library, *columns):
    (work,) = [work for work in library.catalogue() if work.source.endswith("dvi.xml")]
    return {name: tuple(getattr(row, column) for column in columns) for name, row in work.layers.items()}


def test_a_layer_takes_from_its_file_what_it_leaves_blank(tmp_path):
    library = catalogued(tmp_path)
    load(library, "source,sigla,dated_by,duplicate_of\ndvi.xml,DSBh,an editor,tri.xml")
    assert len(load(library, LAYERS).changed) == 2 and len(library.catalogue()) == 4
    assert layers(library, "work", "author", "date", "dated_by", "genre", "tags", "sigla") == {
        "text": ("Dvisūtra", "", "200 BCE", "", "sūtra", "mine", "DS; Dvi"),
        "commentary:Śaṅkara": ("Bhāṣya", "Śaṅkara", "c. 700–750", "an editor", "vedānta", "mine", ""),
    }
    assert list(layers(library, "duplicate_of").values()) == [(library.catalogue()[2].source,), ("",)]


@pytest.mark.parametrize("format", ["csv", "tsv", "jsonl"])
def test_layers_survive_an_export(library, built, tmp_path, format):
    load(library, ROWS)
    assert "layer" not in exported(library, format)
    load(library, LAYERS)
    saved = exported(library, format)
    other = Library(shutil.copytree(built.location, tmp_path / "other"))
    load(other, saved)
    assert other.catalogue() == library.catalogue() and load(library, saved).changed == ()
    load(other, saved.replace("c. 700–750", "720"))
    assert layers(other, "date") == {"text": ("200 BCE",), "commentary:Śaṅkara": ("720",)}


def test_layers_are_listed_after_their_file(library):
    load(library, ROWS)
    load(library, LAYERS)
    rows = [json.loads(line) for line in exported(library, "jsonl").splitlines()]
    assert [row["layer"] for row in rows] == ["", "", "text", "commentary:Śaṅkara", "", ""]
    assert list(rows[0])[-5:] == ["duplicate_of", "layer", "passages", "sigla", "url"]
    assert "= (text)" in cli("catalogue", on=library).out


def test_a_blank_row_removes_a_layer(library):
    load(library, LAYERS)
    load(library, "source,layer,work,author\ndvi.xml,commentary:śaṅkara,,")
    assert list(layers(library)) == ["text"]


def test_a_change_that_a_layer_overrules_is_pointed_out(library):
    load(library, LAYERS)
    assert "keeps its own date" in load(library, "source,date\ndvi.xml,900").notices[0]
    assert load(library, "source,layer,date\ndvi.xml,,950\ndvi.xml,text,100").notices == ()


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("dvi.xml,mūla,,,", "'mūla' is no layer"),
        ("dvi.xml,text:Ādi,,,", "is no layer"),
        ("dvi.xml,,all,,", "passages belong to a layer"),
        ("dvi.xml,text,1.1; 2.9-1.3,,", "'2.9-1.3' can't be read as a reference"),
        ("dvi.xml,,,example.org,", "no web address"),
        ("dvi.xml,text,all,,\ndvi.xml,Text,1,,", "row 2 is also for the layer text of dvi.xml"),
        ("dvi.xml,text,,,dvi.xml", "duplicate of itself"),
        ("eka.xml,text,,,copy.xml\ncopy.xml,,,,eka.xml", "duplicate of itself"),
    ],
)
def test_a_bad_row_of_a_layer_is_named(library, rows, said):
    before = library.catalogue()
    with pytest.raises(SandhiIndexError, match=f"Row [23]: .*{said}"):
        load(library, f"source,layer,passages,url,duplicate_of\n{rows}")
    assert library.catalogue() == before


# Moves.


@pytest.mark.parametrize("removed_first", [True, False])
def test_a_row_follows_its_files_content_and_not_its_name(tmp_path, removed_first):
    library = catalogued(tmp_path)
    load(library, LAYERS)
    moved = (tmp_path / "texts").rename(tmp_path / "moved")
    (moved / "eka.xml").rename(moved / "renamed.xml")
    (moved / "eka.xml").write_text(FILES["eka.xml"].replace("gajo", "gaje"), encoding="utf-8")
    if removed_first:
        library.remove(tmp_path / "texts")
    library.build(moved)
    if not removed_first:
        library.remove(tmp_path / "texts")
    found = facts(library, "date", "duplicate_of")
    assert (found["eka.xml"][0], found["renamed.xml"][0]) == ("", "2nd c. BCE")
    assert found["copy.xml"][1].endswith("renamed.xml")
    assert layers(library, "duplicate_of")["text"][0].endswith("renamed.xml")


def test_a_copy_that_was_there_all_along_takes_no_row(tmp_path):
    library = shelve(tmp_path, {"a.xml": FILES["eka.xml"], "b.xml": FILES["eka.xml"]})
    load(library, "source,date\na.xml,400")
    assert facts(library, "date") == {"a.xml": "400", "b.xml": ""}
    load(library, "source,duplicate_of\nb.xml,a.xml")
    library.remove(tmp_path / "texts" / "a.xml")
    assert facts(library, "date", "duplicate_of") == {"b.xml": ("", "")}


def dates_after_a_move(old_files, new_files):
    entries = Catalogue(old_files, "").entries()
    text = encode({source: {**entry, "date": str(n)} for n, (source, entry) in enumerate(entries.items())})
    catalogue = Catalogue(new_files, text)
    return [catalogue.work(number).date for number in range(len(new_files))]


def test_files_of_one_name_and_content_are_followed_by_their_folders(built):
    file = built.info().files[0]
    old, new = ([replace(file, source=f"/{top}/{n:04}/a.txt") for n in range(2000)] for top in ("old", "new"))
    assert dates_after_a_move(old, new) == [str(n) for n in range(2000)]


def test_a_file_with_no_hash_is_followed_by_its_counts_or_by_its_name_and_size(built):
    file = replace(built.info().files[0], source="/old/a.txt", content_hash="")
    for changes, date in [
        ({"source": "/new/b.txt"}, "0"),
        ({"source": "/new/a.txt", "letters": 1}, "0"),
        ({"source": "/new/b.txt", "letters": 1}, ""),
        ({"source": "/new/a.txt", "size": 1}, ""),
    ]:
        assert dates_after_a_move([file], [replace(file, content_hash="0f", **changes)]) == [date]
