import pytest

from sandhi_index.query.advice import text_and_filters


@pytest.mark.parametrize(
    ("query", "text", "filters"),
    [
        ("yadā yadā hi (gītā 4.7) rāma: uvāca", "yadā yadā hi (gītā 4.7) rāma: uvāca", ""),
        ('"yadā yadā hi" work:gītā', "yadā yadā hi", "work:gītā"),
        ("yadā yadā hi AND NOT work:gītā", "yadā yadā hi", "NOT work:gītā"),
        ('(work:"mahā bhārata" OR tag:mine) yadā hi', "yadā hi", '(work:"mahā bhārata" OR tag:mine)'),
        ("loose:yada loose:hi date:[-200 TO 400]", "yada hi", "date:[-200 TO 400]"),
    ],
)
def test_filters_are_told_from_the_text(query, text, filters):
    assert text_and_filters(query) == (text, filters)
