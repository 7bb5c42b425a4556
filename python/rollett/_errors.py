"""Refusals and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A refusal. Its text gives the place, the offending value and the remedy."""


class FileError(InputError, OSError):
    """A file cannot be read or written."""

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...], dict[str, object]]:
        # Without this, Dask rebuilds the error by a `__new__` that Python forbids for a class
        # with these two bases, and sends a bare Exception in its place.
        return type(self), self.args, vars(self)


class RollettWarning(UserWarning):
    """Something that did not stop the work, but may change how its result should be read."""


def refusal(message: str, remedy: str) -> InputError:
    """An error that is laid out like the library's."""
    return InputError(f"{message}\n  help: {remedy}")


def warn(texts: Iterable[str]) -> None:
    """Issues each text as a warning about the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, RollettWarning, stacklevel=level)
