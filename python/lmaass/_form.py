"""One form, and the ways to name it."""

from __future__ import annotations

import operator
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, SupportsIndex

from . import _core
from ._ball import Ball
from ._complex_ball import ComplexBall, from_texts
from ._errors import InputError, warn, warn_of_digits
from ._numbers import Real, optional_whole, to_text
from ._options import Memory, Options, Parity, Trust, options

# Two searches find one form's r to within this.
_SAME_R = 1e-9


@dataclass(frozen=True)
class _Source:
    """How to read a form again that only its file describes."""

    query: _core.Query
    contents: bytes
    dual: bool = False
    # This applies after the dual.
    twist: str | None = None


class Form:
    """One Maass newform, from `form` or `find`. Each job computes it as finely as it needs.

    Reading `r`, `root_number`, `atkin_lehner` or `trust` proves the form, once. Forms can be
    compared, hashed and pickled.
    """

    def __init__(
        self,
        core: _core.Form,
        options: Options,
        summary: _core.Summary | None = None,
        source: _Source | None = None,
    ) -> None:
        self._core, self._outline = core, core.outline()
        self._options, self._summary = options, summary
        self._source = None if self.refinable else source

    def _proven(self) -> _core.Summary:
        if self._summary is None:
            self._summary = self._core.summary(self._options)
        return self._summary

    @property
    def label(self) -> str | None:
        """Its label in the LMFDB, such as "19.0.1.205.1", or None if the LMFDB lacks it."""
        return self._outline["label"]

    @property
    def twisted_by(self) -> str | None:
        """For a twist, the Conrey label of the character by which a form is twisted."""
        return self._outline["twisted_by"]

    @property
    def level(self) -> int:
        """The level N."""
        return self._outline["level"]

    @property
    def character(self) -> int:
        """The Conrey index of the character."""
        return self._outline["character"]

    @property
    def parity(self) -> Parity:
        """Either "even" or "odd"."""
        return self._outline["parity"]

    @property
    def fricke(self) -> int | None:
        """The sign w in f(-1/Nz) = w f(z), or None if the form is not self-dual."""
        return self._outline["fricke"]

    @property
    def twin(self) -> int | None:
        """Its number, from 1, if other newforms have the same level, character, parity and r."""
        return self._outline["twin"]

    @property
    def self_dual(self) -> bool:
        """Whether the coefficients are known to be real."""
        return self._outline["self_dual"]

    @property
    def refinable(self) -> bool:
        """Whether jobs can compute it to any accuracy. If not, they use its file's numbers."""
        return self._outline["refinable"]

    @property
    def r(self) -> Ball:
        """The spectral parameter, to the digits that `form` or `find` was asked for."""
        return Ball(*self._proven()["r"])

    @property
    def root_number(self) -> ComplexBall:
        """The root number of the L-function. It equals 1 or -1 if the form is self-dual."""
        return from_texts(*self._proven()["root_number"])

    @property
    def atkin_lehner(self) -> dict[int, int]:
        """The sign at each prime of the level, if that is squarefree and the character trivial."""
        return dict(self._proven()["atkin_lehner"])

    @property
    def trust(self) -> Trust:
        """What the form rests on: "certified", "assumed" or "heuristic"."""
        return self._proven()["trust"]

    def dual(self) -> Form:
        """The form with the conjugate coefficients and character, and the mirrored zeros."""
        if self.self_dual:
            return self
        core = self._core.dual(self._options)
        twist = core.outline()["twisted_by"]
        source = self._source and replace(self._source, dual=not self._source.dual, twist=twist)
        return Form(core, self._options, source=source)

    def twist(self, character: str | int) -> Form:
        """The form with the coefficients a_n chi(n), which has the same trust.

        The `character` is primitive, of a conductor prime to the level. It is a Conrey label such
        as "7.3", or a fundamental discriminant such as -163.
        """
        if isinstance(character, bool) or not isinstance(character, str | SupportsIndex):
            raise TypeError("give a Conrey label as a str, or a discriminant as an integer")
        text = character if isinstance(character, str) else str(operator.index(character))
        core = self._core.twist(text, self._options)
        source = self._source and replace(self._source, twist=core.outline()["twisted_by"])
        return Form(core, self._options, source=source)

    def save(
        self,
        path: str | os.PathLike[str],
        count: int | None = None,
        *,
        digits: int | None = None,
        threads: int | None = None,
        max_memory: Memory = None,
    ) -> None:
        """Write a form file with `count` coefficients, which `form` and lmaass-cli both read.

        The default is 20, or all of them if the form is not `refinable`.
        """
        target, chosen = Path(path), options(digits, threads, max_memory)
        text, complete = _core.form_file(self._core, optional_whole("count", count), chosen)
        warn_of_digits(complete)
        target.write_text(text, encoding="utf-8")

    def _marks(self) -> tuple[object, ...]:
        return self.level, self.character, self.parity, self.fricke, self.twin, self.twisted_by

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Form):
            return NotImplemented
        gap = abs(self._outline["approximate_r"] - other._outline["approximate_r"])
        return gap < _SAME_R and self._marks() == other._marks() and self._source == other._source

    def __hash__(self) -> int:
        return hash(self._marks())

    def __repr__(self) -> str:
        character = f", character {self.character}" if self.character != 1 else ""
        twin = f", twin {self.twin}" if self.twin else ""
        twin += f", twisted by {self.twisted_by}" if self.twisted_by else ""
        r = self._outline["approximate_r"]
        return f"<Form: level {self.level}{character}, {self.parity}, r = {r:.8f}{twin}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return self._core.hint(), self._options, self._summary, self._source

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        hint, chosen, summary, source = state
        if source is None:
            core = _core.Form.from_hint(hint)
        else:
            core = _core.Form.named(source.query, source.contents, replace(chosen, quiet=True))
            core = core.dual(chosen) if source.dual else core
            core = core.twist(source.twist, chosen) if source.twist else core
        Form.__init__(self, core, chosen, summary, source)


def core_of(f: Form) -> _core.Form:
    if not isinstance(f, Form):
        raise TypeError(f"expected a form, such as lmaass.form(r='13.78'), not {type(f).__name__}")
    return f._core


def form(
    path: str | os.PathLike[str] | None = None,
    *,
    r: Real | None = None,
    index: int | None = None,
    level: int | None = None,
    character: int | None = None,
    parity: Parity | None = None,
    fricke: int | None = None,
    twin: int | None = None,
    label: str | None = None,
    twist: str | int | None = None,
    digits: int | None = None,
    threads: int | None = None,
    max_memory: Memory = None,
) -> Form:
    """The one form that fits a description. With no arguments, the first form of level 1.

    path
        A form file, or a file of the LMFDB, lcalc or others. `label` or `r` picks among many.
        If there is no such file, the text may be a label.
    label
        The LMFDB's label, such as "19.205" or "19.0.1.205.1", or the URL of the form's page.
        With a `path`, the label of a row.
    r
        The spectral parameter, to within one unit of its last digit.
    index
        Instead of `r`, the rank by increasing r, from 1, both parities together.
    level, character
        The level and the Conrey index of the character. Both default to 1.
    parity, fricke, twin
        These narrow the choice: "even" or "odd"; 1 or -1; a number from 1.
    twist
        A character, as for `Form.twist`. The result is the twist of the form that the rest names.

    If no form fits, or several do, `NoUniqueFormError` names the candidates.
    """
    if parity not in (None, "even", "odd"):
        raise InputError("parity must be 'even' or 'odd'")
    if fricke not in (None, 1, -1):
        raise InputError("fricke must be 1 or -1")
    if not isinstance(label, str | None):
        raise TypeError(f"label must be a str, not {type(label).__name__}")
    query: _core.Query = {
        "r": None if r is None else to_text("r", r),
        "index": optional_whole("index", index),
        "label": label,
        "level": optional_whole("level", level),
        "character": optional_whole("character", character),
        "odd": None if parity is None else parity == "odd",
        "fricke": None if fricke is None else int(fricke),
        "twin": optional_whole("twin", twin),
    }
    named = _named(path, query, options(digits, threads, max_memory))
    return named if twist is None else named.twist(twist)


def _named(path: str | os.PathLike[str] | None, query: _core.Query, chosen: Options) -> Form:
    if path is None:
        return Form(_core.Form.named(query, None, chosen), chosen)
    if query["label"] is None and _is_label(path):
        return Form(_labelled(str(path), query, chosen), chosen)
    contents = _read(path, chosen.max_memory)
    try:
        core = _core.Form.named(query, contents, chosen)
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    return Form(core, chosen, source=_Source(query, contents))


def _is_label(path: object) -> bool:
    text = str(path) if isinstance(path, str | os.PathLike) else ""
    return text.isascii() and _core.resembles_label(text) and not os.path.lexists(text)


def _labelled(text: str, query: _core.Query, chosen: Options) -> _core.Form:
    """The form whose label was given in place of a file. A short label may be meant as r."""
    named = query.copy()
    named["label"] = text
    if query["r"] is not None or not text.replace(".", "", 1).isdigit():
        return _core.Form.named(named, None, chosen)
    advice = f"to name a form by r, write form(r={text!r})"
    try:
        core = _core.Form.named(named, None, chosen)
    except InputError as error:
        raise type(error)(f"there is no file {text}, and {error}; {advice}") from None
    level, r = core.outline()["level"], core.outline()["approximate_r"]
    taken = f"the LMFDB's label of the form of level {level} with r = {r:.8f}"
    warn(f"taking {text} as {taken}; {advice}")
    return core


def _read(path: str | os.PathLike[str], max_memory: int | None) -> bytes:
    advice = f"to name a form by r, write form(r={path!r})"
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"the first argument is a file; {advice}")
    if str(path).replace(".", "", 1).isdigit() and not Path(path).exists():
        raise InputError(f"there is no file {path}; {advice}; a label goes in label=")
    most = _core.FILE_BYTES if max_memory is None else min(_core.FILE_BYTES, max_memory)
    with Path(path).open("rb") as file:
        # One byte past either limit is enough for the parser to refuse it.
        return file.read(most + 1)
