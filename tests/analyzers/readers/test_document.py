import random

import pytest
from reader_samples import FIRST, SAMPLES, read, sentences, tei

from sandhi_index.analyzers.readers.interface import WARNING


def warnings(text, name="a.txt"):
    return " ".join(note for note in read(text, name).notes if note.startswith(WARNING))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sound_file_has_no_warning(name):
    assert not warnings(SAMPLES[name], name)


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("a.xml", tei("<p>{kept}</p><note>{lost}</note>")),
        ("a.xml", tei("<p>{kept}</p>", after="<back><p>{lost}</p></back>")),
        ("a.html", "<p>{kept}</p><aside>{lost}</aside>"),
        ("a.html", "<main>{kept}</main><div>{lost}</div>"),
        ("a.md", "{kept}\n\n+++({lost})+++"),
        ("a.wiki", "{kept}\n\n{{{{footnote|{lost}}}}}"),
    ],
    ids=range(6),
)
def test_most_of_the_sanskrit_was_left_out(name, frame):
    text = frame.format(kept="\n".join(sentences(20)), lost="\n".join(sentences(80)))
    assert "most of its Sanskrit" in warnings(text, name)


def test_a_translation_and_an_apparatus_are_no_loss():
    assert not warnings(FIRST + "\n\nThe elephant goes slowly to the forest of Rāma, by the river." * 200)
    readings = "".join(f"<rdg>{line}</rdg>" for line in sentences(80))
    assert not warnings(tei(f"<p><app><lem>{FIRST}</lem>{readings}</app></p>"), "a.xml")


@pytest.mark.parametrize("markup", ["\\pada{%s}", "[[x]] {{pada|%s}}", "%s Case=Nom"])
def test_markup_was_read_as_text(markup):
    text = tei("".join(f"<p>{markup % line}</p>" for line in sentences(10)))
    assert "markup such as" in warnings(text, "a.xml")


@pytest.mark.parametrize("count", [4, 400])
def test_all_was_read_twice(count):
    lines = sentences(count)
    assert "twice" in warnings("\n\n".join(lines * 2))
    assert not warnings("\n\n".join(lines + lines[: count // 4]))


def test_a_refrain_is_no_copy():
    assert not warnings("\n\n".join(f"{line}\n{FIRST}" for line in sentences(40)))


def test_given_references_that_jump_about():
    rng = random.Random(1)
    body = "".join(f"<p n='{rng.randint(1, 20)}.{rng.randint(5, 90)}'>{line}</p>" for line in sentences(30))
    assert "jump about" in warnings(tei(body), "a.xml")


@pytest.mark.parametrize(
    ("name", "line"),
    [("a.rst", "%s"), ("a.dat", "- text: %s"), ("a", "text = '%s'"), ("a.txt", ".verse %s")],
)
def test_an_unknown_format_is_not_taken_for_plain_text_in_silence(name, line):
    assert "read as plain text" in warnings("\n".join(line % text for text in sentences(6)), name)
