import pytest
from whoosh import fields
from whoosh.filedb.filestore import RamStorage

from sandhi_index import SandhiField, SandhiQueryParser, SandhiWarning
from sandhi_index.query import headwords

TEXTS = ["rāmo vanaṃ jagāma", "sukham anvabhavat", "rājñā sutaḥ samupāgataḥ"]


def found(field, query):
    index = RamStorage().create_index(fields.Schema(body=field))
    with index.writer() as writer:
        for text in TEXTS:
            writer.add_document(body=text)
    with index.searcher() as searcher:
        return sorted(
            hit.docnum for hit in searcher.search(SandhiQueryParser("body", index.schema).parse(query))
        )


@pytest.mark.parametrize("field", [fields.TEXT(), fields.TEXT(stored=True), SandhiField()])
@pytest.mark.parametrize(
    ("query", "docs"), [("√anubhū", [1]), ("lemma:anubhavati", [1]), ("root:gam", [0, 2])]
)
def test_a_headword_is_found_in_any_kind_of_field(field, query, docs):
    assert found(field, query) == docs


def test_the_lack_of_vidyut_is_a_warning(monkeypatch):
    monkeypatch.setattr(headwords, "can_decline", lambda: False)
    with pytest.warns(SandhiWarning, match="only the lexicon's forms of rājan"):
        assert found(SandhiField(), "lemma:rājan") == [2]


@pytest.mark.parametrize("field", [fields.TEXT(), fields.TEXT(stored=True), SandhiField()])
def test_headwords_stand_side_by_side_in_any_kind_of_field(field):
    assert found(field, '"lemma:vana lemma:gam"') == [0]
    assert found(field, '"lemma:gam lemma:vana"') == []
