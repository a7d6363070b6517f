import pytest

from sandhi_index.query.dates import EARLIEST, LATEST, Years, years_of


@pytest.mark.parametrize(
    ("typed", "first", "last"),
    [
        ("400", 400, 400),
        ("400.0", 400, 400),
        ("४००", 400, 400),
        ("1,200", 1200, 1200),
        ("-200", -200, -200),
        ("−200", -200, -200),
        ("200 BCE", -200, -200),
        ("200 B.C.", -200, -200),
        ("200BC", -200, -200),
        ("A.D. 400", 400, 400),
        ("c. 400 CE?", 400, 400),
        ("c.400", 400, 400),
        ("~400", 400, 400),
        ("fl. ca. 1000", 1000, 1000),
        ("c. 700–750", 700, 750),
        ("700 - 750", 700, 750),
        ("c. 700 to c. 750", 700, 750),
        ("between 700 and 750", 700, 750),
        ("1150-75", 1150, 1175),
        ("1150/51", 1150, 1151),
        ("-200-400", -200, 400),
        ("-400--200", -400, -200),
        ("-400 – -200", -400, -200),
        ("400-200 BCE", -400, -200),
        ("c. 200 BCE–200 CE", -200, 200),
        ("100 BC - AD 50", -100, 50),
        ("100 BCE-400", -100, 400),
        ("2nd c. BCE", -200, -101),
        ("2nd century B.C.E.", -200, -101),
        ("8th c.", 701, 800),
        ("8th-century", 701, 800),
        ("c. 8th cent. AD", 701, 800),
        ("Eighth century", 701, 800),
        ("third century BC", -300, -201),
        ("8 c. CE", 701, 800),
        ("1st c. CE", 1, 100),
        ("7th-8th c.", 601, 800),
        ("7-8th centuries", 601, 800),
        ("7th/8th c. CE", 601, 800),
        ("4th–2nd c. BCE", -400, -101),
        ("2nd c. BCE – 2nd c. CE", -200, 200),
        ("1st c. BCE-1st c. CE", -100, 100),
        ("early 8th c.", 701, 733),
        ("mid-8th century", 734, 766),
        ("late 2nd c. BCE", -134, -101),
        ("second half of the 10th century", 951, 1000),
        ("late 10th - early 11th c.", 967, 1033),
        ("2nd millennium BCE", -2000, -1001),
        ("before 400", EARLIEST, 399),
        ("after 10th c.", 1001, LATEST),
        ("<=400", EARLIEST, 400),
        ("[-200 TO 400]", -200, 400),
        ("[-400 TO -200]", -400, -200),
        ("[2nd c. BCE TO 400]", -200, 400),
        ("[* TO 400]", EARLIEST, 400),
        ("[TO -400]", EARLIEST, -400),
        ("[400 TO *]", 400, LATEST),
        ("[400 TO]", 400, LATEST),
    ],
)
def test_a_date_is_read_as_people_type_it(typed, first, last):
    assert years_of(typed) == Years(first, last)


@pytest.mark.parametrize(
    "typed",
    [
        *("1000 to 200", "1000-200", "500-50", "350 to 75"),
        *("", "soon", "Gupta period", "750-700", "400-200", "[400 TO -200]", "200-400 BCE", "500 BCE-200"),
        *("0th c.", "12345", "45123", "3000", "Jan-00", "2024-05-01", "1/2/2003", "400 AH", "400 500", "7.5"),
        "c. " * 500,
    ],
)
def test_what_is_no_date_is_not_guessed_at(typed):
    assert years_of(typed) is None


@pytest.mark.parametrize(
    ("typed", "century"),
    [
        ("400", "4th c. CE"),
        ("401", "5th c. CE"),
        ("-200", "2nd c. BCE"),
        ("c. 700-750", "8th c. CE"),
        ("700-800", "8th c. CE"),
        ("11th c.", "11th c. CE"),
        ("2010", "21st c. CE"),
        ("200 BCE-200 CE", "1st c. CE"),
        ("before 500", "5th c. CE"),
    ],
)
def test_a_range_counts_in_the_century_of_its_middle(typed, century):
    assert years_of(typed).century == century
    assert years_of(century).century == century


@pytest.mark.parametrize(
    "text", ["400", "700–750", "400–200 BCE", "200 BCE–200 CE", "up to 399", "since 401"]
)
def test_years_print_as_they_are_read(text):
    assert str(years_of(text)) == text
