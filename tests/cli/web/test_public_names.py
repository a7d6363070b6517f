from sandhi_index.cli.web.public_names import short_names


def test_a_name_has_only_the_folders_that_tell_it_apart():
    sources = [
        "/home/me/a/gita.txt",
        "/home/me/b/gita.txt",
        "/home/me/b/veda.zip/rv.xml",
        r"C:\Users\me\x.txt",
    ]
    assert list(map(short_names(sources).get, sources)) == ["a/gita.txt", "b/gita.txt", "rv.xml", "x.txt"]


def test_no_two_files_get_one_name():
    sources = ["/a/x", "/b/a/x", "/c/d\\x", "/c/d/x", "/\udce9", "/\udce8", "/%DCE9"]
    names = short_names(sources)
    assert len({name.encode() for name in names.values()}) == len(sources)
