id: breath_s_breath
label: S-Breath
category: '[Breath]/Wi-Fi CSI'
flags: [python]

parameters:
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: '30'

inputs:
- {label: amplitude, domain: stream, dtype: float, vlen: '${ subcarriers }'}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

asserts:
- ${ subcarriers >= 1 }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.s_breath(
        subcarriers=${subcarriers},
    )

documentation: |-
  The method of Fan et al. (2018) on the last minute: outliers replaced, normalisation, db4 denoising, and peaks and troughs counted on every subcarrier.

  Inputs:
    amplitude: at 50 Hz, from the CSI Amplitude.

  Outputs:
    waveform: 25 Hz, with the paper's rate in tags for the Monitor.
    status: 0, or 2 (no signal).

  Parameters:
    Subcarriers: 30 for an Intel 5300, 52 for an ESP32.

file_format: 1
