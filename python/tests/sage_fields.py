"""Sage's ball fields if they are installed, and otherwise stand-ins that convert as they do."""

import re
from fractions import Fraction
from types import SimpleNamespace


class RealBall:
    def __init__(self, mid, rad):
        self.mid, self.rad = mid, rad

    def __contains__(self, other):
        return abs(self.mid - other.mid) + other.rad <= self.rad


class RealBallField:
    """Calls `_arb_` where there is one, and reads Arb's notation."""

    def __init__(self, bits=53):
        self.bits = bits

    def __call__(self, value):
        if hasattr(value, "_arb_"):
            return value._arb_(self)
        parts = re.fullmatch(r"\[(\S+) \+/- (\S+)\]", value)
        mid, rad = map(Fraction, parts.groups() if parts else (value, 0))
        return RealBall(mid, rad + abs(mid) / 2**self.bits)


class ComplexBallField:
    """Calls `_acb_` where there is one, and otherwise takes each part to the real field."""

    def __init__(self, bits=53):
        self.bits = bits

    def base_ring(self):
        return RealBallField(self.bits)

    def __call__(self, *parts):
        if hasattr(parts[0], "_acb_"):
            return parts[0]._acb_(self)
        real, imag = (*parts, "0")[:2]
        real, imag = (x if isinstance(x, RealBall) else self.base_ring()(x) for x in (real, imag))
        return SimpleNamespace(real=lambda: real, imag=lambda: imag)


def load():
    try:
        import sage.all__sagemath_flint  # noqa: F401
    except ImportError:
        real, complex_ = RealBallField, ComplexBallField
    else:
        from sage.rings.complex_arb import ComplexBallField as complex_
        from sage.rings.real_arb import RealBallField as real
    return SimpleNamespace(
        RealBallField=real, ComplexBallField=complex_, RBF=real(), CBF=complex_()
    )
