"""A full-duplex SoapySDR radio, such as a LimeSDR, as receiver and transmitter. This has not been run against a radio.

One input has the surface's feed. One output sends the tone or one stream's pilots, so the bench file needs one UAV of
one antenna. For a radio that only receives, such as an RTL-SDR, take out the sink and name a generator as the source.
"""
from gnuradio import gr, soapy

from hiltestbed import radio

DEVICE = "driver=lime"
SAMPLE_RATE = 1e6

# Drivers differ widely. The receive block says so if it sees more waiting; too high a figure only costs time.
BUFFERED = 262144

source = soapy.source(DEVICE, "fc32", 1, "", "", [""], [""])
sink = soapy.sink(DEVICE, "fc32", 1, "", "", [""], [""])
source.set_sample_rate(0, SAMPLE_RATE)
sink.set_sample_rate(0, SAMPLE_RATE)

receive = radio.ReceiveBlock(radio.Soapy(source), source.get_sample_rate(0), buffered=BUFFERED, port=5032)
transmit = radio.TransmitBlock(
    radio.Soapy(sink), sink.get_sample_rate(0), buffered=BUFFERED, source_port=5033, fleet_port=5034)

graph = gr.top_block()
graph.connect(source, receive)
graph.connect(transmit, sink)

radio.serve(graph, receive.receiver, transmit.source, transmit.fleet)
