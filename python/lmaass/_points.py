"""Reading a point at which to evaluate: any fraction, or a ball."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._ball import Ball
from ._errors import LimitError
from ._numbers import Complex, Real, attribute, parts, read

# The centre and the radius, each a decimal or a fraction.
PointText = tuple[str, str]


def _text(number: Decimal | Fraction) -> str:
    if isinstance(number, Decimal):
        return str(number)
    # Decimal prints integers of any length.
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"


def _all_bits(name: str, value: Any) -> Decimal | Fraction:
    """A part of a ball. Unlike a point, it must not be taken as it prints."""
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"the ball {name} cannot be read exactly; pass a lmaass.Ball")
    try:
        return Fraction(*map(int, value.as_integer_ratio()))
    except (OverflowError, ValueError):
        raise LimitError(f"the ball {name} is unbounded") from None


def real_point(name: str, value: Real) -> PointText:
    if not (hasattr(value, "mid") and hasattr(value, "rad")):
        return _text(read(name, value)), "0"
    mid, rad = (_text(_all_bits(name, attribute(value, part))) for part in ("mid", "rad"))
    return mid, rad


def complex_point(value: Complex | tuple[Real, Real]) -> tuple[PointText, PointText]:
    if isinstance(value, tuple):
        if len(value) != 2:
            raise TypeError("a tuple for s must be (Re s, Im s)")
        re, im = value
    else:
        re, im = (value, 0) if isinstance(value, Ball) else parts(value)
    return real_point("Re s", re), real_point("Im s", im)
