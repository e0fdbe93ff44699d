"""The zeros of one form."""

from dataclasses import dataclass
from decimal import Decimal

from . import _core
from ._arrays import Balls
from ._errors import IncompleteWarning, warn
from ._form import Form, core_of
from ._numbers import Real, to_decimal
from ._options import Memory, Trust, options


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
    """

    form: Form
    start: Decimal
    to: Decimal
    zeros: Balls
    trust: Trust
    shortfall: str | None
    central_order: int | None
    first_index: int | None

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
    to: Real = 100,
    start: Real = 0,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Scan:
    """Enclose every zero with ordinate in (start, to], and prove that none is missing.

    If that proof fails, the result is not `complete`, and an `IncompleteWarning` says why.
    """
    low, high = to_decimal("start", start), to_decimal("to", to)
    found = _core.scan(core_of(f), str(low), str(high), options(digits, threads, max_memory))
    if found["shortfall"] is not None:
        warn(f"the scan is incomplete: {found['shortfall']}", IncompleteWarning)
    return Scan(
        form=f,
        start=low,
        to=high,
        zeros=Balls(found["zeros"]),
        trust=found["trust"],
        shortfall=found["shortfall"],
        central_order=found["central_order"],
        first_index=found["first_index"],
    )
