"""A user's functions as a source, a receiver or a switch."""
import numbers
from typing import Any, Callable

from ._device import Calls, Device
from ._faults import call, wrong_result
from ._numbers import is_complex, is_real, require_functions, require_whole

# Beyond these a value is an instrument's code for "no reading", such as SCPI's 9.91e37.
_LOWEST_DB = -300
_HIGHEST_DB = 100
_LARGEST_S21 = 1e5


class Source(Device):
    """A generator of one tone.

    Args:
        tune: takes the frequency in hertz and the power in dBm, and leaves the output as it is.
        output: takes True or False, and switches the RF on or off.
    """

    kind = "source"

    def __init__(
        self, tune: Callable[[float, float], object], output: Callable[[bool], object], *,
        name: str | None = None, port: int = 0, timeout: float = 10,
    ) -> None:
        super().__init__(name, port, timeout)
        require_functions(tune=tune, output=output)
        self._tune = tune
        self._output = output

    def calls(self) -> Calls:
        return {"tune": self._set_tone, "output": self._switch}

    def make_safe(self) -> None:
        self._switch(False)

    def _set_tone(self, hertz: float, dbm: float) -> None:
        call(self._tune, float(hertz), float(dbm))

    def _switch(self, on: bool) -> None:
        call(self._output, on)


class Analyser(Source):
    """A network analyser: a receiver with a source of its own.

    Args:
        read: measures anew, and returns S21 as a complex number.
        tune, output: as for a `Source`.
    """

    kind = "receiver"

    def __init__(
        self, read: Callable[[], complex], tune: Callable[[float, float], object], output: Callable[[bool], object],
        *, name: str | None = None, port: int = 0, timeout: float = 10,
    ) -> None:
        super().__init__(tune, output, name=name, port=port, timeout=timeout)
        require_functions(read=read)
        self._read = read

    def describe(self) -> dict[str, Any]:
        return {"form": "analyser"}

    def calls(self) -> Calls:
        return {**super().calls(), "read": self._read_s21}

    def _read_s21(self) -> list[float]:
        s21 = call(self._read)
        # A real number is most likely a level in decibels, which would pass for a ratio.
        if not is_complex(s21) or isinstance(s21, numbers.Real) or abs(s21) > _LARGEST_S21:
            raise wrong_result(self._read, s21, "S21 as a finite complex number")
        return [float(s21.real), float(s21.imag)]


class Receiver(Device):
    """A receiver of power, without phase.

    Args:
        read: measures anew, and returns the level in decibels.
        tune: takes the frequency in hertz. A broadband detector needs none.
        unit: "dBm", or "dBFS" for a level on the receiver's own scale.
    """

    kind = "receiver"

    def __init__(
        self, read: Callable[[], float], tune: Callable[[float], object] | None = None, *, unit: str = "dBm",
        name: str | None = None, port: int = 0, timeout: float = 10,
    ) -> None:
        super().__init__(name, port, timeout)
        require_functions(read=read)
        if unit not in ("dBm", "dBFS"):
            raise ValueError(f"unit is {unit!r}; it must be 'dBm' or 'dBFS'.")
        self._read = read
        self._tune = tune
        self._unit = unit

    def describe(self) -> dict[str, Any]:
        return {"form": "power", "unit": self._unit}

    def calls(self) -> Calls:
        return {"tune": self._set_frequency, "read": self._read_level}

    def _set_frequency(self, hertz: float) -> None:
        if self._tune is not None:
            call(self._tune, float(hertz))

    def _read_level(self) -> float:
        level = call(self._read)
        if not (is_real(level) and _LOWEST_DB <= level <= _HIGHEST_DB):
            raise wrong_result(self._read, level, f"a number from {_LOWEST_DB} to {_HIGHEST_DB}, in {self._unit}")
        return float(level)


class Switch(Device):
    """An RF switch.

    Args:
        select: takes a port, counted from 0, and returns once the contacts are at rest.
        ports: how many there are to choose from.
    """

    kind = "switch"

    def __init__(
        self, select: Callable[[int], object], *, ports: int,
        name: str | None = None, port: int = 0, timeout: float = 10,
    ) -> None:
        super().__init__(name, port, timeout)
        require_functions(select=select)
        self._select = select
        self._ports = require_whole("ports", ports, 1, 4096)

    def describe(self) -> dict[str, Any]:
        return {"ports": self._ports}

    def calls(self) -> Calls:
        return {"select": self._route}

    def _route(self, port: int) -> None:
        call(self._select, port)
