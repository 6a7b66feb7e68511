id: breath_sound_card_source
label: Sound Card Source
category: '[Breath]/Sources'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: default
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: channels
  label: Channels
  dtype: int
  default: '1'

outputs:
- {label: out, domain: stream, dtype: float, multiplicity: '${ channels }'}

asserts:
- ${ samp_rate > 0 }
- ${ channels >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.sound_card_source(device=${device}, samp_rate=${samp_rate}, channels=${channels})

documentation: |-
  An Audio Source under a watchdog. A stall comes out as a loss, so that the monitor says no signal.

  Inputs:
    None.

  Outputs:
    out: one for each channel, from -1 to 1. An rx_time tag marks a loss.

  Parameters:
    Device: such as plughw:1,0, or default for the system's. Empty is refused.
    Sample rate: one that the card has.
    Channels: how many to take.

file_format: 1
