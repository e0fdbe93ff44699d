"""The zeros of one form."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from . import _core
from ._arrays import Balls
from ._errors import IncompleteWarning, InputError, warn
from ._form import Form, core_of
from ._numbers import Real, optional_whole, to_decimal, whole
from ._options import Memory, Trust, options

# Compared by identity, to tell whether an end was given.
_USUAL_TO, _USUAL_START = Decimal(100), Decimal(0)
_MOST_ZEROS = 2**63 - 1


@dataclass(frozen=True, repr=False)
class Scan:
    """The zeros of the L-function of `form` with ordinate in (start, to].

    zeros
        The ordinates of zeros on the critical line, ascending.
    trust
        What the result rests on: "certified", "assumed" or "heuristic".
    shortfall
        Why the scan is not complete, or None.
    central_order
        The order of vanishing at s = 1/2. None if unproven, or unless start <= 0 <= to.
    first_index
        The rank of `zeros[0]`, from 1, among the zeros with t > 0. None if it is unproven, or
        that zero is not above 0.
    zeros_up_to
        N(to), the number of zeros with 0 < t <= to. None if it is unproven, or to < 0.
    slopes
        Z' at each zero, if that was asked for. Its size is that of L' there.
    """

    form: Form
    start: Decimal
    to: Decimal
    zeros: Balls
    trust: Trust
    shortfall: str | None
    central_order: int | None
    first_index: int | None
    zeros_up_to: int | None = None
    slopes: Balls | None = None

    @property
    def complete(self) -> bool:
        """Whether no zero is missing, and all are simple, on the line and to the digits asked."""
        return self.shortfall is None

    def __repr__(self) -> str:
        state = "complete" if self.complete else "INCOMPLETE"
        ends = f"{self.start:f} < t <= {self.to:f}"
        return f"<Scan: {len(self.zeros)} zeros with {ends}, {state}, {self.trust}>"


def scan(
    f: Form,
    to: Real = _USUAL_TO,
    start: Real = _USUAL_START,
    *,
    count: int | None = None,
    first_zero: int | None = None,
    slopes: bool = False,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Scan:
    """Enclose every zero with ordinate in (start, to], and prove that none is missing.

    count
        In place of `to`: the first so many zeros above `start`. The result's `to` then lies
        between the last of them and the next.
    first_zero
        In place of `start`: the rank of the first zero. The count is then 1 unless given.
    slopes
        Whether to give Z' at each zero too.

    If that proof fails, the result is not `complete`, and an `IncompleteWarning` says why.
    """
    if to is not _USUAL_TO and (count is not None or first_zero is not None):
        raise InputError("give `to`, or else `count` or `first_zero`, but not both")
    if first_zero is not None:
        if start is not _USUAL_START:
            raise InputError("give `start` or `first_zero`, but not both")
        first_zero = whole("first_zero", first_zero, -_MOST_ZEROS, _MOST_ZEROS)
    low, high = to_decimal("start", start), to_decimal("to", to)
    count, chosen = (
        optional_whole("count", count, _MOST_ZEROS),
        options(digits, threads, max_memory),
    )
    found = _core.scan(core_of(f), str(low), str(high), first_zero, count, bool(slopes), chosen)
    if found["shortfall"] is not None:
        warn(f"the scan is incomplete: {found['shortfall']}", IncompleteWarning)
    return scan_of(f, found)


def scan_of(f: Form, found: _core.Scanned) -> Scan:
    return Scan(
        form=f,
        start=Decimal(found["start"]),
        to=Decimal(found["to"]),
        zeros=Balls(found["zeros"]),
        trust=found["trust"],
        shortfall=found["shortfall"],
        central_order=found["central_order"],
        first_index=found["first_index"],
        zeros_up_to=found["zeros_up_to"],
        slopes=None if found["slopes"] is None else Balls(found["slopes"]),
    )
