import json
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import lmaass


@pytest.mark.parametrize("digits", [3, 15, 30])
def test_zeros_are_true_and_have_their_digits(f, true_zeros, digits):
    z = lmaass.scan(f, 40, digits=digits)
    assert (z.complete, z.trust, z.central_order, z.first_index) == (True, "certified", 0, 1)
    for zero, true in zip(z.zeros, true_zeros, strict=True):
        assert true in zero
        assert zero.rad <= Decimal(1).scaleb(-digits)


def test_windows_and_the_centre(f, true_zeros):
    z = lmaass.scan(f, to="3e1", start=Fraction(11, 2))
    assert (z.first_index, z.central_order, z.start, z.to) == (2, None, 5.5, 30)
    assert true_zeros[1] in z.zeros[0]
    odd = lmaass.scan(lmaass.form(), 1, -1)
    assert (odd.central_order, len(odd.zeros), 0 in odd.zeros[0]) == (1, 1, True)


def test_threads_do_not_change_a_bit(f):
    assert lmaass.scan(f, 1000, threads=1) == lmaass.scan(f, 1000, threads=3, max_memory="1G")


@pytest.mark.parametrize("digits", [15, 30])
def test_results_survive_a_pickle(f, digits):
    z, grid = lmaass.scan(f, 40, digits=digits), lmaass.Z_values(f, 0, 2, 1, digits=digits)
    values = lmaass.coefficients(f, 5, digits=digits)
    for result in z, z.zeros[::-2], z.zeros[:0], z.zeros[0], grid, values, values[1]:
        assert pickle.loads(pickle.dumps(result)) == result
    restored = pickle.loads(pickle.dumps(grid))
    assert (restored.t, restored.trust, restored.complete) == (grid.t, "certified", True)


def test_l_agrees_with_its_dirichlet_series(f):
    a = lmaass.coefficients(f, 100, digits=30)
    assert (a[0], len(a), a.trust, a.complete) == (1, 100, "certified", True)
    with mpmath.workdps(40):
        s = mpmath.mpc(15, 2)
        for order in 0, 1:
            terms = (
                mpmath.convert(a_n) * (-mpmath.ln(n)) ** order / n**s for n, a_n in enumerate(a, 1)
            )
            assert abs(lmaass.L(f, s, order, digits=25).to_mpmath() - sum(terms)) < 1e-24


def test_every_spelling_of_s_gives_what_the_command_does(f, cli):
    record = json.loads(cli("eval", "--r", "13.78", "--s", "0.1+20i", "--format", "json"))
    value = record["values"][0]["value"]
    printed = lmaass.ComplexBall(lmaass.Ball(**value["re"]), lmaass.Ball(**value["im"]))
    points = [
        "0.1+20i",
        "1/10+20i",
        "(0.1 + 20j)",
        0.1 + 20j,
        np.complex64(0.1 + 20j),
        mpmath.mpc(0.1, 20),
    ]
    values = lmaass.L_values(f, iter(points))
    assert set(values) == {values[0]}
    assert values[0].overlaps(printed)
    assert len(set(lmaass.L_values(f, ["1/2", 0.5, Fraction(1, 2), Decimal("0.5")]))) == 1
    assert len(lmaass.L_values(f, [])) == 0


def test_z_has_the_size_of_l_and_changes_sign_at_a_zero(f, true_zeros):
    grid = lmaass.Z_values(f, -0.1, 0.2, 0.1)
    assert grid.t == tuple(map(Decimal, ["-0.1", "0", "0.1", "0.2"]))
    assert grid[1].overlaps(lmaass.L(f, 0.5).real)
    assert grid[3].overlaps(lmaass.Z(f, 0.2, digits=30))
    assert abs(float(grid[3])) == pytest.approx(abs(complex(lmaass.L(f, 0.5 + 0.2j))), abs=1e-14)
    zero = lmaass.Ball(true_zeros[0].mid, "1e-20")
    before, after = (lmaass.Z(f, t, digits=25) for t in (zero.lower, zero.upper))
    assert after.upper < 0 < before.lower


@pytest.mark.parametrize(("r", "x"), [("13.78", "9"), ("0", "0.001"), ("100", "150.1")])
@pytest.mark.parametrize("digits", [15, 100])
def test_bessel_k_holds_the_value_of_mpmath(r, x, digits):
    with mpmath.workdps(digits + 60):
        order, point = mpmath.mpc(0, r), mpmath.mpf(x)
        value = mpmath.besselk(order, point).real
        slope = -mpmath.besselk(order + 1, point).real
        for expected, keywords in [
            (value, {}),
            (slope, {"derivative": True}),
            (value * mpmath.exp(mpmath.pi * order.imag / 2), {"scaled": True}),
        ]:
            ball = lmaass.bessel_k(r, x, digits=digits, **keywords)
            assert expected in ball
            assert mpmath.mpf(str(ball.rad)) < abs(expected) / mpmath.mpf(10) ** digits


def test_bessel_k_keeps_values_far_below_a_float():
    ball = lmaass.bessel_k(1, 1e8)
    with mpmath.workdps(40):
        assert mpmath.nstr(mpmath.besselk(1j, 1e8).real, 40) in ball
    assert 0 < ball.lower < Decimal("1e-43000000")
    assert 0 in lmaass.bessel_k(1, 1e12)
