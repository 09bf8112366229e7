"""Between NumPy values and what the service reads."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError


def pattern_rows(patterns: ArrayLike, elements: int) -> tuple[NDArray[np.int64], tuple[int, ...]]:
    """A row for each pattern, and the shape that the patterns had without their last axis."""
    levels = np.asarray(patterns)
    if levels.shape[-1:] != (elements,) or levels.size == 0:
        raise InputError(f"The patterns have the shape {levels.shape}; the last axis must be {elements} long.")
    if levels.dtype.kind not in "biuf" or not np.all(np.isfinite(levels) & (levels == np.round(levels.astype(float)))):
        raise InputError("The patterns must hold whole levels; round them first.")
    return levels.astype(np.int64).reshape(-1, elements), levels.shape[:-1]


def pattern_file(rows: NDArray[np.int64]) -> bytes:
    header = ",".join(f"e{n}" for n in range(rows.shape[1]))
    return "\n".join([header, *(",".join(map(str, row)) for row in rows.tolist())]).encode()


def direction_pairs(directions: ArrayLike) -> list[list[float]]:
    """From one pair of theta and phi, or from several."""
    angles = np.asarray(directions, dtype=float)
    if angles.size > 0 and angles.shape[-1:] != (2,):
        raise InputError(f"The directions have the shape {angles.shape}; each must be a pair of theta and phi.")
    return list(angles.reshape(-1, 2).tolist())


def option_text(value: Any) -> str:
    """Text as it is, and numbers as they would be typed."""
    if isinstance(value, str):
        return value
    return ",".join(str(number) for number in np.ravel(value).tolist())


def number(value: float | None) -> float | None:
    """NumPy's own scalars are not JSON."""
    return None if value is None else float(value)


def complex_array(reply: dict[str, Any], shape: tuple[int, ...]) -> NDArray[np.complex128]:
    values: NDArray[np.complex128] = np.asarray(reply["re"]) + 1j * np.asarray(reply["im"])
    return values.reshape(shape)
