"""Proven zeros and values of the L-functions of Maass forms.

>>> import lmaass
>>> f = lmaass.form(r="13.78")
>>> z = lmaass.scan(f, to=100)
>>> len(z.zeros), z.complete, f.trust
(56, True, 'certified')

Numbers go in as exact decimals: a float stands for the decimal that it prints as. They come out
as balls, which hold the true value. Most functions take these keywords:

digits
    Every radius is at most 10**-digits. The default is 15, or as many as a file supports.
threads
    The default is one for each core. Results do not depend on it.
max_memory
    In bytes, or such as "500M" or "2G". The default is what is free.
"""

from . import _core
from ._arrays import Balls, ComplexBalls
from ._ball import Ball
from ._bessel import bessel_k
from ._complex_ball import ComplexBall
from ._errors import (
    DamagedSurveyError,
    Error,
    IncompleteWarning,
    InputError,
    LimitError,
    Note,
    NoUniqueFormError,
    ProofError,
)
from ._find import FormList, find
from ._form import Form, form
from ._half_plane import FormValue, plot, value_at, values_at
from ._scan import Scan, scan
from ._survey import StoredForm, Survey, SurveyReport, read_survey
from ._twists import Twist, Twists, twists
from ._values import (
    Grid,
    L,
    L_values,
    LValue,
    Values,
    Z,
    Z_at,
    Z_values,
    ZValue,
    ZValues,
    coefficients,
)

__version__: str = _core.VERSION

__all__ = [
    "Ball",
    "Balls",
    "ComplexBall",
    "ComplexBalls",
    "DamagedSurveyError",
    "Error",
    "Form",
    "FormList",
    "FormValue",
    "Grid",
    "IncompleteWarning",
    "InputError",
    "L",
    "LValue",
    "L_values",
    "LimitError",
    "NoUniqueFormError",
    "Note",
    "ProofError",
    "Scan",
    "StoredForm",
    "Survey",
    "SurveyReport",
    "Twist",
    "Twists",
    "Values",
    "Z",
    "ZValue",
    "ZValues",
    "Z_at",
    "Z_values",
    "bessel_k",
    "coefficients",
    "find",
    "form",
    "plot",
    "read_survey",
    "scan",
    "twists",
    "value_at",
    "values_at",
]

# Tracebacks and pickles then use the public names, which do not move.
for _name in __all__:
    globals()[_name].__module__ = __name__
