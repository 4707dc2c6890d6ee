import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdr.phonetics.numbers import digits_of, number_readings


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("0", "zero"),
        ("19", "nineteen"),
        ("42", "forty two"),
        ("100", "one hundred, a hundred"),
        ("007", "oh oh seven, zero zero seven"),
        ("737", "seven hundred thirty seven, seven hundred and thirty seven, seven thirty seven, "
                "seven three seven"),
        ("1500", "fifteen hundred, one thousand five hundred, a thousand five hundred"),
        ("2005", "two thousand five, two thousand and five, twenty oh five"),
        ("2020", "twenty twenty, two thousand twenty, two thousand and twenty"),
        ("3500000", "three million five hundred thousand"),
        ("12th", "twelfth"),
        ("29th", "twenty ninth"),
        ("30th", "thirtieth"),
        ("21st", "twenty first"),
        ("60's", "sixties"),
        ("2000s", "two thousands"),
    ],
)  # fmt: skip
def test_readings(token, expected):
    assert ", ".join(map(" ".join, number_readings(token))) == expected


def test_a_decade_is_first_read_as_a_year():
    assert number_readings("1990s")[0] == ("nineteen", "nineties")


@pytest.mark.parametrize("token", ["", "covid", "q3", "5g", "2th", "11st", "²", "٣", "9" * 5000])
def test_other_tokens_have_no_readings(token):
    assert number_readings(token) == []


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("nineteen", "19"),
        ("twenty one", "21"),
        ("twenty twenty one", "2021"),
        ("twenty one hundred", "2100"),
        ("a hundred and five", "105"),
        ("four oh one", "401"),
        ("twenty ninth", "29th"),
        ("nineteen nineties", "1990s"),
        ("", None),
        ("a", None),
        ("oh", None),
        ("and", None),
        ("one two", None),
        ("twenty and one", None),
        ("first twenty", None),
        ("thousand million", None),
        ("covid nineteen", None),
    ],
)
def test_digits_of(words, expected):
    assert digits_of(words.split()) == expected


def test_every_reading_of_a_small_number_leads_back_to_it():
    for token in map(str, range(10_100)):
        assert {digits_of(words) for words in number_readings(token)} == {token}


@given(st.from_regex(r"[1-9][0-9]{0,23}(st|nd|rd|th|s)?", fullmatch=True))
def test_digits_of_inverts_the_readings(token):
    assert all(digits_of(words) == token for words in number_readings(token))
