"""Sequences of enclosures. They stay compact until an element is asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from . import _core
from ._ball import Ball
from ._complex_ball import ComplexBall

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


def abridged(items: Sequence[object]) -> str:
    shown = list(items) if len(items) <= 4 else [items[0], items[1], "...", items[-1]]
    return f"<{type(items).__name__} of {len(items)}: {', '.join(map(str, shown)) or 'empty'}>"


def _midpoints(table: NDArray[Any], dtype: DTypeLike | None, copy: bool | None) -> NDArray[Any]:
    if copy is False:
        raise ValueError("enclosures cannot become an array without a copy")
    return table["mid"].astype(table["mid"].dtype if dtype is None else dtype)


class Balls(Sequence[Ball]):
    """A read-only sequence of `Ball`. `numpy.asarray` gives the midpoints."""

    def __init__(self, store: _core.Store, positions: range | None = None) -> None:
        self._store = store
        self._positions = range(len(store)) if positions is None else positions

    def _selection(self) -> tuple[int, int, int]:
        positions = self._positions
        return max(positions.start, 0), positions.step if len(self) > 1 else 1, len(self)

    def to_numpy(self) -> NDArray[Any]:
        """An array with the float64 fields `mid` and `rad`. The radii cover the rounding."""
        import numpy as np

        fields = [("mid", np.float64), ("rad", np.float64)]
        return np.frombuffer(self._store.floats(*self._selection()), dtype=fields)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return _midpoints(self.to_numpy(), dtype, copy)

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, index: int) -> Ball: ...
    @overload
    def __getitem__(self, index: slice) -> Balls: ...
    def __getitem__(self, index: int | slice) -> Ball | Balls:
        if isinstance(index, slice):
            return Balls(self._store, self._positions[index])
        try:
            position = self._positions[index]
        except IndexError:
            raise IndexError(f"index {index} is out of range for {len(self)} values") from None
        return Ball(*self._store.text(position))

    def __iter__(self) -> Iterator[Ball]:
        return (Ball(*self._store.text(position)) for position in self._positions)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Balls):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return abridged(self)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_store": self._store.state(*self._selection()), "_positions": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Balls.__init__(self, _core.Store(*state["_store"]))


class ComplexBalls(Sequence[ComplexBall]):
    """A read-only sequence of `ComplexBall`. `numpy.asarray` gives the midpoints."""

    def __init__(self, real: Balls, imag: Balls) -> None:
        self._real, self._imag = real, imag

    @property
    def real(self) -> Balls:
        """The real parts."""
        return self._real

    @property
    def imag(self) -> Balls:
        """The imaginary parts."""
        return self._imag

    def to_numpy(self) -> NDArray[Any]:
        """An array of discs, with the complex128 field `mid` and the float64 field `rad`."""
        import numpy as np

        real, imag = self._real.to_numpy(), self._imag.to_numpy()
        discs = np.empty(len(self), dtype=[("mid", np.complex128), ("rad", np.float64)])
        discs["mid"].real, discs["mid"].imag = real["mid"], imag["mid"]
        reach = real["rad"] + imag["rad"]
        discs["rad"] = np.nextafter(reach, np.inf, out=reach, where=reach > 0)
        return discs

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return _midpoints(self.to_numpy(), dtype, copy)

    def __len__(self) -> int:
        return len(self._real)

    @overload
    def __getitem__(self, index: int) -> ComplexBall: ...
    @overload
    def __getitem__(self, index: slice) -> ComplexBalls: ...
    def __getitem__(self, index: int | slice) -> ComplexBall | ComplexBalls:
        if isinstance(index, slice):
            return ComplexBalls(self._real[index], self._imag[index])
        return ComplexBall(self._real[index], self._imag[index])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ComplexBalls):
            return NotImplemented
        return (self._real, self._imag) == (other._real, other._imag)

    def __repr__(self) -> str:
        return abridged(self)
