from pathlib import Path
from typing import TypeAlias, TypedDict, final, type_check_only

from typing_extensions import Self

from ._options import Options, Parity, Trust

__all__ = [
    "FILE_BYTES",
    "VERSION",
    "Folder",
    "Form",
    "Reader",
    "Store",
    "bessel_k",
    "coefficients",
    "find",
    "form_file",
    "l_values",
    "picture",
    "resembles_label",
    "scan",
    "split_complex",
    "to_binary",
    "twists",
    "values_at",
    "z_at",
    "z_values",
]

FILE_BYTES: int
VERSION: str

_Pair: TypeAlias = tuple[str, str]
_Wide: TypeAlias = tuple[int, int, str, str]
_Values: TypeAlias = tuple[tuple[Store, Store], Trust, bool]

@type_check_only
class Query(TypedDict):
    r: str | None
    index: int | None
    label: str | None
    level: int | None
    character: int | None
    odd: bool | None
    fricke: int | None
    twin: int | None

@type_check_only
class Outline(TypedDict):
    twisted_by: str | None
    label: str | None
    level: int
    character: int
    parity: Parity
    fricke: int | None
    twin: int | None
    self_dual: bool
    refinable: bool
    approximate_r: float

@type_check_only
class Summary(TypedDict):
    r: _Pair
    root_number: tuple[_Pair, _Pair]
    atkin_lehner: dict[int, int]
    trust: Trust

@type_check_only
class Listed(TypedDict):
    forms: list[tuple[Form, Summary]]
    first_index: int | None
    shortfall: str | None
    gap: str | None
    none_exceptional: bool
    quarter_forms: list[str]

@type_check_only
class Scanned(TypedDict):
    start: str
    to: str
    zeros: Store
    slopes: Store | None
    zeros_up_to: int | None
    trust: Trust
    shortfall: str | None
    central_order: int | None
    first_index: int | None

@type_check_only
class Twisted(TypedDict):
    twist: str
    discriminant: int | None
    root_number: tuple[_Pair, _Pair]
    value: tuple[_Pair, _Pair]
    nonzero: bool
    scan: Scanned | None

@type_check_only
class Job(TypedDict):
    level: int
    character: int
    r_min: str
    r_max: str
    to: str
    digits: int
    levels: list[tuple[int, str]]

@type_check_only
class Report(TypedDict):
    complete: bool
    forms: int
    zeros: int
    trust: Trust
    faults: list[str]
    failed_rows: list[str]
    gap: str | None
    none_exceptional: bool

@type_check_only
class Stored(TypedDict):
    label: str | None
    level: int
    character: int
    parity: Parity
    twin: int | None
    atkin_lehner: dict[int, int]
    r: _Pair
    root_number: tuple[_Pair, _Pair]
    trust: Trust
    central_order: int
    zeros: Store
    labels: list[str]

@final
class Store:
    def __new__(cls, words: bytes, wide: list[_Wide]) -> Self: ...
    def __len__(self) -> int: ...
    def text(self, position: int) -> _Pair: ...
    def floats(self, start: int, step: int, count: int) -> bytearray: ...
    def state(self, start: int, step: int, count: int) -> tuple[bytes, list[_Wide]]: ...

@final
class Form:
    @staticmethod
    def named(query: Query, file: bytes | None, options: Options) -> Form: ...
    @staticmethod
    def from_hint(hint: str) -> Form: ...
    def hint(self) -> str | None: ...
    def outline(self) -> Outline: ...
    def summary(self, options: Options) -> Summary: ...
    def twist(self, character: str, options: Options) -> Form: ...
    def dual(self, options: Options) -> Form: ...

@final
class Reader:
    def __iter__(self) -> Self: ...
    def __next__(self) -> Stored: ...

@final
class Folder:
    def __new__(cls, path: Path) -> Self: ...
    def job(self) -> Job: ...
    def verify(self, options: Options) -> Report: ...
    def forms(self) -> Reader: ...

def bessel_k(r: str, x: str, scaled: bool, derivative: bool, options: Options) -> _Pair: ...
def coefficients(form: Form, count: int, options: Options) -> _Values: ...
def find(
    level: int, character: int, start: str, to: str, count: bool, options: Options
) -> Listed: ...
def form_file(form: Form, count: int | None, options: Options) -> tuple[str, bool]: ...
def l_values(
    form: Form,
    points: list[tuple[_Pair, _Pair]],
    derivative: int,
    completed: bool,
    log_derivative: bool,
    options: Options,
) -> _Values: ...
def picture(
    form: Form,
    size: tuple[int, int] | None,
    window: list[float] | None,
    svg: bool,
    options: Options,
) -> bytes: ...
def resembles_label(text: str) -> bool: ...
def scan(
    form: Form,
    start: str,
    to: str,
    first_zero: int | None,
    count: int | None,
    slopes: bool,
    options: Options,
) -> Scanned: ...
def split_complex(text: str) -> _Pair: ...
def to_binary(text: str, bits: int, up: bool) -> tuple[str, int] | None: ...
def twists(
    form: Form, family: tuple[int, int] | int, derivative: int, to: str | None, options: Options
) -> tuple[list[Twisted], Trust, bool]: ...
def values_at(form: Form, points: list[_Pair], options: Options) -> _Values: ...
def z_at(
    form: Form, points: list[_Pair], derivative: int, options: Options
) -> tuple[Store, Trust, bool]: ...
def z_values(
    form: Form, start: str, to: str, step: str, derivative: int, options: Options
) -> tuple[Store, Trust, bool]: ...
