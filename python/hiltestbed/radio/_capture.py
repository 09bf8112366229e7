"""Cuts one capture out of a stream that never stops."""
import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

# A radio's decimating filters still remember what came so many samples earlier.
FILTER_SAMPLES = 128


def batch_length(sample_rate: float) -> int:
    """How many samples a block handles together. A call into Python for every few would take a whole core."""
    return min(2048, math.ceil(0.002 * sample_rate))


@dataclass(frozen=True, order=True)
class TimeTag:
    """The radio took the sample with this number at this time. One comes at the start and after each overflow."""

    number: int
    seconds: float

    def first_after(self, seconds: float, sample_rate: float) -> int:
        """The number of the first sample taken after that time, if no other tag comes between."""
        return self.number + max(0, math.ceil((seconds - self.seconds) * sample_rate))


class Capture:
    """Consecutive samples, all taken after the request."""

    def __init__(self, length: int, channels: int) -> None:
        self.samples: Samples = np.empty((length, channels), np.complex64)
        self.done = threading.Event()
        self._first: int | None = None
        self._filled = 0

    def start_at(self, number: int) -> None:
        """Takes samples from this one on, and forgets any that it has."""
        if not self.done.is_set():
            self._first = number + FILTER_SAMPLES
            self._filled = 0

    def skip_gap(self, number: int) -> None:
        """Samples were lost before this one, so a capture that has begun must begin again."""
        if self._first is not None and number > self._first:
            self.start_at(number)

    def offer(self, number: int, channels: list[Samples]) -> None:
        """Takes what it needs of these samples, the first of which has this number."""
        if self._first is None or self.done.is_set():
            return
        skipped = max(0, self._first - number)
        count = min(len(channels[0]) - skipped, len(self.samples) - self._filled)
        if count <= 0:
            return
        for index, channel in enumerate(channels):
            self.samples[self._filled:self._filled + count, index] = channel[skipped:skipped + count]
        self._filled += count
        if self._filled == len(self.samples):
            self.done.set()
