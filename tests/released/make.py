"""Add a release's stores to this folder. Run it with that release's Python, and never twice for a release.

    python tests/released/make.py format-2 http://127.0.0.1:9250

The URL is that of scripts/opensearch.sh. The stores are a folder, a Whoosh host's index, our index on a
cluster and a host's own. The library has two commits, a replaced file, a cut passage, an archive and three
scripts or schemes. From format 2 on it also has a catalogue, and some pickled queries stand beside it.
"""

import json
import lzma
import pickle
import shutil
import sys
import zipfile
from pathlib import Path

from opensearchpy import OpenSearch
from whoosh.fields import NUMERIC, TEXT, Schema
from whoosh.index import create_in

from sandhi_index import Library, SandhiField, SandhiQueryParser, SanskritAnalyzer
from sandhi_index.library.opensearch import document_fields, index_body

SCRATCH = Path("/tmp/sandhi-index-released")  # a library records its files' paths
DOCUMENTS = [
    "saṃnyāsaṃ kṛtvā gajo gacchati",
    "सन्न्यासस्य फलं कमलमस्ति",
    "sanyāsī vanaṃ gacchati",
    "",
    "gajaś ca nadīṃ tarati",
]
CATALOGUE = """\
source,work,author,date,genre,tags,duplicate_of
verse,Kamalaśataka,Padmagupta; Nalina,c. 700-750,kāvya,flowers,
nagari,Sarovara,,2nd c. BCE,,,verse
"""
QUERIES = [
    "gajaḥ",
    "gajaḥ AND gacchati",
    "gajaḥ OR kamalam",
    "gajaḥ NOT gacchati",
    '"gajaḥ ca"',
    "gajaḥ NEAR/5 nadīm",
    "lemma:gam",
    "loose:krtva",
    "exact:gajo",
    "kamal*",
]


def build_library(index):
    texts = SCRATCH / "texts"
    shutil.rmtree(texts, ignore_errors=True)
    texts.mkdir()
    lines = "\n".join(["saṃnyāsī jalaṃ pibati gajaś ca"] * 1_200)
    (texts / "long.txt").write_text(f"{lines} mayūro nṛtyati\n", encoding="utf-8")
    (texts / "verse.txt").write_text("kamalaṃ mlāyati\n", encoding="utf-8")
    with zipfile.ZipFile(texts / "packed.zip", "w") as archive:
        archive.writestr("nagari.txt", "संन्यासिनः सरसि कमलमस्ति ॥ १ ॥\n\nगजोऽपि तत्रास्ते ॥ २ ॥\n")
        archive.writestr("kyoto.txt", "zizuH saMnyasya kamalaM pazyati\n")
    Library(index).build(texts)
    verse = "sannyāsāt prātaḥ kamalaṃ vikasati\n\nsanyāsena gajaś carati\n"
    (texts / "verse.txt").write_text(verse, encoding="utf-8")
    Library(index).build(texts)
    (SCRATCH / "works.csv").write_text(CATALOGUE, encoding="utf-8")
    Library(index).load_catalogue(SCRATCH / "works.csv")


def build_host(folder):
    fields = {
        "stored_field": SandhiField(stored=True),
        "field": SandhiField(),
        "stored_analyzer": TEXT(analyzer=SanskritAnalyzer(), stored=True),
        "analyzer": TEXT(analyzer=SanskritAnalyzer()),
    }
    folder.mkdir()
    index = create_in(folder, Schema(id=NUMERIC(stored=True, unique=True), **fields))
    for numbers in (range(2), range(2, len(DOCUMENTS))):
        writer = index.writer()
        for number in numbers:
            writer.add_document(id=number, **dict.fromkeys(fields, DOCUMENTS[number]))
        writer.commit(merge=False)


def save_queries(target):
    parser = SandhiQueryParser("stored_field", Schema(stored_field=SandhiField(stored=True)))
    target.write_bytes(pickle.dumps({query: parser.parse(query) for query in QUERIES}, protocol=4))


def save_folder(folder, target):
    with zipfile.ZipFile(target, "x", zipfile.ZIP_LZMA) as packed:
        for path in sorted(folder.iterdir()):
            if not path.name.endswith("LOCK"):
                packed.write(path, path.name)


def save_json(body, documents, target):
    with lzma.open(target, "xt", encoding="utf-8") as file:
        json.dump({"body": body, "documents": documents}, file)


def save_cluster(url, target):
    client, name = OpenSearch(url), "released"
    build_library(f"{url}/{name}")
    (made,) = client.indices.get(index=name).values()
    settings = {key: made["settings"]["index"][key] for key in ("analysis", "refresh_interval")}
    hits = client.search(index=name, body={"size": 1_000})["hits"]["hits"]
    client.indices.delete(index=name)
    documents = {hit["_id"]: hit["_source"] for hit in hits}
    save_json({"settings": settings, "mappings": made["mappings"]}, documents, target)


def main(name, url):
    target = Path(__file__).with_name(name)
    target.mkdir()
    SCRATCH.mkdir()
    try:
        build_library(SCRATCH / "folder")
        save_folder(SCRATCH / "folder", target / "folder.zip")
        build_host(SCRATCH / "host")
        save_folder(SCRATCH / "host", target / "host.zip")
        save_queries(target / "queries.pickle")
        save_cluster(url, target / "cluster.json.xz")
        documents = {str(n): {"text": text, **document_fields(text)} for n, text in enumerate(DOCUMENTS)}
        save_json(index_body(), documents, target / "pipeline.json.xz")
    finally:
        shutil.rmtree(SCRATCH)


if __name__ == "__main__":
    main(*sys.argv[1:])
