import decimal
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import lmaass
from lmaass import Ball, ComplexBall


def test_membership_is_exact_whatever_the_decimal_context():
    with decimal.localcontext(decimal.Context(prec=3, traps=[decimal.FloatOperation])):
        ball, tiny = Ball("0.1", "1e-50"), Fraction(1, 10**50)
        assert (ball.lower, ball.upper) == (Fraction(1, 10) - tiny, Fraction(1, 10) + tiny)
        assert Fraction(1, 10) + tiny in ball
        assert Fraction(1, 10) + tiny + tiny**2 not in ball
        assert "0.1" in ball
        assert 0.1 not in ball
        assert mpmath.mpf(0.1) not in ball
        assert 0.1 in Ball("0.1", "1e-17")
        assert float("nan") not in ball
        assert Ball(0.1, 0.3).upper == Fraction(0.1) + Fraction(0.3)
        assert Ball(Fraction(12345, 1024)).mid == Decimal("12.0556640625")


def test_balls_nest_and_overlap():
    assert Ball(1, 1) in Ball(0, 2)
    assert Ball(1, "1.1") not in Ball(0, 2)
    assert Ball(0, 1).overlaps(Ball(2, 1))
    assert not Ball(0, 1).overlaps(Ball("2.1", 1))
    box = ComplexBall(Ball(1, 1), Ball(0, 1))
    assert all(x in box for x in (2 + 1j, "2-i", Ball(1, 1), box, 0))
    assert not any(x in box for x in (2 + 1.5j, -1, Ball(1, 2)))
    assert 10**400 in Ball(0, "inf")


def test_only_an_exact_ball_equals_a_number():
    assert len({Ball(1), 1, ComplexBall(Ball("1.0"), Ball(0))}) == 1
    assert len({ComplexBall(Ball(1), Ball(2)), 1 + 2j}) == 1
    assert Ball(1, "1e-99") != 1
    assert Ball(1) != float("nan")
    assert Ball(1) != "1"


def test_text_keeps_every_digit(f):
    value = lmaass.L(f, 2 - 1j, digits=60)
    for ball in value, value.real, Ball(0, "inf"):
        assert eval(repr(ball)) == ball
    assert len(value.real.mid.as_tuple().digits) > 60
    assert complex(value) == complex(float(value.real.mid), float(value.imag.mid))
    assert f"{Ball('2.567', '1e-3')} {Ball('2.567', '1e-3'):.1f}" == "[2.567 +/- 0.001] 2.6"
    assert f"{ComplexBall(Ball(1), Ball(-2)):.1f}" == "1.0 - 2.0j"


@pytest.mark.parametrize("digits", [4, 15, 30])
def test_numpy_radii_cover_the_rounding_and_little_more(f, true_zeros, digits):
    zeros = lmaass.scan(f, 40, digits=digits).zeros
    for (mid, rad), true in zip(zeros.to_numpy().tolist(), true_zeros, strict=True):
        assert true in Ball(mid, rad)
        assert rad <= np.spacing(mid) / 2 + 10.0**-digits
    assert np.array_equal(np.asarray(zeros), zeros.to_numpy()["mid"])
    assert np.asarray(zeros, dtype=np.float32).dtype == np.float32


def test_numpy_discs_hold_complex_values(f):
    points = [0.5 + 1j, 2 - 3j]
    values, finer = (lmaass.L_values(f, points, digits=digits) for digits in (20, 40))
    for (mid, rad), true in zip(values.to_numpy().tolist(), finer, strict=True):
        re, im = Fraction(true.real.mid), Fraction(true.imag.mid)
        assert (re - Fraction(mid.real)) ** 2 + (im - Fraction(mid.imag)) ** 2 < Fraction(rad) ** 2
        assert rad < 1e-15
    assert np.asarray(values[::-1]).tolist() == [complex(value) for value in reversed(values)]


@pytest.mark.parametrize(
    "part", [slice(2, 5), slice(None, None, -3), slice(-99, -99, -1), slice(3, None, 10**30)]
)
def test_slices_act_as_those_of_a_list(f, part):
    zeros = lmaass.scan(f, 40).zeros
    assert list(zeros[part]) == list(zeros)[part]
    assert np.array_equal(zeros[part].to_numpy(), zeros.to_numpy()[part])
    with pytest.raises(IndexError):
        zeros[part][len(zeros)]


@pytest.mark.parametrize("digits", [15, 450])
def test_mpmath_keeps_the_digits_and_its_intervals_hold_the_ball(digits):
    ball = lmaass.bessel_k(3, 2, digits=digits)
    assert ball.to_mpmath() in ball
    assert mpmath.mpf(ball) == float(ball)
    low, high = (
        Fraction(*map(int, mpmath.libmp.to_rational(end))) for end in mpmath.iv.mpf(ball)._mpi_
    )
    assert low <= ball.lower < ball.upper <= high
    assert high - low < Fraction(ball.rad) * Fraction(201, 100)


def test_mpmath_takes_complex_and_unbounded_balls(f):
    value = lmaass.L(f, 2 + 1j, digits=40)
    assert value.to_mpmath() in value
    assert value.to_mpmath() in mpmath.iv.mpc(value.real, value.imag)
    assert mpmath.iv.mpf(Ball(0, "inf")) == mpmath.iv.mpf(["-inf", "inf"])
