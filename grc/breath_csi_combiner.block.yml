id: breath_csi_combiner
label: CSI Combiner
category: '[Breath]/Wi-Fi CSI'
flags: [python]

parameters:
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: '30'
- id: rx
  label: Receive antennas
  dtype: int
  default: '1'
- id: tx
  label: Transmit streams
  dtype: int
  default: '1'

inputs:
- {label: features, domain: stream, dtype: float, vlen: '${ 2 * rx * tx * min(subcarriers, 16, max(3, 20 // (rx * tx))) + 2 * rx + 3 }'}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

asserts:
- ${ subcarriers >= 1 }
- ${ rx >= 1 }
- ${ tx >= 1 }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.csi_combiner(
        subcarriers=${subcarriers},
        rx=${rx},
        tx=${tx},
    )

documentation: |-
  Combines all subcarriers and antennas by their breathing-to-noise ratio, follows the arc where a breath turns the phase by radians, and flags body motion. Set it as the CSI Cleaner.

  Inputs:
    features: from the CSI Cleaner.

  Outputs:
    waveform: 25 Hz.
    status: 0, 1 (motion) or 2 (no signal).

  Parameters:
    Subcarriers: 30 for an Intel 5300, 52 for an ESP32.
    Receive antennas: two or more leave no blind spots.
    Transmit streams: the most that a packet has.

file_format: 1
