"""Counts, ranks, slopes, the other functions of s, and points that are balls or fractions."""

from decimal import Decimal
from fractions import Fraction

import pytest

import lmaass


def test_zeros_by_count_and_by_rank(f, true_zeros):
    first = lmaass.scan(f, count=3)
    assert (len(first.zeros), first.zeros_up_to, first.slopes) == (3, 3, None)
    assert true_zeros[2].upper < first.to < true_zeros[3].lower
    later = lmaass.scan(f, first_zero=3, count=2)
    assert (later.first_index, later.zeros_up_to, later.start) == (3, 4, Decimal(13))
    assert all(true in zero for true, zero in zip(true_zeros[2:4], later.zeros, strict=True))
    assert len(lmaass.scan(f, start=-10, count=4).zeros) == 4


def test_a_slope_is_the_derivative_at_the_zero(f):
    found = lmaass.scan(f, count=2, slopes=True)
    zero, slope = found.zeros[1], found.slopes[1]
    assert lmaass.Z(f, zero, 1, digits=12).overlaps(slope)
    assert lmaass.Z_at(f, found.zeros, 1, digits=12)[1].overlaps(slope)
    size = abs(complex(lmaass.L(f, (0.5, zero), 1, digits=12)))
    assert size == pytest.approx(abs(float(slope)), abs=1e-11)
    with pytest.raises(lmaass.InputError, match="cannot be told from 0"):
        lmaass.L(f, (0.5, zero), log_derivative=True)


def test_fractions_and_wide_balls(f):
    third = lmaass.L(f, Fraction(1, 3))
    assert third.overlaps(lmaass.L(f, "1/3+0i"))
    ball = lmaass.Ball("0.3333", "0.0001")
    with pytest.warns(lmaass.IncompleteWarning):
        wide = lmaass.L(f, ball)
    assert third.real in wide.real
    assert wide.real.rad < Decimal("0.01")
    assert lmaass.Z(f, "5/2", 2).overlaps(lmaass.Z_values(f, 2, 3, 0.5, 2)[1])


def test_the_completed_function_has_significant_digits(f):
    value = lmaass.L(f, "0.5+1000i", completed=True, digits=10).real
    assert 0 < value.rad < abs(value.mid) / 10**10 < Decimal("1e-680")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: lmaass.scan(f, 50, count=3), "not both"),
        (lambda f: lmaass.scan(f, start=5, first_zero=3), "not both"),
        (lambda f: lmaass.scan(f, count=0), "at least 1"),
        (lambda f: lmaass.scan(f, first_zero=10**15), "past the limit"),
        (lambda f: lmaass.L(f, 2, 1, completed=True), "only one of"),
        (lambda f: lmaass.Z(f, lmaass.Ball(1, 1)), "radius"),
        (lambda f: lmaass.Z(f, lmaass.Ball(1, "inf")), "unbounded"),
    ],
)
def test_bad_requests_name_their_cause(f, call, words):
    with pytest.raises(lmaass.InputError, match=words):
        call(f)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("0.5+1e2/4i", "0.5+25i"), ("0.5+1_000/40i", "0.5+25i"), ("4/2e1", "0.2")],
)
def test_a_fraction_in_a_point_is_read_whole(f, typed, meant):
    assert lmaass.L(f, typed, digits=6).overlaps(lmaass.L(f, meant, digits=6))
