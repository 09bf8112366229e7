"""Runs a flowgraph for real radios on free ports, with stand-ins for the hardware blocks that print what they are told.

A stand-in has only the methods that GNU Radio's block has.
"""
import runpy
import sys
import time
from unittest import mock

import numpy as np
import pmt
from gnuradio import gr, iio, soapy, uhd

from hiltestbed.bridge import _device

RATE = 1e6
STARTED = time.monotonic()


class StandIn(gr.sync_block):
    """Gives a tone at half of full scale, or takes samples, at the pace of the clock."""

    def __init__(self, real, role, channels):
        ports = [np.complex64] * channels
        self.real = real
        self.role = role
        self.values = {"rate": RATE}
        self.count = None
        gr.sync_block.__init__(self, role, ports if role == "sink" else None, ports if role == "source" else None)

    def __getattr__(self, name):
        if not hasattr(self.real, name) or hasattr(gr.block_gateway, name):
            return super().__getattr__(name)
        return lambda *arguments: self.call(name, arguments)

    def call(self, name, arguments):
        if name.startswith("set_"):
            print(self.role, name, *arguments)
            self.values[name[4:]] = max(arguments) if name[4:] in ("center_freq", "frequency", "gain") else None
        if name == "get_time_now":
            return uhd.time_spec(time.monotonic() - STARTED)
        if name == "get_gain_range":
            return soapy.range_t(0, 60)
        return self.values["rate"] if name.endswith("rate") else self.values.get(name[4:])

    def work(self, input_items, output_items):
        time.sleep(0.001)
        due = int((time.monotonic() - STARTED) * RATE)
        if self.count is None:
            self.count = due
            if output_items and self.real is USRP_SOURCE:
                whole, fraction = divmod(due / RATE, 1)
                value = pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))
                self.add_item_tag(0, 0, pmt.intern("rx_time"), value)
        if self.real is not USRP_SOURCE:
            self.count = max(self.count, due - 20_000)
        length = min(due - self.count, len((input_items or output_items)[0]))
        for output in output_items:
            output[:length] = 0.5 * 1j ** (np.arange(self.count, self.count + length) % 4)
        self.count += length
        return length


def replace(module, name, role, channels):
    real = getattr(uhd.uhd_python if module is uhd else module, name)
    setattr(module, name, lambda *arguments: StandIn(real, role, channels))


USRP_SOURCE = uhd.uhd_python.usrp_source
replace(uhd, "usrp_source", "source", 2)
replace(uhd, "usrp_sink", "sink", 2)
replace(iio, "fmcomms2_source_fc32", "source", 1)
replace(iio, "fmcomms2_sink_fc32", "sink", 1)
replace(soapy, "source", "source", 1)
replace(soapy, "sink", "sink", 1)
with mock.patch.object(_device, "require_whole", lambda *arguments: 0):
    runpy.run_path(sys.argv[1], run_name="__main__")
