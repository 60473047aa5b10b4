"""A verdict, and the words beside it, say no more than was shown."""

from fractions import Fraction

import pytest

from yao.claims import reports

ONE, TWO = Fraction(1), Fraction(2)


@pytest.mark.parametrize(
    ("games", "ceiling", "proved", "stated", "verdict"),
    [
        (1000, 4, "3/2", 2, "holds"),
        (1000, 4, 3, 2, "inconclusive"),  # the proof is weaker than the statement
        (1000, 4, 3, "1/2", "fails"),
        (30, 1000, "3/2", 2, "inconclusive"),  # the sample could not have refuted it
        (29, 2, "3/2", 2, "inconclusive"),
        (30, 2, "3/2", 2, "holds"),
    ],
)
def test_the_verdict_on_a_mean(games, ceiling, proved, stated, verdict):
    check = reports.mean_check("", {ONE: games}, *map(Fraction, (ceiling, proved, stated)))
    assert (check.verdict, check.stated) == (verdict, f"<= {stated}")


@pytest.mark.parametrize(
    ("proved", "must_equal", "text"),
    [("4/3", False, "<= 1.33334"), ("4/3", True, "= ~1.33333"), ("5/4", True, "= 1.25")],
)
def test_only_an_attained_bound_is_an_equality(proved, must_equal, text):
    check = reports.mean_check("", {ONE: 40}, TWO, Fraction(proved), must_equal=must_equal)
    assert (check.stated, check.exact) == ("", text)


def test_violations_are_not_counted_as_certified():
    check = reports.every_game("", "", 3, 40)
    assert (check.sample, check.verdict) == ("true in 37 of 40 games", "fails")


def test_a_ratio_of_one_is_called_trivial():
    assert "trivial" in reports.ratio_summary(ONE, 8) and reports.notes_if_trivial(ONE)
    assert "ratio >= 1.666 " in reports.ratio_summary(Fraction(5, 3), 8)
    assert not reports.notes_if_trivial(Fraction(5, 3))


def test_an_interval_is_rounded_outwards():
    assert reports.interval_text(ONE, Fraction(2, 3), Fraction(4, 3)) == "1 [0.666, 1.34]"
