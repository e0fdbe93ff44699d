"""Reading the numbers of Python, NumPy, mpmath and Sage."""

import decimal
import numbers
import operator
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsComplex, SupportsFloat, SupportsIndex, TypeAlias

from . import _core
from ._errors import InputError, LimitError

Real: TypeAlias = str | SupportsFloat
Complex: TypeAlias = Real | complex | SupportsComplex

# Sums and products in this context are never rounded.
EXACT = decimal.Context(
    prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN, traps=[decimal.Inexact]
)


def whole(name: str, value: SupportsIndex, least: int = 1, most: int = 2**32 - 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    number = operator.index(value)
    if number < least:
        raise InputError(f"{name} must be at least {least}")
    if number > most:
        raise LimitError(f"{name} is too large")
    return number


def optional_whole(name: str, value: SupportsIndex | None, most: int = 2**32 - 1) -> int | None:
    return None if value is None else whole(name, value, most=most)


def attribute(value: object, name: str) -> Any:
    """What is an attribute in Python is a method in Sage."""
    found = getattr(value, name)
    return found() if callable(found) else found


def read(name: str, value: object) -> Decimal | Fraction:
    """The number that `value` prints as, with the place of its last digit if it is a decimal."""
    if hasattr(value, "rad"):
        raise TypeError(f"{name} must be a point, not a ball; pass its midpoint")
    if isinstance(value, bool) or not (isinstance(value, str) or hasattr(value, "__float__")):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    if isinstance(value, numbers.Rational):
        return Fraction(int(attribute(value, "numerator")), int(attribute(value, "denominator")))
    if hasattr(value, "literal") and getattr(value, "base", None) == 10:
        text = str(value.literal)  # As typed in Sage.
    elif isinstance(value, str | Decimal):
        text = str(value).strip()
    else:
        # Sage pads with zeros, which would claim digits that nobody typed.
        text = re.sub(r"(\.\d+?)0+(?=e|$)", r"\1", str(value))
    try:
        number = Fraction(text) if "/" in text else Decimal(text)
        if isinstance(number, Fraction) or number.is_finite():
            return number
    except (ArithmeticError, ValueError):
        pass
    raise InputError(f"{name} must be a finite real number, such as 13.78 or 3e4, not {text!r:.50}")


def to_decimal(name: str, value: Real) -> Decimal:
    number = read(name, value)
    if isinstance(number, Decimal):
        return number
    if pow(10, number.denominator.bit_length(), number.denominator):
        raise InputError(f"{name} has no finite decimal expansion; round it to the digits you mean")
    places = number.denominator.bit_length() - 1
    scaled = Decimal(number.numerator * 10**places // number.denominator)
    return EXACT.scaleb(scaled, -places).normalize(EXACT) if places else scaled


def to_text(name: str, value: Real) -> str:
    return str(to_decimal(name, value))


def parts(value: Complex) -> tuple[Real, Real]:
    """The real and imaginary parts."""
    if isinstance(value, str):
        return _core.split_complex(value.strip().strip("()"))
    if not hasattr(value, "imag"):
        raise TypeError(f"expected a number, not {type(value).__name__}")
    if isinstance(value, numbers.Real):
        return value, 0
    return attribute(value, "real"), attribute(value, "imag")


def exact(value: Any, name: str = "the number") -> Decimal | Fraction:
    """The value of a real number. Unlike `to_decimal`, this takes a float for all its bits."""
    if isinstance(value, float):
        return Decimal.from_float(value)
    if hasattr(value, "_mpf_") and value._mpf_[1]:
        negative, mantissa, exponent, _ = value._mpf_
        return Fraction(int(-mantissa if negative else mantissa)) * Fraction(2) ** int(exponent)
    if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        return Fraction(*map(int, value.as_integer_ratio()))
    return read(name, value)
