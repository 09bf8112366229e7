"""A user's functions as a turntable."""
from typing import Any, Callable, Sequence

from ._device import Calls, Device
from ._faults import call, wrong_result
from ._numbers import is_real, require_functions, require_real, require_whole


class Turntable(Device):
    """Turns the surface.

    Args:
        move: takes the absolute angle of each axis in degrees, goes straight there, and returns on arrival.
        stop: halts the motion. It is called from another thread while `move` runs. None if the table cannot stop.
        position: returns the angle of each axis. With it every arrival is checked.
        axes: 1 or 2.
        tolerance: the degrees by which `position` may differ from where the table was sent.
    """

    kind = "turntable"

    def __init__(
        self, move: Callable[..., object], *, stop: Callable[[], object] | None,
        position: Callable[[], float | Sequence[float]] | None = None, axes: int = 2, tolerance: float = 0.2,
        name: str | None = None, port: int = 0, timeout: float = 120,
    ) -> None:
        super().__init__(name, port, timeout)
        require_functions(move=move)
        if stop is not None:
            require_functions(stop=stop)
        self._move = move
        self._stop = stop
        self._position = position
        self._axes = require_whole("axes", axes, 1, 2)
        self._tolerance = require_real("tolerance", tolerance, 0.001, 10)

    def describe(self) -> dict[str, Any]:
        return {"axes": self._axes, "tolerance": self._tolerance, "reads_back": self._position is not None}

    def calls(self) -> Calls:
        return {"move": self._go_to, "position": self._read_angles}

    def make_safe(self) -> None:
        if self._stop is not None:
            call(self._stop)

    def interrupt(self) -> bool:
        self.make_safe()
        return self._stop is not None

    def _go_to(self, angles: list[float]) -> None:
        call(self._move, *map(float, angles[:self._axes]))

    def _read_angles(self) -> list[float] | None:
        if self._position is None:
            return None
        result = call(self._position)
        try:
            angles = list(result)
        except TypeError:
            angles = [result]
        if len(angles) != self._axes or not all(map(is_real, angles)):
            wanted = "an angle in degrees" if self._axes == 1 else "two angles in degrees"
            raise wrong_result(self._position, result, wanted)
        return [float(angle) for angle in angles]
