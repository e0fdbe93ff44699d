"""The keywords that most functions share."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from ._errors import InputError, warn
from ._numbers import optional_whole

Memory: TypeAlias = int | str | None
Parity: TypeAlias = Literal["even", "odd"]
Trust: TypeAlias = Literal["certified", "assumed", "heuristic"]

_MOST_THREADS = 1024


@dataclass(frozen=True)
class Options:
    digits: int | None
    threads: int | None
    max_memory: int | None
    quiet: bool = False

    def note(self, message: str) -> None:
        if not self.quiet:
            warn(message)


def options(digits: int | None, threads: int | None, max_memory: Memory) -> Options:
    if isinstance(max_memory, str):
        size = re.fullmatch(r"(\d+(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", max_memory.upper())
        if not size:
            raise InputError("max_memory must be a number of bytes, or such as '500M' or '2G'")
        max_memory = int(Fraction(size[1]) * 1024 ** ["", *"KMGT"].index(size[2]))
    return Options(
        optional_whole("digits", digits),
        optional_whole("threads", threads, _MOST_THREADS),
        optional_whole("max_memory", max_memory, 2**64 - 1),
    )
