"""Checks the user's figure for how many samples can wait between a radio and the block."""
import math

# A radio's crystal and the computer's may differ by this share.
_CLOCK_TOLERANCE = 1e-3


class BacklogMeter:
    """Samples that arrive faster than the converter makes them have been waiting, so they bound the buffers below."""

    def __init__(self, sample_rate: float) -> None:
        self.most = 0
        self._fastest_rate = sample_rate * (1 + _CLOCK_TOLERANCE)
        self._least_lead = math.inf

    def note(self, count: int, seconds: float) -> None:
        """So many samples had arrived by this time, and no more."""
        lead = count - self._fastest_rate * seconds
        self._least_lead = min(self._least_lead, lead)
        self.most = max(self.most, int(lead - self._least_lead))
