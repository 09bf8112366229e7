"""A two-channel USRP, such as a B210, as receiver and transmitter. This has not been run against a radio.

RX2 of channel 0 has the surface's feed, and RX2 of channel 1 a coupler on the tone, through an attenuator.
Each TX/RX port feeds one UAV antenna, and the first of them also sends the tone.
"""
from gnuradio import gr, uhd

from hiltestbed import radio

ADDRESS = ""  # such as "serial=31AB2C4"; empty takes the first that is found
SAMPLE_RATE = 1e6
CHANNELS = [0, 1]

source = uhd.usrp_source(ADDRESS, uhd.stream_args(cpu_format="fc32", channels=CHANNELS))
sink = uhd.usrp_sink(ADDRESS, uhd.stream_args(cpu_format="fc32", channels=CHANNELS), "")
source.set_samp_rate(SAMPLE_RATE)
sink.set_samp_rate(SAMPLE_RATE)
source.set_time_unknown_pps(uhd.time_spec(0))
for channel in CHANNELS:
    source.set_antenna("RX2", channel)
    sink.set_antenna("TX/RX", channel)

# The receive block goes by the radio's clock. For the transmit block, more than can be waiting only costs time.
receive = radio.ReceiveBlock(radio.Usrp(source, channels=2), source.get_samp_rate(), reference=True, port=5032)
transmit = radio.TransmitBlock(
    radio.Usrp(sink, channels=2), sink.get_samp_rate(), buffered=500_000, streams=2, source_port=5033, fleet_port=5034)

graph = gr.top_block()
for channel in CHANNELS:
    graph.connect((source, channel), (receive, channel))
    graph.connect((transmit, channel), (sink, channel))

radio.serve(graph, receive.receiver, transmit.source, transmit.fleet)
