"""What the package raises and warns of."""
import warnings
from typing import Iterable


class HilError(RuntimeError):
    """A device, a procedure or the service failed. The message is the one that `hil` would print."""


class InputError(HilError, ValueError):
    """The request was refused, and nothing was done."""


class HilWarning(UserWarning):
    """A reason to doubt a result."""


def warn_of(messages: Iterable[str]) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, HilWarning, stacklevel=3)
