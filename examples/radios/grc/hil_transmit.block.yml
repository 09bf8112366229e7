id: hil_transmit
label: HIL Transmit
category: '[HilTestbed]'
flags: [python]

parameters:
-   id: family
    label: Radio
    dtype: enum
    options: [Usrp, Pluto, Soapy]
-   id: hardware
    label: ID of the sink block
    dtype: string
-   id: sample_rate
    label: Sample rate
    dtype: real
    default: samp_rate
-   id: streams
    label: Streams
    dtype: int
    default: 1
-   id: buffered
    label: Buffered samples
    dtype: int
    default: 500000
-   id: source_port
    label: Port of the source
    dtype: int
    default: 5033
-   id: fleet_port
    label: Port of the fleet
    dtype: int
    default: 5034

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${streams}

templates:
    imports: from hiltestbed import bridge as hil_bridge, radio as hil_radio
    make: |-
        hil_radio.TransmitBlock(
            hil_radio.${family}(self.${context.get('hardware')()}, channels=${streams}), ${sample_rate},
            buffered=${buffered}, streams=${streams}, source_port=${source_port}, fleet_port=${fleet_port})
        self.${id}_bridge = hil_bridge.start(self.${id}.source, self.${id}.fleet)

documentation: |-
    Sends zeros until hil switches on the tone, on the first output, or the pilots, one stream on each output.
    hil sets the sink block's frequency and gain.
    Buffered samples is the most that can wait between this block and the antenna.

file_format: 1
