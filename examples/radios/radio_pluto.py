"""An ADALM-Pluto as receiver and transmitter. This has not been run against a radio.

RX has the surface's feed. TX sends the tone or one stream's pilots, so the bench file needs one UAV of one antenna.
The transmitter's gain is minus its attenuation: 0 dB is full power.
"""
from gnuradio import gr, iio

from hiltestbed import radio

ADDRESS = "ip:192.168.2.1"
SAMPLE_RATE = 1_000_000
BUFFER = 4096

# libiio's four kernel buffers, the block's own and GNU Radio's 8192 samples make 28,672. The rest is for the link.
BUFFERED = 65536

source = iio.fmcomms2_source_fc32(ADDRESS, [True, True], BUFFER)
sink = iio.fmcomms2_sink_fc32(ADDRESS, [True, True], BUFFER, False)
for block in (source, sink):
    block.set_len_tag_key("")
    block.set_samplerate(SAMPLE_RATE)
    block.set_filter_params("Auto", "", 0, 0)

receive = radio.ReceiveBlock(radio.Pluto(source), SAMPLE_RATE, buffered=BUFFERED, port=5032)
transmit = radio.TransmitBlock(radio.Pluto(sink), SAMPLE_RATE, buffered=BUFFERED, source_port=5033, fleet_port=5034)

graph = gr.top_block()
graph.connect(source, receive)
graph.connect(transmit, sink)

radio.serve(graph, receive.receiver, transmit.source, transmit.fleet)
