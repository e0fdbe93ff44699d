"""Exceptions and warnings."""

import sys
import warnings


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """An argument or a file is malformed, or contradicts itself."""


class NoUniqueFormError(InputError):
    """No form fits the description, or several do. The message names the candidates."""


class LimitError(InputError):
    """The job is past a limit, or needs more memory than is allowed or free."""


class ProofError(Error):
    """A step could not be proven, and there is no result."""


class DamagedSurveyError(Error):
    """A file of a survey is missing or damaged. Running the survey again repairs it."""


class Note(UserWarning):
    """Something to know about a result, such as digits in a file that disagree with the form."""


class IncompleteWarning(Note):
    """A result lacks digits, or the proof that nothing is missing. Its balls are still true."""


def warn(message: str, category: type[Note] = Note) -> None:
    """Warn at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_digits(complete: bool) -> None:
    if not complete:
        warn("some values have fewer digits than were asked for", IncompleteWarning)
