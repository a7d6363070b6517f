import pytest
from reader_samples import check_document, read


def named(header, fence="---"):
    document = read(f"{fence}\n{header}\n{fence}\nnadī vahati", "a.md")
    check_document(document)
    assert [passage.text for passage in document.passages] == ["nadī vahati"]
    return document.work, document.author


@pytest.mark.parametrize(
    ("header", "work", "author"),
    [
        ("title: >-\n  Vana\n  varṇana\nauthor:\n  - Deva\n  - Datta", "Vana varṇana", "Deva; Datta"),
        ("title: 'Deva''s Vana' # a draft\nauthor: {name: Deva}", "Deva's Vana", "Deva"),
        ('title: "\\u0935\\u0928\\0\\ud800"\nauthor: ~', "वन", ""),
        ("x: &name Vana\ntitle: *name\nseries:\n  author: Datta", "Vana", ""),
        ("title: 1.10\nauthor: no", "1.10", "no"),
        ("title: 2001-02-30", "2001-02-30", ""),
        ("title: !!python/name:os.getcwd Vana", "Vana", ""),
        ("title: Vana: a poem\nauthor: [Deva", "Vana: a poem", "[Deva"),
        ("title: Vana\nx: " + "[" * 2000, "Vana", ""),
    ],
    ids=range(9),
)
def test_yaml(header, work, author):
    assert named(header) == (work, author)


@pytest.mark.parametrize(
    ("header", "work", "author"),
    [
        ('"Main title" = "x"\nAuthor = [ "deva",]\ntitle = "Vana"', "Vana", "deva"),
        ('title = """\nVana\nvarṇana"""\n[series]\nauthor = "Datta"', "Vana varṇana", ""),
        ("title = 1.10\nauthor = true", "1.10", "true"),
        ("title = 2001-02-03T04:05:06Z # a date", "2001-02-03T04:05:06Z", ""),
        ('title = Vana\nauthor = [ "deva",]', "Vana", "deva"),
    ],
)
def test_toml(header, work, author):
    assert named(header, "+++") == (work, author)


def test_aliases_are_never_expanded():
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 40)]
    header = "\n".join(["a0: &a0 x", *levels, "title: Vana", "author: *a39"])
    assert named(header) == ("Vana", "")


def test_the_printed_edition():
    header = '+++\nEditor = ["Datta"]\n"Publication year" = ["1947"]\n+++\n'
    assert read(header + "nadī vahati", "a.md").edition == "ed. Datta, 1947"
    assert read("Title: Vana\nEdition: Kāśī 1901\n\nnadī vahati").edition == "Kāśī 1901"
