id: breath_csi_amplitude
label: CSI Amplitude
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
- id: rate_hz
  label: Output rate (Hz)
  dtype: real
  default: '50'

inputs:
- {label: csi, domain: stream, dtype: complex, vlen: '${ subcarriers * rx * tx }'}
- {label: time, domain: stream, dtype: f64}

outputs:
- {label: amplitude, domain: stream, dtype: float, vlen: '${ subcarriers }'}
- {id: picture, domain: message, optional: true}

asserts:
- ${ subcarriers >= 1 }
- ${ rx >= 1 }
- ${ tx >= 1 }
- ${ rate_hz > 0 }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.csi_amplitude(
        subcarriers=${subcarriers},
        rx=${rx},
        tx=${tx},
        rate_hz=${rate_hz},
    )

documentation: |-
  The amplitude of the first antenna pair, resampled by the packets' times.

  Inputs:
    csi: a vector for each packet, [subcarrier, rx, tx] flattened. NaN is a value that the packet lacks.
    time: each packet's time, in seconds.

  Outputs:
    amplitude: of each subcarrier; NaN in a gap.
    picture: the amplitudes, for the dashboard's waterfall.

  Parameters:
    Subcarriers: 30 for an Intel 5300, 52 for an ESP32.
    Receive antennas: two or more leave no blind spots.
    Transmit streams: the most that a packet has.
    Output rate: S-Breath takes 50.

file_format: 1
