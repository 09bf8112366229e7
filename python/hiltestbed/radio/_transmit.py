"""The block through which `hil` sends."""
import base64
import math
import threading
import time
from typing import Any

import numpy as np
from gnuradio import gr  # type: ignore[import]

from ..bridge._device import Calls, Device
from ..bridge._faults import DeviceFault
from ..bridge._numbers import require_real, require_whole
from ._capture import Samples, batch_length
from ._radios import Radio
from ._tuner import Tuner

_PATIENCE_SECONDS = 10
_IDLE_SECONDS = 1

# A short waveform is repeated up to this length, so that it is copied in few pieces.
_SHORTEST_LOOP = 8192


class TransmitBlock(gr.sync_block):  # type: ignore[misc]
    """A source of zeros until `hil` switches it on. Serve its `source` for the tone, and its `fleet` for the pilots.

    Args:
        radio: the controls of the sink block that it feeds.
        sample_rate: of the stream, in hertz.
        buffered: the most samples that can wait between this block and the antenna.
        streams: how many outputs, from the first on, send the pilots of one UAV antenna each.
        tone_output: the output that sends the tone. It may be one of those, or the next.
        settling: the seconds to wait after a change of frequency or gain.
    """

    def __init__(
        self, radio: Radio, sample_rate: float, *, buffered: int, streams: int = 1, tone_output: int = 0,
        settling: float = 0.05, name: str | None = None, source_port: int = 0, fleet_port: int = 0,
    ) -> None:
        streams = require_whole("streams", streams, 1, 1024)
        tone_output = require_whole("tone_output", tone_output, 0, streams)
        outputs = max(streams, tone_output + 1)
        gr.sync_block.__init__(self, "hil transmit", in_sig=None, out_sig=[np.complex64] * outputs)
        self._tuner = Tuner(radio, settling)
        self._rate = require_real("sample_rate", sample_rate, 1e3, 1e10)
        self.set_output_multiple(batch_length(self._rate))
        self._buffered = require_whole("buffered", buffered, 0, int(10 * self._rate))

        self._turn = threading.Lock()
        self._player: Device | None = None
        self._progress = threading.Condition()
        self._loops: dict[int, Samples] = {}
        self._count = 0
        self._last_work = -math.inf
        self._tuner.mute()
        self.source: Device = _Transmitter(self, "source", [tone_output], name, source_port)
        self.fleet: Device = _Transmitter(self, "fleet", list(range(streams)), name, fleet_port)

    def work(self, input_items: list[Samples], output_items: list[Samples]) -> int:
        length = len(output_items[0])
        with self._progress:
            for index, output in enumerate(output_items):
                if index in self._loops:
                    _copy_loop(self._loops[index], self._count, output)
                else:
                    output[:] = 0
            self._count += length
            self._last_work = time.monotonic()
            self._progress.notify_all()
        return length

    def stop(self) -> bool:
        """GNU Radio calls this as the flowgraph stops. Some radios would go on repeating their last buffer."""
        with self._progress:
            self._loops = {}
            self._player = None
        self._tuner.mute()
        return True

    def _require_flow(self) -> None:
        if time.monotonic() - self._last_work > _IDLE_SECONDS:
            self._wait_for_samples(0)

    def _play(self, player: Device, hertz: float, gain_db: float, loops: dict[int, Samples]) -> None:
        """Returns once the waveforms are on the air."""
        with self._turn:
            if self._player not in (None, player):
                raise DeviceFault("the tone and the pilots are needed at once; give each a transmit block of its own")
            # What was being sent must not go out at the new frequency or gain.
            self._fall_silent()
            try:
                self._tuner.set(hertz, gain_db)
                self._player = player
                self._change_to(loops)
            except BaseException:
                self._fall_silent()
                raise

    def _silence(self, player: Device) -> None:
        with self._turn:
            if self._player in (None, player):
                self._fall_silent()

    def _fall_silent(self) -> None:
        """The gain goes first, since that does not wait behind the buffers."""
        try:
            self._tuner.mute()
        finally:
            if self._player is not None:
                self._change_to({})
                self._player = None

    def _change_to(self, loops: dict[int, Samples]) -> None:
        with self._progress:
            self._loops = loops
        self._wait_for_samples(self._buffered)

    def _wait_for_samples(self, count: int) -> None:
        """Once more than so many have been made, the radio has taken all that were waiting before them."""
        with self._progress:
            end = self._count + count
            if not self._progress.wait_for(lambda: self._count > end, _PATIENCE_SECONDS + count / self._rate):
                raise DeviceFault("the radio takes no samples; check that it is connected and the flowgraph runs")


class _Transmitter(Device):
    """The outputs of a block that play one part: the source or the fleet."""

    def __init__(self, block: TransmitBlock, kind: str, outputs: list[int], name: str | None, port: int) -> None:
        super().__init__(name, port, timeout=4 * (_PATIENCE_SECONDS + block._buffered / block._rate))
        self.kind = kind
        self._block = block
        self._outputs = outputs

    def describe(self) -> dict[str, Any]:
        return {"form": "radio", "sample_rate": self._block._rate, "channels": len(self._outputs)}

    def calls(self) -> Calls:
        return {"play": self._play, "ping": self._block._require_flow}

    def make_safe(self) -> None:
        self._block._silence(self)

    def _play(self, hertz: float, gain_db: float, waveforms: list[str]) -> None:
        loops = {}
        for output, text in zip(self._outputs, waveforms, strict=True):
            waveform = np.frombuffer(base64.b64decode(text), "<c8")
            loops[output] = np.tile(waveform, 1 + _SHORTEST_LOOP // len(waveform))
        self._block._play(self, hertz, gain_db, loops)


def _copy_loop(loop: Samples, number: int, output: Samples) -> None:
    """Fills the output from an endless repetition of the loop, starting at the sample with this number."""
    filled = 0
    while filled < len(output):
        start = (number + filled) % len(loop)
        piece = loop[start:start + len(output) - filled]
        output[filled:filled + len(piece)] = piece
        filled += len(piece)
