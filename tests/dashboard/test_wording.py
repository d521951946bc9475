import pytest

from waitfront.words import number, percent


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
