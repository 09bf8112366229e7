"""Drive a HilTestbed bench from Python, and read its runs as NumPy arrays.

`hiltestbed.bridge` gives the bench devices of your own, and `hiltestbed.radio` gives it software radios.
"""
import importlib
from typing import TYPE_CHECKING

from ._errors import HilError, HilWarning, InputError

__all__ = [
    "Bench", "HilError", "HilWarning", "InputError", "Readings", "Run", "Setup", "Steered",
    "connect", "load_run", "start",
]

if TYPE_CHECKING:
    from ._bench import Bench, Setup, Steered, connect, start
    from ._runs import Readings, Run, load_run
else:
    def __getattr__(name):
        """Imports the client when it is first used, since it needs NumPy and a bridge does not."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "._runs" if name in ("Readings", "Run", "load_run") else "._bench"
        return getattr(importlib.import_module(module, __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})
