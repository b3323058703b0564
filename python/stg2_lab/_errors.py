"""Exceptions and warnings. Their messages are the command's."""

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of this package's exceptions."""

    __module__ = "stg2_lab"


class InputError(Error, ValueError):
    """A file, a name or a setting cannot be used."""

    __module__ = "stg2_lab"


class NoPlanError(Error):
    """The input is fine, but gave no plan: the wavelengths ran out, `strict` refused it, or a strategy failed."""

    __module__ = "stg2_lab"


class InvalidPlanError(Error):
    """A plan breaks a constraint."""

    __module__ = "stg2_lab"


class RunError(Error):
    """Some runs of a grid crashed, gave an invalid plan or did not finish. `read_results` has the others."""

    __module__ = "stg2_lab"


class Note(UserWarning):
    """What was assumed, changed or left out, a setting that cannot act, or demands that no plan can protect."""

    __module__ = "stg2_lab"


def warn(notes: Iterable[str]) -> None:
    """Raises each note at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, Note, stacklevel=level)
