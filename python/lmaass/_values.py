"""L(s), Z(t) and the coefficients."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from . import _core
from ._arrays import Balls, ComplexBalls
from ._ball import Ball
from ._complex_ball import ComplexBall
from ._errors import InputError, warn_of_digits
from ._form import Form, core_of
from ._numbers import EXACT, Complex, Real, to_decimal, to_text, whole
from ._options import Memory, Trust, options
from ._points import complex_point, real_point


class LValue(ComplexBall):
    """One value of L or of a derivative, with its `trust`."""

    def __init__(self, real: Ball, imag: Ball, trust: Trust) -> None:
        super().__init__(real, imag)
        self.trust = trust

    def __reduce__(self) -> tuple[Any, ...]:
        return LValue, (self.real, self.imag, self.trust)


class ZValue(Ball):
    """One value of Z, with its `trust`."""

    def __init__(self, mid: Real, rad: Real, trust: Trust) -> None:
        super().__init__(mid, rad)
        self.trust = trust

    def __reduce__(self) -> tuple[Any, ...]:
        return ZValue, (self.mid, self.rad, self.trust)


class Values(ComplexBalls):
    """Complex values, with their `trust`, and `complete` if all have the digits asked for."""

    def __init__(
        self, stores: tuple[_core.Store, _core.Store], trust: Trust, complete: bool
    ) -> None:
        super().__init__(Balls(stores[0]), Balls(stores[1]))
        self.trust, self.complete = trust, complete


class ZValues(Balls):
    """Real values, with their `trust`, and `complete` if all have the digits asked for."""

    def __init__(self, store: _core.Store, trust: Trust, complete: bool) -> None:
        super().__init__(store)
        self.trust, self.complete = trust, complete


class Grid(ZValues):
    """Z at the points `t`, with its `trust`, and `complete` if all have the digits asked for."""

    def __init__(
        self, store: _core.Store, trust: Trust, complete: bool, start: Decimal, step: Decimal
    ) -> None:
        super().__init__(store, trust, complete)
        self._start, self._step = start, step

    @cached_property
    def t(self) -> tuple[Decimal, ...]:
        """The points, exactly."""
        return tuple(EXACT.fma(k, self._step, self._start) for k in range(len(self)))


def L(
    f: Form,
    s: Complex | tuple[Real, Real],
    derivative: int = 0,
    *,
    completed: bool = False,
    log_derivative: bool = False,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> LValue:
    """Enclose L(s) or a derivative, at a number or at a text such as "0.75+20i".

    L has a_1 = 1 and the critical line Re s = 1/2. `L_values` is faster for many points.

    s
        It may be any fraction, a ball, or a pair (Re s, Im s) such as `(0.5, scan.zeros[0])`. The
        value for a ball holds on all of it, and has only the digits that the ball allows.
    completed
        Give the completed function Lambda(s), for which `digits` are significant digits.
    log_derivative
        Give L'(s)/L(s). It is an `InputError` if L(s) cannot be told from 0.
    """
    values = L_values(
        f,
        [s],
        derivative,
        completed=completed,
        log_derivative=log_derivative,
        digits=digits,
        threads=threads,
        max_memory=max_memory,
    )
    return LValue(values[0].real, values[0].imag, values.trust)


def L_values(
    f: Form,
    points: Iterable[Complex | tuple[Real, Real]],
    derivative: int = 0,
    *,
    completed: bool = False,
    log_derivative: bool = False,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Values:
    """As `L`, at each point."""
    if isinstance(points, str):
        raise TypeError("points must be a sequence of numbers; for one point, use L")
    texts = [complex_point(s) for s in points]
    order, chosen = whole("derivative", derivative, least=0), options(digits, threads, max_memory)
    if sum(map(bool, (order, completed, log_derivative))) > 1:
        raise InputError("give only one of derivative, completed and log_derivative")
    found = _core.l_values(core_of(f), texts, order, bool(completed), bool(log_derivative), chosen)
    values = Values(*found)
    warn_of_digits(values.complete)
    return values


def Z(
    f: Form,
    t: Real,
    derivative: int = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> ZValue:
    """Enclose Z(t) or a derivative. Z is real and has |Z(t)| = |L(1/2 + it)|.

    `t` may be any fraction or a ball, as for `L`. `Z_at` is faster for many points.
    """
    values = Z_at(f, [t], derivative, digits=digits, threads=threads, max_memory=max_memory)
    return ZValue(values[0].mid, values[0].rad, values.trust)


def Z_at(
    f: Form,
    points: Iterable[Real],
    derivative: int = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> ZValues:
    """As `Z`, at each point."""
    if isinstance(points, str):
        raise TypeError("points must be a sequence of numbers; for one point, use Z")
    texts = [real_point("t", t) for t in points]
    order, chosen = whole("derivative", derivative, least=0), options(digits, threads, max_memory)
    values = ZValues(*_core.z_at(core_of(f), texts, order, chosen))
    warn_of_digits(values.complete)
    return values


def Z_values(
    f: Form,
    start: Real,
    to: Real,
    step: Real,
    derivative: int = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Grid:
    """Enclose Z(t) or a derivative at start, start + step, ..., up to and including `to`."""
    first, spacing = to_decimal("start", start), to_decimal("step", step)
    order, chosen = whole("derivative", derivative, least=0), options(digits, threads, max_memory)
    found = _core.z_values(core_of(f), str(first), to_text("to", to), str(spacing), order, chosen)
    grid = Grid(*found, first, spacing)
    warn_of_digits(grid.complete)
    return grid


def coefficients(
    f: Form,
    count: int = 20,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Values:
    """Enclose a_1 to a_count. Element 0 is a_1 = 1."""
    chosen = options(digits, threads, max_memory)
    values = Values(*_core.coefficients(core_of(f), whole("count", count), chosen))
    warn_of_digits(values.complete)
    return values
