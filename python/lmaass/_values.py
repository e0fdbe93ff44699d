"""L(s), Z(t) and the coefficients."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from . import _core
from ._arrays import Balls, ComplexBalls
from ._ball import Ball
from ._complex_ball import ComplexBall
from ._errors import warn_of_digits
from ._form import Form, core_of
from ._numbers import EXACT, Complex, Real, parts, to_decimal, to_text, whole
from ._options import Memory, Trust, options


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


class Grid(Balls):
    """Z at the points `t`, with its `trust`, and `complete` if all have the digits asked for."""

    def __init__(
        self, store: _core.Store, trust: Trust, complete: bool, start: Decimal, step: Decimal
    ) -> None:
        super().__init__(store)
        self.trust, self.complete = trust, complete
        self._start, self._step = start, step

    @cached_property
    def t(self) -> tuple[Decimal, ...]:
        """The points, exactly."""
        return tuple(EXACT.fma(k, self._step, self._start) for k in range(len(self)))


def L(
    f: Form,
    s: Complex,
    derivative: int = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> LValue:
    """Enclose L(s) or a derivative, at a number or at a text such as "0.75+20i".

    L has a_1 = 1 and the critical line Re s = 1/2. `L_values` is faster for many points.
    """
    values = L_values(f, [s], derivative, digits=digits, threads=threads, max_memory=max_memory)
    return LValue(values[0].real, values[0].imag, values.trust)


def L_values(
    f: Form,
    points: Iterable[Complex],
    derivative: int = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Values:
    """Enclose L or a derivative at each point."""
    if isinstance(points, str):
        raise TypeError("points must be a sequence of numbers; for one point, use L")
    texts = [(to_text("Re s", re), to_text("Im s", im)) for re, im in map(parts, points)]
    order, chosen = whole("derivative", derivative, least=0), options(digits, threads, max_memory)
    values = Values(*_core.l_values(core_of(f), texts, order, chosen))
    warn_of_digits(values.complete)
    return values


def Z(
    f: Form,
    t: Real,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> ZValue:
    """Enclose Z(t), which is real and has |Z(t)| = |L(1/2 + it)|."""
    point = to_decimal("t", t)
    grid = Z_values(f, point, point, 1, digits=digits, threads=threads, max_memory=max_memory)
    return ZValue(grid[0].mid, grid[0].rad, grid.trust)


def Z_values(
    f: Form,
    start: Real,
    to: Real,
    step: Real,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Grid:
    """Enclose Z(t) at start, start + step, ..., up to and including `to`."""
    first, spacing = to_decimal("start", start), to_decimal("step", step)
    chosen = options(digits, threads, max_memory)
    found = _core.z_values(core_of(f), str(first), to_text("to", to), str(spacing), chosen)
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
