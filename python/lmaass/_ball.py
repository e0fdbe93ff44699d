"""Real enclosures."""

import math
import numbers
from decimal import Decimal
from typing import Any

from . import _core
from ._errors import InputError
from ._numbers import EXACT, Real, exact, to_decimal


def _exact_decimal(name: str, value: Real) -> Decimal:
    return to_decimal(name, value if isinstance(value, str) else exact(value, name))


def _bits(number: Decimal) -> int:
    """Enough to keep every digit."""
    return 4 * len(number.as_tuple().digits) + 53


def _raw_mpf(number: Decimal, *, up: bool) -> Any:
    """Rounded by MPFR, since mpmath does not direct the rounding of long decimals."""
    from mpmath import libmp

    binary = _core.to_binary(str(number), _bits(number), up) if number.is_finite() else None
    if binary is None:
        return libmp.finf if up else libmp.fninf
    return libmp.from_man_exp(int(binary[0], 16), binary[1])


class Ball:
    """The real numbers within `rad` of `mid`. In a result, the true value is one of them.

    `float(ball)` and `format(ball, ".6f")` give the midpoint. `x in ball` is decided exactly, for
    a number or a ball. Sage's `RBF(ball)` and `RIF(ball)`, and mpmath's `iv.mpf(ball)`, contain
    it. Use those for arithmetic.
    """

    __slots__ = ("_mid", "_rad")

    def __init__(self, mid: Real, rad: Real = 0) -> None:
        """A float is taken for all its bits, so a row of `Balls.to_numpy` stays true."""
        self._mid = _exact_decimal("mid", mid)
        unbounded = isinstance(rad, str | float | Decimal) and str(rad) in ("inf", "Infinity")
        self._rad = Decimal("inf") if unbounded else _exact_decimal("rad", rad)
        if self._rad < 0:
            raise InputError("rad must not be negative")

    @property
    def mid(self) -> Decimal:
        """The midpoint, exactly."""
        return self._mid

    @property
    def rad(self) -> Decimal:
        """The radius, exactly. It is infinite if nothing could be proven."""
        return self._rad

    @property
    def lower(self) -> Decimal:
        """Exactly `mid - rad`."""
        return EXACT.subtract(self._mid, self._rad) if self._rad else self._mid

    @property
    def upper(self) -> Decimal:
        """Exactly `mid + rad`."""
        return EXACT.add(self._mid, self._rad) if self._rad else self._mid

    def overlaps(self, other: "Ball") -> bool:
        """Whether the balls share a point."""
        return self.lower <= other.upper and other.lower <= self.upper

    def to_mpmath(self) -> Any:
        """The midpoint as an `mpmath.mpf`, with all its digits whatever `mp.dps` is."""
        from mpmath import mp

        return mp.make_mpf(_raw_mpf(self._mid, up=False))

    def __contains__(self, other: Real) -> bool:
        if isinstance(other, Ball):
            return self.lower <= other.lower and other.upper <= self.upper
        if isinstance(other, float) and math.isnan(other):
            return False
        return self.lower <= exact(other) <= self.upper

    def __eq__(self, other: object) -> bool:
        """Balls are equal if they are the same set. Only a ball of radius 0 equals a number."""
        if isinstance(other, Ball):
            return (self._mid, self._rad) == (other._mid, other._rad)
        if isinstance(other, numbers.Real | Decimal):
            return not self._rad and self._mid == exact(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._mid)

    def __float__(self) -> float:
        return float(self._mid)

    def __complex__(self) -> complex:
        return complex(float(self))

    def __format__(self, spec: str) -> str:
        return format(self._mid, spec) if spec else str(self)

    def __str__(self) -> str:
        return f"[{self._mid:g} +/- {self._rad:g}]" if self._rad else f"{self._mid:g}"

    def __repr__(self) -> str:
        return f"Ball('{self._mid:g}', '{self._rad:g}')"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ball, (str(self._mid), str(self._rad))

    # mpmath and Sage look for the names below.

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        return self.to_mpmath()

    @property
    def _mpi_(self) -> tuple[Any, Any]:
        return _raw_mpf(self.lower, up=False), _raw_mpf(self.upper, up=True)

    def _arb_(self, field: Any) -> Any:
        # Arb reads this notation, and rounds outward.
        return field(str(self) if self._rad.is_finite() else "[+/- inf]")

    def _real_mpfi_(self, field: Any) -> Any:
        return field(f"{self.lower:g}", f"{self.upper:g}")

    def _mpfr_(self, field: Any) -> Any:
        return field(f"{self._mid:g}")
