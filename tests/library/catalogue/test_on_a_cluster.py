import pytest
from catalogues import FILES, ROWS, table, versified
from shelves import shelve

from sandhi_index import Library

pytestmark = pytest.mark.cluster


@pytest.mark.parametrize(
    "filters", ["tag:mine", "date:[-200 TO 400]", "ref:2.*", "NOT ref:2.*", "(ref:1.1 OR genre:kāvya)"]
)
def test_a_cluster_answers_as_a_folder_does(tmp_path, url, filters):
    folder, cluster = shelve(tmp_path, {**FILES, "verses.xml": versified("Gajagītā")}), Library(url)
    cluster.build(tmp_path / "texts")
    (tmp_path / "catalogue.csv").write_text(table(ROWS), encoding="utf-8")
    answers = []
    for library in (folder, cluster):
        library.load_catalogue(tmp_path / "catalogue.csv")
        library.build(tmp_path / "texts")
        results = library.search(f"gajaḥ {filters}")
        assert results
        answers.append(
            (
                library.catalogue(),
                results.hits(sort="best"),
                results.counts("century"),
                library.read("gajagītā", "2"),
            )
        )
    assert answers[0] == answers[1]
