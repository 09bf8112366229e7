"""Drive a HilTestbed bench from Python, and read its runs as NumPy arrays."""
from ._bench import Bench, Setup, Steered, connect, start
from ._errors import HilError, HilWarning, InputError
from ._runs import Readings, Run, load_run

__all__ = [
    "Bench", "HilError", "HilWarning", "InputError", "Readings", "Run", "Setup", "Steered",
    "connect", "load_run", "start",
]
