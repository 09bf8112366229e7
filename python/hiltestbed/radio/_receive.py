"""The block through which `hil` listens."""
import base64
import threading
import time
from typing import Any

import numpy as np
import pmt  # type: ignore[import]
from gnuradio import gr  # type: ignore[import]

from ..bridge._device import Calls, Device
from ..bridge._faults import DeviceFault
from ..bridge._numbers import require_real, require_whole
from ._backlog import BacklogMeter
from ._capture import Capture, Samples, TimeTag, batch_length
from ._radios import Radio
from ._tuner import Tuner

_TIME_KEY = pmt.intern("rx_time")

# How long samples may be overdue. The bridge's own deadline is longer, so that this clearer fault comes first.
_PATIENCE_SECONDS = 10
_LONGEST_CAPTURE = 4_000_000


class ReceiveBlock(gr.sync_block):  # type: ignore[misc]
    """A sink that gives `hil` samples taken after it asked. Serve its `receiver`.

    Args:
        radio: the controls of the source block that feeds it.
        sample_rate: of the stream, in hertz.
        reference: whether a second input has the tone from a coupler, as the reference of phase.
        buffered: the most samples that can wait between the antenna and this block. So many are dropped before
            each capture. A radio with a clock and time tags, such as a USRP, needs no such figure.
        settling: the seconds to wait after a change of frequency or gain.
    """

    def __init__(
        self, radio: Radio, sample_rate: float, *, reference: bool = False, buffered: int | None = None,
        settling: float = 0.05, name: str | None = None, port: int = 0,
    ) -> None:
        self._channels = 2 if reference else 1
        gr.sync_block.__init__(self, "hil receive", in_sig=[np.complex64] * self._channels, out_sig=None)
        self._tuner = Tuner(radio, settling)
        self._radio = radio
        self._rate = require_real("sample_rate", sample_rate, 1e3, 1e10)
        self.set_output_multiple(batch_length(self._rate))
        if buffered is None and radio.now() is None:
            raise ValueError("This radio has no clock, so buffered= must say how many samples can wait on their way.")
        self._buffered = None if buffered is None else require_whole("buffered", buffered, 0, int(10 * self._rate))

        self._lock = threading.Lock()
        self._count = 0
        self._tag: TimeTag | None = None
        self._capture: Capture | None = None
        self._asked_at: float | None = None
        self._backlog = BacklogMeter(self._rate)
        self._checks_backlog = buffered is not None and radio.is_free_running
        self._has_stalled = False
        self.receiver: Device = _Receiver(self, name, port)

    def work(self, input_items: list[Samples], output_items: list[Samples]) -> int:
        first = self.nitems_read(0)
        length = len(input_items[0])
        tags = self.get_tags_in_window(0, 0, length, _TIME_KEY)
        with self._lock:
            for tag in sorted(TimeTag(tag.offset, sum(pmt.to_python(tag.value))) for tag in tags):
                self._pass_on(input_items, first, tag.number)
                self._note_tag(tag)
            self._pass_on(input_items, first, first + length)
        return length

    def capture(self, hertz: float, gain_db: float, length: int) -> Samples:
        """A row for each sample and a column for each channel."""
        self._tuner.set(hertz, gain_db)
        if self._checks_backlog and not self._has_stalled:
            self._stall()
        samples = self._take(length)
        if self._checks_backlog and self._backlog.most > (self._buffered or 0):
            raise DeviceFault(
                f"{self._backlog.most} samples were seen waiting, and buffered= allows for {self._buffered}, "
                "so readings could be of an earlier pattern; raise it well above that")
        return samples

    def require_flow(self) -> None:
        self._take(1)

    def _take(self, length: int) -> Samples:
        capture = Capture(length, self._channels)
        asked_at = self._radio.now() if self._buffered is None else None
        with self._lock:
            self._capture = capture
            self._asked_at = asked_at
            if self._buffered is not None:
                capture.start_at(self._count + self._buffered)
            elif asked_at is not None and self._tag is not None:
                capture.start_at(self._tag.first_after(asked_at, self._rate))

        count_before = self._count
        if not capture.done.wait(_PATIENCE_SECONDS + (length + (self._buffered or 0)) / self._rate):
            raise DeviceFault(self._why_no_capture(self._count > count_before))
        return capture.samples

    def _stall(self) -> None:
        """Lets the buffers fill once, so that their size shows now and not when the computer is first busy."""
        self._has_stalled = True
        buffered = self._buffered or 0
        self._take(1)
        with self._lock:
            self._backlog.note(self._count, time.monotonic())
            time.sleep(0.1 + 3 * buffered / self._rate)
            self._backlog.note(self._count, time.monotonic())
        self._take(1 + 3 * buffered)

    def _pass_on(self, channels: list[Samples], first: int, end: int) -> None:
        """Hands the samples up to `end` to the capture. `first` is the number of the first in `channels`."""
        start = max(self._count, first)
        if self._capture is not None:
            self._capture.offer(start, [channel[start - first:end - first] for channel in channels])
        self._count = end
        self._backlog.note(end, time.monotonic())

    def _note_tag(self, tag: TimeTag) -> None:
        self._tag = tag
        if self._capture is None:
            return
        if self._asked_at is None:
            self._capture.skip_gap(tag.number)
        else:
            self._capture.start_at(tag.first_after(self._asked_at, self._rate))

    def _why_no_capture(self, samples_came: bool) -> str:
        if not samples_came:
            return "no samples reach the receive block; check that the flowgraph runs and the radio is connected"
        if self._buffered is None and self._tag is None:
            return "the samples have no rx_time tag; let tags through to the receive block, or give it buffered="
        return "no whole capture came in time; the radio overflows or is slower than sample_rate, so lower the rate"


class _Receiver(Device):
    kind = "receiver"

    def __init__(self, block: ReceiveBlock, name: str | None, port: int) -> None:
        longest = (_LONGEST_CAPTURE + 10 * (block._buffered or 0)) / block._rate
        super().__init__(name, port, timeout=min(3600, 2 * _PATIENCE_SECONDS + longest))
        self._block = block

    def describe(self) -> dict[str, Any]:
        return {"form": "radio", "sample_rate": self._block._rate, "channels": self._block._channels}

    def calls(self) -> Calls:
        return {"capture": self._capture, "ping": self._block.require_flow}

    def _capture(self, hertz: float, gain_db: float, length: int) -> str:
        samples = self._block.capture(hertz, gain_db, length)
        return base64.b64encode(samples.astype("<c8").tobytes()).decode()
