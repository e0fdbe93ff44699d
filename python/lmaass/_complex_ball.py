"""Complex enclosures."""

import numbers
from decimal import Decimal
from typing import Any

from ._ball import Ball
from ._numbers import Complex, parts


class ComplexBall:
    """A rectangle of complex numbers. In a result, the true value is one of them.

    `complex(ball)` gives the midpoint. `x in ball` is decided exactly. Sage's `CBF(ball)` and
    `CIF(ball)`, and mpmath's `iv.mpc(ball.real, ball.imag)`, contain it.
    """

    __slots__ = ("_imag", "_real")

    def __init__(self, real: Ball, imag: Ball) -> None:
        if not (isinstance(real, Ball) and isinstance(imag, Ball)):
            raise TypeError("the parts of a ComplexBall must be of type Ball")
        self._real, self._imag = real, imag

    @property
    def real(self) -> Ball:
        """The real part."""
        return self._real

    @property
    def imag(self) -> Ball:
        """The imaginary part."""
        return self._imag

    def overlaps(self, other: "ComplexBall") -> bool:
        """Whether the rectangles share a point."""
        return self._real.overlaps(other.real) and self._imag.overlaps(other.imag)

    def to_mpmath(self) -> Any:
        """The midpoint as an `mpmath.mpc`, with all its digits whatever `mp.dps` is."""
        from mpmath import mp

        return mp.make_mpc((self._real.to_mpmath()._mpf_, self._imag.to_mpmath()._mpf_))

    def __contains__(self, other: Complex) -> bool:
        real, imag = (other, 0) if isinstance(other, Ball) else parts(other)
        return real in self._real and imag in self._imag

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Ball):
            return self._real == other and self._imag == 0
        if isinstance(other, ComplexBall | numbers.Complex | Decimal):
            return (self._real, self._imag) == parts(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._real) if self._imag == 0 else hash(complex(self))

    def __complex__(self) -> complex:
        return complex(float(self._real), float(self._imag))

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        sign = "-" if self._imag.mid < 0 else "+"
        return f"{self._real:{spec}} {sign} {self._imag.mid.copy_abs():{spec}}j"

    def __str__(self) -> str:
        return str(self._real) if self._imag == 0 else f"{self._real} + {self._imag}j"

    def __repr__(self) -> str:
        return f"ComplexBall({self._real!r}, {self._imag!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return ComplexBall, (self._real, self._imag)

    # mpmath and Sage look for the names below.

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        return self.to_mpmath()

    def _acb_(self, field: Any) -> Any:
        return field(field.base_ring()(self._real), field.base_ring()(self._imag))

    def _complex_mpfi_(self, field: Any) -> Any:
        return field(field.real_field()(self._real), field.real_field()(self._imag))

    def _complex_mpfr_field_(self, field: Any) -> Any:
        return field(f"{self._real.mid:g}", f"{self._imag.mid:g}")


def from_texts(real: tuple[str, str], imag: tuple[str, str]) -> ComplexBall:
    return ComplexBall(Ball(*real), Ball(*imag))
