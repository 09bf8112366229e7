"""A user's function as a surface's controller."""
from typing import Any, Callable, Iterable

from ._device import Calls, Device
from ._faults import DeviceFault, call, wrong_result
from ._numbers import require_functions, require_real, require_whole

_MOST_ELEMENTS = 65536
_MOST_LEVELS = 65536


class Controller(Device):
    """Sets a surface's elements.

    Args:
        apply: takes a list with a level for each element, row by row, and returns once they are latched.
        levels: how many an element has. Level 0 is the safe state.
        read_back: returns the levels that the hardware holds. Without it a reset of the board goes unseen.
        full_scale_volts: the bias at the top level, with level 0 at 0 V. A limit on the bias needs it.
        settling: the seconds to wait after `apply` has returned.
    """

    kind = "controller"

    def __init__(
        self, apply: Callable[[list[int]], object], *, rows: int, columns: int, levels: int = 2,
        read_back: Callable[[], Iterable[int]] | None = None, full_scale_volts: float | None = None,
        settling: float = 0, name: str | None = None, port: int = 0, timeout: float = 10,
    ) -> None:
        super().__init__(name, port, timeout)
        require_functions(apply=apply)
        self._apply = apply
        self._read_back = read_back
        self._rows = require_whole("rows", rows, 1, _MOST_ELEMENTS)
        self._columns = require_whole("columns", columns, 1, _MOST_ELEMENTS // self._rows)
        self._levels = require_whole("levels", levels, 2, _MOST_LEVELS)
        self._settling = require_real("settling", settling, 0, 10)
        self._volts = None
        if full_scale_volts is not None:
            self._volts = require_real("full_scale_volts", full_scale_volts, 0.001, 4000)
        self._applied: list[int] | None = None

    def describe(self) -> dict[str, Any]:
        return {
            "rows": self._rows, "columns": self._columns, "levels": self._levels, "settling": self._settling,
            "full_scale_volts": self._volts, "reads_back": self._read_back is not None,
        }

    def calls(self) -> Calls:
        return {"apply": self._latch, "read_back": self._held_levels}

    def make_safe(self) -> None:
        self._latch([0] * (self._rows * self._columns))

    def _latch(self, levels: list[int]) -> None:
        self._applied = None
        call(self._apply, list(levels))
        self._applied = levels

    def _held_levels(self) -> list[int]:
        if self._read_back is None:
            if self._applied is None:
                raise DeviceFault("no pattern has been applied, and there is no read_back function to ask")
            return self._applied

        count = self._rows * self._columns
        result = call(self._read_back)
        try:
            held = list(result)
            is_pattern = len(held) == count and all(level in range(self._levels) for level in held)
        except (TypeError, ValueError):
            is_pattern = False
        if not is_pattern:
            raise wrong_result(self._read_back, result, f"a flat list of {count} levels from 0 to {self._levels - 1}")
        return [int(level) for level in held]
