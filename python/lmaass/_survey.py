"""Reading the folder that `lmaass-cli survey` writes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from . import _core
from ._arrays import Balls
from ._ball import Ball
from ._complex_ball import ComplexBall, from_texts
from ._options import Memory, Parity, Trust, options


@dataclass(frozen=True)
class StoredForm:
    """A form of a survey, with all its `zeros` that have 0 < t <= to.

    `label` is the form's label in the LMFDB, if it has one. In a survey of a list, `labels` are
    those of the rows that gave the form.

    The other attributes are as in `Form` and `Scan`. Reading checks the checksums and does
    Turing's count again. It does not prove the enclosures again.
    """

    level: int
    character: int
    parity: Parity
    twin: int | None
    atkin_lehner: dict[int, int]
    r: Ball
    root_number: ComplexBall
    trust: Trust
    central_order: int
    zeros: Balls
    labels: tuple[str, ...] = ()
    label: str | None = field(default=None, compare=False)


def _stored_form(found: _core.Stored) -> StoredForm:
    return StoredForm(
        level=found["level"],
        character=found["character"],
        parity=found["parity"],
        twin=found["twin"],
        atkin_lehner=found["atkin_lehner"],
        r=Ball(*found["r"]),
        root_number=from_texts(*found["root_number"]),
        trust=found["trust"],
        central_order=found["central_order"],
        zeros=Balls(found["zeros"]),
        labels=tuple(found["labels"]),
        label=found["label"],
    )


@dataclass(frozen=True)
class SurveyReport:
    """What `Survey.verify` found.

    complete
        Whether every form of the range is there, with all its zeros. Never for a survey of a list.
    forms, zeros, trust
        The number of sound forms, that of their zeros with t > 0, and their weakest trust.
    faults
        What is missing, damaged or unproven.
    failed_rows
        In a survey of a list, why each row that gave no form was left out.
    gap, none_exceptional
        As in a `FormList`. Comparing two reports ignores these.
    """

    complete: bool
    forms: int
    zeros: int
    trust: Trust
    faults: list[str]
    failed_rows: list[str]
    gap: str | None = field(default=None, compare=False)
    none_exceptional: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Survey:
    """A folder with the zeros up to `to` of the forms with r_min < r <= r_max.

    Iterating gives each `StoredForm` by increasing r, level by level, and reads few at a time.
    `level` is None for a list of any levels, and for a survey of several. In that case `levels`
    has a pair (level, r_max) for each, and `r_max` is the largest.
    """

    path: Path
    level: int | None
    character: int
    r_min: Decimal
    r_max: Decimal
    to: Decimal
    digits: int
    levels: tuple[tuple[int, Decimal], ...] = ()

    def __iter__(self) -> Iterator[StoredForm]:
        # Unlike a generator, a map can go on after a damaged form.
        return map(_stored_form, _core.Folder(self.path).forms())

    def verify(self, *, threads: int | None = None, max_memory: Memory = None) -> SurveyReport:
        """Check every file and do every count again. Damage is reported, not raised."""
        return SurveyReport(**_core.Folder(self.path).verify(options(None, threads, max_memory)))


def read_survey(path: str | os.PathLike[str]) -> Survey:
    """Open the folder of a survey. Only its manifest is read now."""
    folder = Path(path).absolute()
    job = _core.Folder(folder).job()
    return Survey(
        path=folder,
        level=job["level"] or None,
        character=job["character"],
        r_min=Decimal(job["r_min"]),
        r_max=Decimal(job["r_max"]),
        to=Decimal(job["to"]),
        digits=job["digits"],
        levels=tuple((level, Decimal(r_max)) for level, r_max in job["levels"]),
    )
