"""Serve your own functions to `hil` as devices. This needs only the standard library.

    from hiltestbed import bridge

    bridge.serve(bridge.Controller(my_board.set_levels, rows=8, columns=8))
"""
from ._controller import Controller
from ._device import Device
from ._instruments import Analyser, Receiver, Source, Switch
from ._serving import Bridge, serve, start
from ._turntable import Turntable

__all__ = ["Analyser", "Bridge", "Controller", "Device", "Receiver", "Source", "Switch", "Turntable", "serve", "start"]
