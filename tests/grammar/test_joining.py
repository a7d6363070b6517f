import pytest

from sandhi_index import Form, Joined, QueryError, forms, join


def test_join_takes_any_script_and_gives_iast():
    expected = [Joined("rāmo'pi", ("8.2.66", "6.1.113", "6.1.87", "6.1.109"))]
    assert join("rāmaḥ", "api") == join("रामः", "अपि") == join("rAmaH api") == expected


def test_the_usual_outcome_comes_first():
    assert join("dadhi", "atra")[0].text == "dadhyatra"
    assert join("te", "api")[0].text == "te'pi"
    assert join("rāmaḥ", "uvāca")[0].text == "rāma uvāca"
    assert join("vane", "āste")[0].text == "vana āste"
    assert join("tau", "ubhau")[0].text == "tāvubhau"
    assert join("tat", "śrutvā")[0].text == "tacchrutvā"
    assert join("tat", "mama")[0].text == "tanmama"


def test_a_form_names_its_neighbours():
    found = forms("agniḥ")
    assert found[0] == Form("agniḥ", ())
    assert Form("agnī", ("8.2.66", "8.3.14", "6.3.111"), after="r") in found
    assert Form("'gniḥ", ("6.1.109",), before="e or o") in found
    assert Form("agnir", ("8.2.66",), after="a vowel or a voiced consonant but r") in found


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: join("rāmaḥ"), "two words"),
        (lambda: join("rāmaḥ", "api", rules="some"), "all or paper"),
        (lambda: join("rām*", "api"), "wildcards"),
        (lambda: join(*["harī"] * 2, *["iha", "harī", "atra"] * 12), "fewer"),
        (lambda: forms("tat tvam"), "one word"),
    ],
)
def test_bad_input_says_why(call, message):
    with pytest.raises(QueryError, match=message):
        call()
