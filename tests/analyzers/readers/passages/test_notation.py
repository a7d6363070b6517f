"""A reference is parsed into its siglum, numbers and pāda."""

import random

import pytest

from sandhi_index.analyzers.readers.passages.notation import parse_locus


@pytest.mark.parametrize(
    ("text", "siglum", "numbers", "last", "pada"),
    [
        ("12", "", (12,), 0, ""),
        ("12-13", "", (12,), 13, ""),
        ("103 1/2", "", (103,), 0, ""),
        ("Vv_2,1.7ab", "Vv", (2, 1, 7), 0, "ab"),
        ("Vv-78v_28", "Vv-78v", (28,), 0, ""),
        ("Vv 1.4-6", "Vv", (1, 4), 6, ""),
        ("IV. 131", "", (4, 131), 0, ""),
        ("1-2-3a", "", (1, 2, 3), 0, "a"),
        ("1.3क", "", (1, 3), 0, "क"),
        ("Ser. 98, IV,2, p. 211", "Ser. p", (211,), 0, ""),
        ("vanavargaḥ", "vanavargaḥ", (), 0, ""),
    ],
)
def test_the_parts_of_a_reference(text, siglum, numbers, last, pada):
    locus = parse_locus(text)
    assert (locus.text, locus.siglum, locus.numbers, locus.last, locus.pada) == (
        text,
        siglum,
        numbers,
        last,
        pada,
    )


def test_kinds_of_reference():
    loci = [parse_locus(text) for text in ("Vv_1.2", "12ab", "p. 7", "Chapter 3")]
    kinds = [(one.is_tagged, one.is_plain, one.is_page, one.names_a_part) for one in loci]
    assert kinds == [tuple(row == column for column in range(4)) for row in range(4)]


def test_any_text_is_parsed_and_keeps_its_text():
    rng = random.Random(0)
    for _ in range(5000):
        text = "".join(
            rng.choices(["1", "20", "9" * 12, "٣", *".,-_ *:/aIV", "p. ", "Vv"], k=rng.randint(1, 7))
        )
        assert parse_locus(text).text == text
