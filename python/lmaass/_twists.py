"""A whole family of twists at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from . import _core
from ._arrays import abridged
from ._complex_ball import ComplexBall, from_texts
from ._errors import IncompleteWarning, InputError, warn
from ._form import Form, core_of
from ._numbers import Real, to_decimal, whole
from ._options import Memory, Trust, options
from ._scan import Scan, scan_of

_LARGEST = 2**62


@dataclass(frozen=True, repr=False)
class Twist:
    """One twist of a family.

    twist, discriminant
        The Conrey label of the character, and its fundamental discriminant if it is real.
    root_number, value
        Those of the twist. The value is L(1/2), or the derivative asked for.
    nonzero
        Whether the value is proven not to be 0. If not, it may be tiny, or vanish. It is exactly 0
        only where the root number forces that.
    scan
        Its zeros, if a height was given.
    """

    twist: str
    discriminant: int | None
    root_number: ComplexBall
    value: ComplexBall
    nonzero: bool
    scan: Scan | None

    def __repr__(self) -> str:
        name = self.twist if self.discriminant is None else self.discriminant
        return f"<Twist by {name}: {self.value:.6g}>"


@dataclass(frozen=True, repr=False)
class Twists(Sequence[Twist]):
    """A sequence of twists of `form`. It is `complete` if each value and each scan is."""

    _twists: tuple[Twist, ...]
    form: Form
    trust: Trust
    complete: bool

    def __len__(self) -> int:
        return len(self._twists)

    @overload
    def __getitem__(self, index: int) -> Twist: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Twist]: ...
    def __getitem__(self, index: int | slice) -> Twist | Sequence[Twist]:
        return self._twists[index]

    def __repr__(self) -> str:
        return abridged(self)


def _family(discriminants: object, modulus: int | None) -> tuple[int, int] | int:
    if (discriminants is None) == (modulus is None):
        raise InputError("give either discriminants=(first, last) or modulus=")
    if modulus is not None:
        return whole("modulus", modulus)
    if isinstance(discriminants, range) and discriminants.step == 1:
        discriminants = discriminants.start, discriminants.stop - 1
    if not isinstance(discriminants, tuple | list) or len(discriminants) != 2:
        raise TypeError("discriminants must be a pair (first, last), or a range with step 1")
    first, last = (whole("a discriminant", end, -_LARGEST, _LARGEST) for end in discriminants)
    return first, last


def twists(
    f: Form,
    discriminants: tuple[int, int] | range | None = None,
    *,
    modulus: int | None = None,
    derivative: int = 0,
    to: Real | None = None,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Twists:
    """The root number and L(1/2), or a derivative, of each twist of `f` in a family.

    discriminants
        The first and the last. The family is the fundamental ones that are prime to the level.
    modulus
        Instead, the family is the primitive characters of this modulus.
    to
        Also prove each twist's zeros from 0 to this height.
    """
    family, order = _family(discriminants, modulus), whole("derivative", derivative, 0)
    height = None if to is None else str(to_decimal("to", to))
    chosen = options(digits, threads, max_memory)
    found, trust, complete = _core.twists(core_of(f), family, order, height, chosen)
    if not complete:
        warn("some twists have too few digits, or an incomplete scan", IncompleteWarning)

    def member(own: _core.Twisted) -> Twist:
        scan = None if own["scan"] is None else scan_of(f.twist(own["twist"]), own["scan"])
        root_number, value = from_texts(*own["root_number"]), from_texts(*own["value"])
        return Twist(own["twist"], own["discriminant"], root_number, value, own["nonzero"], scan)

    return Twists(tuple(map(member, found)), f, trust, complete)
