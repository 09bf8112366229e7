id: hil_receive
label: HIL Receive
category: '[HilTestbed]'
flags: [python]

parameters:
-   id: family
    label: Radio
    dtype: enum
    options: [Usrp, Pluto, Soapy]
-   id: hardware
    label: ID of the source block
    dtype: string
-   id: sample_rate
    label: Sample rate
    dtype: real
    default: samp_rate
-   id: channels
    label: Phase reference
    dtype: int
    default: 1
    options: [1, 2]
    option_labels: ['No', 'On the second input']
-   id: buffered
    label: Buffered samples
    dtype: raw
    default: None
-   id: port
    label: Port
    dtype: int
    default: 5032

inputs:
-   domain: stream
    dtype: complex
    multiplicity: ${channels}

templates:
    imports: from hiltestbed import bridge as hil_bridge, radio as hil_radio
    make: |-
        hil_radio.ReceiveBlock(
            hil_radio.${family}(self.${context.get('hardware')()}, channels=${channels}), ${sample_rate},
            reference=${channels} == 2, buffered=${buffered}, port=${port})
        self.${id}_bridge = hil_bridge.start(self.${id}.receiver)

documentation: |-
    Gives hil samples that were taken after it asked. hil sets the source block's frequency and gain.
    Buffered samples is the most that can wait between the antenna and this block; a USRP needs None.

file_format: 1
