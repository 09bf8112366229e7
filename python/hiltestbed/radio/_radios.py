"""How each family of GNU Radio's hardware blocks is tuned."""
from typing import Any


class Radio:
    """The controls of one radio's receiving or sending side. Derive from it for a radio that is not covered."""

    is_free_running = True
    """Whether its samples come at the pace of a converter. False behind a throttle, which catches up after a stall."""

    def tune(self, hertz: float) -> float:
        """Tunes every channel, and returns the frequency that the radio then has."""
        raise NotImplementedError

    def set_gain(self, db: float) -> float:
        """Sets every channel's gain, with automatic gain off, and returns the gain that the radio then has."""
        raise NotImplementedError

    def mute(self) -> None:
        """Sets a transmitter's lowest gain, since its oscillator leaks even while the samples are zero."""
        raise NotImplementedError

    def now(self) -> float | None:
        """The seconds on the clock of the stream's `rx_time` tags, or None for a radio without them."""
        return None


class Usrp(Radio):
    """A `uhd.usrp_source` or `uhd.usrp_sink`."""

    def __init__(self, block: Any, channels: int = 1) -> None:
        self._block = block
        self._channels = range(channels)

    def tune(self, hertz: float) -> float:
        for channel in self._channels:
            self._block.set_center_freq(hertz, channel)
        return _farthest(hertz, [self._block.get_center_freq(channel) for channel in self._channels])

    def set_gain(self, db: float) -> float:
        for channel in self._channels:
            self._block.set_gain(db, channel)
        return _farthest(db, [self._block.get_gain(channel) for channel in self._channels])

    def mute(self) -> None:
        for channel in self._channels:
            self._block.set_normalized_gain(0, channel)

    def now(self) -> float:
        return float(self._block.get_time_now().get_real_secs())


class Soapy(Radio):
    """A `soapy.source` or `soapy.sink`."""

    def __init__(self, block: Any, channels: int = 1) -> None:
        self._block = block
        self._channels = range(channels)

    def tune(self, hertz: float) -> float:
        for channel in self._channels:
            self._block.set_frequency(channel, hertz)
        return _farthest(hertz, [self._block.get_frequency(channel) for channel in self._channels])

    def set_gain(self, db: float) -> float:
        for channel in self._channels:
            if self._block.has_gain_mode(channel):
                self._block.set_gain_mode(channel, False)
            self._block.set_gain(channel, db)
        return _farthest(db, [self._block.get_gain(channel) for channel in self._channels])

    def mute(self) -> None:
        for channel in self._channels:
            self._block.set_gain(channel, self._block.get_gain_range(channel).minimum())


class Pluto(Radio):
    """An `iio.fmcomms2_source_fc32` or `iio.fmcomms2_sink_fc32`. A transmitter's gain is minus its attenuation.

    These blocks cannot be asked what they have, so values outside the radio's ranges are clamped here.
    `band` is its tuning range in hertz.
    """

    _MOST_ATTENUATION = 89.75
    _LOWEST_GAIN = 0
    _HIGHEST_GAIN = 62

    def __init__(self, block: Any, channels: int = 1, band: tuple[float, float] = (325e6, 3.8e9)) -> None:
        self._block = block
        self._channels = range(channels)
        self._band = band

    def tune(self, hertz: float) -> float:
        possible = _clamp(hertz, *self._band)
        self._block.set_frequency(round(possible))
        return possible

    def set_gain(self, db: float) -> float:
        if hasattr(self._block, "set_attenuation"):
            attenuation = _clamp(-db, 0, self._MOST_ATTENUATION)
            for channel in self._channels:
                self._block.set_attenuation(channel, attenuation)
            return -attenuation

        gain = _clamp(db, self._LOWEST_GAIN, self._HIGHEST_GAIN)
        for channel in self._channels:
            self._block.set_gain_mode(channel, "manual")
            self._block.set_gain(channel, gain)
        return gain

    def mute(self) -> None:
        self.set_gain(-self._MOST_ATTENUATION)


def _farthest(wanted: float, values: list[float]) -> float:
    return max(values, key=lambda value: abs(value - wanted))


def _clamp(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)
