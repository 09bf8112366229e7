"""Blocks that give `hil` the software radios of a GNU Radio flowgraph. Importing this needs GNU Radio 3.10."""
from ._radios import Pluto, Radio, Soapy, Usrp
from ._receive import ReceiveBlock
from ._serving import serve
from ._transmit import TransmitBlock

__all__ = ["Pluto", "Radio", "ReceiveBlock", "Soapy", "TransmitBlock", "Usrp", "serve"]
