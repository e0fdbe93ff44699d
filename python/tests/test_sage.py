"""The first tests use stand-ins where Sage is absent. The rest need Sage itself."""

import pytest

import lmaass


@pytest.mark.parametrize("bits", [20, 53, 200])
def test_real_ball_fields_hold_the_true_zero(f, true_zeros, sage, bits):
    field, fine = sage.RealBallField(bits), sage.RealBallField(400)
    for zero, true in zip(lmaass.scan(f, 40).zeros, true_zeros, strict=True):
        for ball in field(zero), sage.ComplexBallField(bits)(zero).real():
            assert fine(true) in ball
            assert ball in fine(f"[{true.mid} +/- {max(1e-14, 2.0 ** (8 - bits))}]")


def test_complex_ball_fields_hold_the_true_value(f, sage):
    value, true = (lmaass.L(f, "0.75+20i", digits=digits) for digits in (30, 60))
    fine = sage.RealBallField(400)
    for field, width in (sage.CBF, "1e-14"), (sage.ComplexBallField(200), "1e-29"):
        for ball, part in (field(value).real(), true.real), (field(value).imag(), true.imag):
            assert fine(part) in ball
            assert ball in fine(f"[{part.mid} +/- {width}]")


@pytest.fixture
def rings(sage):
    return pytest.importorskip("sage.all__sagemath_flint", reason="Sage is not installed")


def test_intervals_hold_the_true_value_and_floats_are_near(f, true_zeros, rings):
    from sage.rings.complex_mpfr import ComplexField
    from sage.rings.real_mpfr import RealField

    zero, value = lmaass.scan(f, 3).zeros[0], lmaass.L(f, "2+i")
    true = lmaass.L(f, "2+i", digits=40)
    for bits in 53, 200:
        reals, complexes = rings.RealIntervalField(bits), rings.ComplexIntervalField(bits)
        assert rings.RealIntervalField(400)(true_zeros[0]) in reals(zero)
        assert rings.RealIntervalField(400)(true_zeros[0]) in complexes(zero).real()
        assert rings.RealIntervalField(400)(true.imag) in complexes(value).imag()
        assert reals(zero).absolute_diameter() < 2e-15
    assert RealField(200)(true.real) in true.real
    assert ComplexField(200)(true) in true
    assert not rings.RBF(lmaass.Ball(0, "inf")).is_finite()
    assert rings.RBF(lmaass.Ball(-1)).is_exact()
    with pytest.raises(TypeError):
        rings.RBF(value)


def test_numbers_of_sage_go_in(f, rings):
    from sage.rings.complex_mpfr import ComplexField
    from sage.rings.real_mpfr import RealField, create_RealNumber

    for r in create_RealNumber("13.78"), RealField()("13.78"), rings.QQ("689/50"):
        assert lmaass.form(r=r, level=rings.ZZ(1)) == f
    expected = lmaass.L(f, "0.5+14i")
    assert lmaass.L(f, rings.QQ("1/2") + 14 * rings.I) == expected
    assert lmaass.L(f, ComplexField()("0.5", 14)) == expected
    assert lmaass.scan(f, rings.ZZ(6)).zeros[rings.ZZ(1)] == lmaass.scan(f, 6).zeros[1]
    assert f.root_number == rings.ZZ(1)
    for ball in rings.RBF(1) / 3, rings.RIF(1, 2):
        with pytest.raises((TypeError, lmaass.InputError)):
            lmaass.Z(f, ball)
