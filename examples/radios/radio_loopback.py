"""A whole bench in one flowgraph, to try software radios without any hardware. It suits the file of `hil init radio`.

    transmit block -> throttle -> simulated surface and radios -> channel model -> receive block
"""
import argparse
import threading

import numpy as np
import pmt
from gnuradio import blocks, channels, gr

from hiltestbed import bridge, radio

SAMPLE_RATE = 1e6
NOISE_VOLTAGE = 0.003
FREQUENCY_OFFSET = 7.3e3
DC_OFFSET = 0.01 + 0.02j
PATH_LOSS_DB = 85
COUPLER_LOSS_DB = 55
LOWEST_GAIN_DB = -100

SIDE = 8
PITCH = 0.025
WAVENUMBER = 2 * np.pi * 2.45e9 / 299_792_458
DEAD_ELEMENT = 21

# The sine of each antenna's angle from broadside, toward +x: those of the two UAVs, then the one for the tone.
SINES = np.array([1.5 / np.hypot(1.5, 2), -1 / np.hypot(1, 2), 0])

# hil reports devices with such a name as simulated.
NAME = "SIM0-0"


def element_paths():
    """From each antenna through each element to the feed. The feeder's errors are what calibration has to find."""
    offsets = PITCH * (np.arange(SIDE) - (SIDE - 1) / 2)
    x, y = (grid.ravel() for grid in np.meshgrid(offsets, offsets))
    errors = np.random.default_rng(1).normal(size=(2, SIDE * SIDE))
    feeder = np.exp(-1j * WAVENUMBER * np.hypot(x, y) + 0.1 * errors[0] + 0.3j * errors[1])
    feeder[DEAD_ELEMENT] = 0
    return feeder * np.exp(1j * WAVENUMBER * np.outer(SINES, x))


class Air(gr.sync_block):
    """The surface, and both radios' gains and mixers. Its outputs are the feed and a coupler on the tone."""

    def __init__(self):
        gr.sync_block.__init__(self, "air", in_sig=[np.complex64] * len(SINES), out_sig=[np.complex64] * 2)
        self.set_output_multiple(2000)
        self.lock = threading.Lock()
        self.count = 0
        self.phase = 0.0
        self.levels = [0] * (SIDE * SIDE)
        self.paths = element_paths()
        self.sender = SimulatedRadio(self)
        self.listener = SimulatedRadio(self)

    def latch(self, levels):
        with self.lock:
            self.levels = levels

    def work(self, input_items, output_items):
        length = len(output_items[0])
        with self.lock:
            if self.count == 0:
                start = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double(0))
                self.add_item_tag(0, 0, pmt.intern("rx_time"), start)
            shift = (self.sender.hertz - self.listener.hertz) / SAMPLE_RATE
            gain = amplitude(self.sender.gain_db + self.listener.gain_db) if abs(shift) < 1 else 0
            mixer = gain * np.exp(1j * (self.phase + 2 * np.pi * shift * (self.count + np.arange(length))))
            through_surface = amplitude(-PATH_LOSS_DB) * np.sum(self.paths * self.levels, axis=1)
            self.count += length
        output_items[0][:] = mixer * sum(path * sent for path, sent in zip(through_surface, input_items))
        output_items[1][:] = mixer * amplitude(-COUPLER_LOSS_DB) * input_items[-1]
        return length


class SimulatedRadio(radio.Radio):
    """What radio.Usrp is for a USRP."""

    def __init__(self, air):
        self.air = air
        self.hertz = 0.0
        self.gain_db = LOWEST_GAIN_DB

    def tune(self, hertz):
        with self.air.lock:
            self.hertz = hertz
            self.air.phase = np.random.uniform(0, 2 * np.pi)
        return hertz

    def set_gain(self, db):
        self.gain_db = db
        return db

    def mute(self):
        self.gain_db = LOWEST_GAIN_DB

    def now(self):
        with self.air.lock:
            return self.air.count / SAMPLE_RATE


def amplitude(db):
    return 10 ** (db / 20)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=5031, help="the first of four ports, or 0 for any free ones")
    parser.add_argument("--no-reference", action="store_true", help="receive on one channel, and so without phase")
    arguments = parser.parse_args()
    ports = [arguments.port + i if arguments.port else 0 for i in range(4)]

    air = Air()
    streams = len(SINES) - 1
    controller = bridge.Controller(
        air.latch, rows=SIDE, columns=SIDE, read_back=lambda: air.levels, name=NAME, port=ports[0])
    receive = radio.ReceiveBlock(
        air.listener, SAMPLE_RATE, reference=not arguments.no_reference, name=NAME, port=ports[1])
    transmit = radio.TransmitBlock(
        air.sender, SAMPLE_RATE, buffered=32768, streams=streams, tone_output=streams, name=NAME,
        source_port=ports[2], fleet_port=ports[3])

    graph = gr.top_block()
    graph.connect((transmit, 0), blocks.throttle(gr.sizeof_gr_complex, SAMPLE_RATE), (air, 0))
    for output in range(1, streams + 1):
        graph.connect((transmit, output), (air, output))
    reference = blocks.null_sink(gr.sizeof_gr_complex) if arguments.no_reference else (receive, 1)
    for output, sink in enumerate([(receive, 0), reference]):
        channel = channels.channel_model(NOISE_VOLTAGE, FREQUENCY_OFFSET / SAMPLE_RATE, noise_seed=1 + output)
        graph.connect((air, output), channel, blocks.add_const_cc(DC_OFFSET), sink)

    radio.serve(graph, controller, receive.receiver, transmit.source, transmit.fleet)


if __name__ == "__main__":
    main()
