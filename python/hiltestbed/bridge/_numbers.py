"""Checks of the numbers that a user passes in, or that a user's function returns."""
import cmath
import numbers
from typing import Any


def is_complex(value: Any) -> bool:
    """Whether it is a finite number. NumPy's scalars count, and True and False do not."""
    return isinstance(value, numbers.Complex) and not isinstance(value, bool) and cmath.isfinite(complex(value))


def is_real(value: Any) -> bool:
    return is_complex(value) and isinstance(value, numbers.Real)


def require_real(name: str, value: float, lowest: float, highest: float) -> float:
    if not (is_real(value) and lowest <= value <= highest):
        raise ValueError(f"{name} is {value!r}; it must be a number from {lowest:g} to {highest:g}.")
    return float(value)


def require_whole(name: str, value: int, lowest: int, highest: int) -> int:
    if not (is_real(value) and value == int(value) and lowest <= value <= highest):
        raise ValueError(f"{name} is {value!r}; it must be a whole number from {lowest} to {highest}.")
    return int(value)


def require_functions(**functions: object) -> None:
    """Catches `apply()` in the place of `apply` at once, and not in the middle of a run."""
    for name, function in functions.items():
        if not callable(function):
            raise TypeError(f"{name} is {function!r}; it must be a function, named without brackets.")
