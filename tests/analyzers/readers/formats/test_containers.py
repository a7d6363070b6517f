"""EPUB, MediaWiki's export and PAGE XML: files that put their parts in an order of their own."""

import io
import zipfile

import pytest
from reader_samples import read

from sandhi_index import Library
from sandhi_index.analyzers.readers.interface import Unreadable
from sandhi_index.analyzers.readers.sources import archives

ONE, TWO, THREE = "gajo vanaṃ gacchati śanaiḥ", "bālāḥ kṣetre krīḍanti", "vṛkṣāḥ phalāni dadati"
PACKAGE = """<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="http://purl.org/dc/elements/1.1/">
<metadata><dc:title>Vanakathā</dc:title><dc:creator id="e">Editor</dc:creator><dc:creator>Kavi</dc:creator>
<meta refines="#e" property="role">edt</meta></metadata><manifest><item id="a" href="a.xhtml"/>
<item id="b" href="b%20b.xhtml"/><item id="n" href="nav.xhtml" properties="nav"/></manifest>
<spine><itemref idref="n"/><itemref idref="b"/><itemref idref="a"/><itemref idref="b"/></spine></package>"""


def epub(**changes):
    members = {
        "O/a.xhtml": f"<html><body><p>{TWO} || 2 ||</p></body></html>",
        "O/b b.xhtml": f"<html><body><p>{ONE}<b>ṭippaṇī</b> || 1 ||</p></body></html>",
        "O/nav.xhtml": f"<html><body><p>{THREE}</p></body></html>",
        "O/book.opf": PACKAGE,
    } | changes
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in members.items():
            if text:
                archive.writestr(name, text)
    return data.getvalue()


def cited(document):
    return [(passage.ref, passage.text.strip(" |॥")) for passage in document.passages]


def test_an_epub_is_one_work_in_the_order_of_its_spine():
    document = read(epub(), "a.epub", leave_out=("b",))
    assert (document.work, document.author) == ("Vanakathā", "Kavi")
    assert cited(document) == [("1", ONE), ("2", TWO)]


def test_an_epub_says_that_a_page_is_missing_or_locked():
    assert any("lacks 1 of its pages" in note for note in read(epub(**{"O/a.xhtml": ""}), "a.epub").notes)
    with pytest.raises(Unreadable, match="copy protection"):
        read(epub(**{"META-INF/encryption.xml": '<e><CipherReference URI="O/a.xhtml"/></e>'}), "a.epub")


def test_an_epub_replaces_the_members_that_an_older_version_indexed(tmp_path, monkeypatch):
    library, book = Library(tmp_path / "index"), tmp_path / "a.epub"
    book.write_bytes(epub())
    with monkeypatch.context() as older:
        older.setattr(archives, "_ZIP", (".epub",))
        assert len(library.build(book).added) == 3
    assert library.build(book).gone == ()
    assert [file.work for file in library.info().files] == ["Vanakathā"]
    assert len(list(library.search("krīḍanti"))) == 1


def test_a_wiki_export_gives_the_latest_revision_of_each_page_of_text():
    def page(title, *texts, space=0):
        revisions = "".join(f"<revision>\n<text>{text}</text></revision>" for text in texts)
        return f"<page><title>{title}</title><ns>{space}</ns>{revisions}</page>"

    pages = page("Kathā/sarga 1", THREE, f"&lt;poem&gt;{ONE} ॥१॥&lt;/poem&gt;") + page("T:K", THREE, space=1)
    pages += page("Kathā/sarga 2", f"{TWO} ॥१॥")
    document = read(f'<mediawiki xmlns="urn:x">{pages}</mediawiki>', "a.xml")
    assert document.work == "Kathā"
    assert [text for _, text in cited(document)] == [ONE, TWO]
    assert [passage.line for passage in document.passages] == [3, 5]
    assert "2" in document.passages[1].ref


def test_page_xml_follows_its_reading_order_and_leaves_out_heads():
    def region(name, text, y, more=""):
        line = f'<Coords points="0,{y} 900,{y + 40}"/><TextEquiv><Unicode>{text}</Unicode></TextEquiv>'
        return f'<TextRegion id="{name}" {more}><TextLine>{line}</TextLine></TextRegion>'

    order = '<RegionRefIndexed index="1" regionRef="b"/><RegionRefIndexed index="0" regionRef="a"/>'
    regions = region("h", THREE, 0, 'custom="structure {type:header;}"')
    regions += region("b", f"{TWO} || 2 ||", 200) + region("a", f"{ONE} || 1 ||", 100)
    page = f"<Page><ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>{regions}</Page>"
    document = read(f'<PcGts xmlns="urn:x">{page}</PcGts>', "a.xml")
    assert [text for _, text in cited(document)] == [ONE, TWO]
