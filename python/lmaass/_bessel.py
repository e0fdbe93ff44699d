"""The K-Bessel function of imaginary order."""

from . import _core
from ._ball import Ball
from ._numbers import Real, to_text
from ._options import options


def bessel_k(
    r: Real, x: Real, *, scaled: bool = False, derivative: bool = False, digits: int | None = None
) -> Ball:
    """Enclose K_ir(x), for 0 <= r <= 10000 and x > 0.

    scaled
        Multiplies by exp(pi r / 2), which brings the oscillating part to a size near 1.
    derivative
        Gives the derivative in x instead.
    digits
        15 unless given, and up to 9000. Here they are significant digits, of the value or of its
        envelope where it oscillates.
    """
    chosen = options(digits, threads=1, max_memory=None)
    texts = to_text("r", r), to_text("x", x)
    return Ball(*_core.bessel_k(*texts, bool(scaled), bool(derivative), chosen))
