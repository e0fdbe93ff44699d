"""The form itself: its values f(z), and its picture."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from . import _core
from ._ball import Ball
from ._complex_ball import ComplexBall
from ._errors import InputError, warn_of_digits
from ._form import Form, core_of
from ._numbers import Complex, Real, parts, to_decimal, to_text, whole
from ._options import Memory, Trust, options
from ._values import Values


class FormValue(ComplexBall):
    """One value of a form, with its `trust`."""

    def __init__(self, real: Ball, imag: Ball, trust: Trust) -> None:
        super().__init__(real, imag)
        self.trust = trust

    def __reduce__(self) -> tuple[Any, ...]:
        return FormValue, (self.real, self.imag, self.trust)


def value_at(
    f: Form,
    z: Complex,
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> FormValue:
    """Enclose f(z), at a number or at a text such as "0.3+0.01i", with Im z >= 1e-12.

    f(x + iy) is sqrt(y) times the sum of a_n exp(pi r/2) K_ir(2 pi n y) cs(2 pi n x), where cs is
    the cosine or the sine by parity. `values_at` is faster for many points.
    """
    values = values_at(f, [z], digits=digits, threads=threads, max_memory=max_memory)
    return FormValue(values[0].real, values[0].imag, values.trust)


def values_at(
    f: Form,
    points: Iterable[Complex],
    *,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Values:
    """Enclose f(z) at each point of the upper half-plane."""
    if isinstance(points, str):
        raise TypeError("points must be a sequence of numbers; for one point, use value_at")
    texts = [(to_text("Re z", re), to_text("Im z", im)) for re, im in map(parts, points)]
    values = Values(*_core.values_at(core_of(f), texts, options(digits, threads, max_memory)))
    warn_of_digits(values.complete)
    return values


def plot(
    f: Form,
    path: str | os.PathLike[str],
    *,
    size: Sequence[int] | None = None,
    window: Sequence[Real] | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> None:
    """Save a picture of f, with a fundamental domain outlined. A picture proves nothing.

    path
        A ".png" has the picture alone. An ".svg" has axes, a title and a colour bar too.
    size
        (width, height) in pixels. The default is (1200, 800), or what suits the window.
    window
        (x0, x1, y0, y1), the part of the upper half-plane to draw. The default suits the form.
    """
    core, target, chosen = core_of(f), Path(path), options(None, threads, max_memory)
    kind = target.suffix.lower()
    if kind not in (".png", ".svg"):
        raise InputError(f"a picture's name must end in .png or .svg: {target}")
    if size is not None and not _has_length(size, 2):
        raise TypeError("size must be (width, height), such as (1000, 1000)")
    if window is not None and not _has_length(window, 4):
        raise TypeError("window must be (x0, x1, y0, y1), such as (-1, 1, 0, 2)")
    pixels = None if size is None else (whole("the width", size[0]), whole("the height", size[1]))
    ends = None if window is None else [float(to_decimal("window", end)) for end in window]
    _write_whole(target, lambda: _core.picture(core, pixels, ends, kind == ".svg", chosen))


def _has_length(value: Any, length: int) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == length


def _write_whole(path: Path, contents: Callable[[], bytes]) -> None:
    """Try the path, then make the contents, and write all of them or nothing."""
    target = path.resolve()
    if target.exists():
        # This refuses a folder or a read-only file.
        target.open("ab").close()
    elif not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    draft = target.with_name(f".lmaass-{secrets.token_hex(8)}")
    draft.touch(exist_ok=False)
    try:
        draft.write_bytes(contents())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
