import pytest

from sandhi_index import QueryError
from sandhi_index.query.filters import check_filter
from sandhi_index.query.references import place_to_open, typed_reference


@pytest.mark.parametrize(
    ("typed", "included", "excluded"),
    [
        (
            "2.47",
            ["2.47", "BhG_02.047", "2,47ab", "II.47", "२.४७", "Ram1_2.47", "2.47.3", "after 2.47", "2.46-48"],
            ["2.4", "2.470", "12.47", "1.2.47", "2", "2.48-49", "", "Prologue"],
        ),
        ("2.*", ["2.1", "Manu_2.249", "2,3.4", "2"], ["20.1", "12.1", "1.2", "line 2", "p. 2"]),
        ("3, 56", ["3.56", "3, 56"], ["3.1"]),
        ("1.5", ["Vv_1.4–1.5", "Vv_1.5, no. 3", "Chapter 1.5, Vaidya 116–118"], ["1, p. 5", "Vv_1.1–1.4"]),
        ("3 56", ["3.56", "3 56 02", "3{56}.1"], ["3, 56"]),
        ("8.*82", ["8.*82"], ["8.*83"]),
        ("2477-2", ["2477-2"], ["2478"]),
        ("2", ["2", "2.1"], ["20", "1.2"]),
        ("2.1-10", ["2.1", "2.10", "2.10.4"], ["2.11", "3.1", "1.5"]),
        ("[1.9 TO 2.3]", ["1.9", "1.47", "2.3"], ["1.8", "2.4"]),
        ("*.1", ["1.1", "BhG_18.001"], ["1.11", "1"]),
        ("2.4*", ["2.4", "2.47"], ["2.5", "12.4"]),
        ("1.85cd", ["u1.85cd", "1.85", "1.85c"], ["u1.85ab", "1.86cd"]),
        ("Manu 3.56", ["Manu_3.56"], ["Yajn_3.56"]),
        ("p. 11", ["p. 11"], ["11"]),
        ("2.47", ["after BhG_2.47, p. 11", "2.47 (=1|50)"], ["p. 2.47"]),
        ("prologue", ["Prologue", "Prologue 2"], ["Epilogue", ""]),
        ("*", ["1", "2.3"], [""]),
    ],
)
def test_a_reference_is_compared_by_its_numbers(typed, included, excluded):
    place = typed_reference(typed)
    assert [ref for ref in included + excluded if place.includes(ref)] == included


@pytest.mark.parametrize("typed", ["", "...", "2.10-2.1", "*x*"])
def test_what_names_no_place_is_refused(typed):
    with pytest.raises(QueryError, match="as a reference"):
        check_filter("ref", typed)


def test_a_dash_parts_the_levels_where_no_range_can_be_meant():
    assert place_to_open("3-56", lambda place: typed_reference(place).includes("Manu_3.1")) == "3.56"
    assert place_to_open("3-56", lambda place: typed_reference(place).includes("3")) == "3-56"
    assert place_to_open("3.5-9", lambda place: True) == "3.5-9"
    assert typed_reference("1-2-3").first == (1, 2, 3)
