import pytest

from waitfront.core.words import chance, in_full, number, percent


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (0.2399, "24.0%"), (0.0002, "0.02%"), (0.99999, "over 99.9%"), (1, "100.0%")],
)
def test_a_share_is_never_rounded_to_a_false_certainty(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("value", "text"), [(0.3812, "0.38"), (1.09, "1.09"), (0.00412, "0.0041"), (1999.9, "2,000")]
)
def test_numbers_keep_their_leading_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (percent, 3.8e-69, "under 0.01%"),
        (percent, -3.6e-15, "0%"),
        (chance, 1 / 3e6, "1 in 3 million"),
        (chance, 1 / 25_040, "1 in 25,000"),
        (chance, 1e-40, "under 1 in a trillion"),
        (chance, 0.25, "25.0%"),
        (number, -3.6e-15, "0"),
        (number, 1.8e-10, "under 0.000001"),
        (number, 5.2e-5, "0.000052"),
        (number, 9.999e11, "1 trillion"),
        (number, 1e300, "over 1,000 trillion"),
        (in_full, 2e8, "200,000,000"),
        (in_full, 1e-7, "0.0000001"),
    ],
)
def test_no_number_has_an_exponent(write, value, text):
    assert write(value) == text
