"""A surface whose gain tells its pattern, behind buffers. Arguments: the kind of radio, and the figure for `buffered`.

throttled: the surface, a channel model and a throttle, so that every buffer between them is always full.
tagged, untagged: a radio that runs on the clock and overflows when the flowgraph stalls, with time tags or without.
"""
import bisect
import random
import sys
import time

import numpy as np
import pmt
from gnuradio import analog, blocks, channels, gr

from hiltestbed import bridge, radio

KIND = sys.argv[1]
BUFFERED = None if sys.argv[2] == "none" else int(sys.argv[2])
RATE = 1e7 if KIND == "throttled" else 2e6
TONE = 0.2537
FIFO = 20_000


def gain_of(levels):
    return 0.1 + 0.8 * sum(level << n for n, level in enumerate(levels)) / 2048


class Controls(radio.Radio):
    is_free_running = KIND != "throttled"

    def tune(self, hertz):
        return hertz

    def set_gain(self, db):
        return db

    def now(self):
        return time.monotonic() if KIND == "tagged" else None


class Converter(gr.sync_block):
    """Sample n is taken at a fixed time, under the gain of that time. Those that do not fit the FIFO are lost."""

    def __init__(self):
        gr.sync_block.__init__(self, "converter", in_sig=None, out_sig=[np.complex64])
        self.started = time.monotonic()
        self.latches = [(0, 0.0)]
        self.next = 0
        self.gap = (0, 0)

    def taken(self):
        return int((time.monotonic() - self.started) * RATE)

    def latch(self, levels):
        self.latches.append((self.taken(), gain_of(levels)))

    def work(self, input_items, output_items):
        time.sleep(0.0005 if self.taken() - self.next < 1000 else 0)
        if self.gap is None and self.taken() - self.next > FIFO:
            self.gap = (self.next + FIFO, self.taken())
            print("overflow")
        if self.gap is not None and self.next == self.gap[0]:
            self.next = max(self.gap[1], self.taken() - FIFO)
            self.gap = None
            self.tag_time()

        end = min(self.taken(), self.next + len(output_items[0]), self.gap[0] if self.gap else sys.maxsize)
        numbers = np.arange(self.next, end)
        recent = self.latches[bisect.bisect(self.latches, (self.next, 2)) - 1:]
        gains = np.array([gain for _, gain in recent])[np.searchsorted([n for n, _ in recent], numbers, "right") - 1]
        output_items[0][:len(numbers)] = gains * np.exp(2j * np.pi * TONE * numbers)
        self.next = end
        return len(numbers)

    def tag_time(self):
        if KIND == "tagged":
            whole, fraction = divmod(self.started + self.next / RATE, 1)
            value = pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("rx_time"), value)


class Stalls(gr.sync_block):
    """A computer that is busy now and then."""

    def __init__(self):
        gr.sync_block.__init__(self, "stalls", in_sig=[np.complex64], out_sig=[np.complex64])
        self.random = random.Random(1)

    def work(self, input_items, output_items):
        time.sleep(0.03 if self.random.random() < 0.03 else 0)
        output_items[0][:] = input_items[0]
        return len(output_items[0])


graph = gr.top_block()
receive = radio.ReceiveBlock(Controls(), RATE, buffered=BUFFERED)
if KIND == "throttled":
    surface = blocks.multiply_const_cc(0)
    graph.connect(
        analog.sig_source_c(1, analog.GR_COS_WAVE, 0.25, 1), surface, channels.channel_model(0.0005, TONE - 0.25),
        blocks.throttle(gr.sizeof_gr_complex, RATE), receive)
    controller = bridge.Controller(lambda levels: surface.set_k(gain_of(levels)), rows=1, columns=11)
else:
    converter = Converter()
    stalls = Stalls()
    graph.connect(converter, stalls, receive)
    controller = bridge.Controller(converter.latch, rows=1, columns=11)
radio.serve(graph, controller, receive.receiver)
