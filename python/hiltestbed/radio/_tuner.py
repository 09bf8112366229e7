"""Brings a radio to the frequency and gain that `hil` asks for."""
import time

from ..bridge._faults import DeviceFault
from ..bridge._numbers import is_real, require_real
from ._radios import Radio

_HERTZ_TOLERANCE = 1000
_GAIN_TOLERANCE_DB = 0.5


class Tuner:
    """Changes only what differs, because the phase jumps at each retune. Drivers clamp in silence, so it reads back."""

    def __init__(self, radio: Radio, settling: float) -> None:
        if not isinstance(radio, Radio):
            raise TypeError(f"radio is {radio!r}; wrap the hardware block, as in radio.Usrp(block).")
        self._radio = radio
        self._settling = require_real("settling", settling, 0, 10)
        self._hertz: float | None = None
        self._gain_db: float | None = None

    def set(self, hertz: float, gain_db: float) -> None:
        if (hertz, gain_db) == (self._hertz, self._gain_db):
            return
        if hertz != self._hertz:
            self._hertz = None
            _require_near("frequency", "Hz", hertz, self._radio.tune(float(hertz)), _HERTZ_TOLERANCE)
            self._hertz = hertz

        # Some radios change their gain table with the band, so the gain follows every retune.
        self._gain_db = None
        _require_near("gain", "dB", gain_db, self._radio.set_gain(float(gain_db)), _GAIN_TOLERANCE_DB)
        self._gain_db = gain_db
        time.sleep(self._settling)

    def mute(self) -> None:
        self._gain_db = None
        self._radio.mute()


def _require_near(what: str, unit: str, wanted: float, actual: float, tolerance: float) -> None:
    if not (is_real(actual) and abs(actual - wanted) <= tolerance):
        raise DeviceFault(
            f"the radio's {what} is {actual!r} {unit} where {wanted:.12g} {unit} was asked for; choose one that it has")
