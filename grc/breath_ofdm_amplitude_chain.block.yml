id: breath_ofdm_amplitude_chain
label: OFDM Amplitude Chain
category: '[Breath]/OFDM'
flags: [python]

parameters:
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: 208
- id: rx
  label: Channels
  dtype: int
  default: 1

inputs:
- label: csi
  domain: stream
  dtype: complex
  vlen: ${subcarriers * rx}
- {label: time, domain: stream, dtype: f64}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}
- {id: picture, domain: message, optional: true}

asserts:
- ${ subcarriers >= 1 and rx >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.ofdm_amplitude_chain(subcarriers=${subcarriers}, rx=${rx})

documentation: |-
  The chain of Saeed et al. 2022: subcarrier selection by variance, sym5 wavelet denoising, an
  8-point moving average, and normalisation to -1..1.

  Inputs:
    csi: [subcarrier, channel].
    time: of each row, in seconds from the first sample.

  Outputs:
    waveform: 25 Hz.
    status: 0, or 2 (no signal).
    picture: a row of CSI amplitude in dB, for the dashboard.

  Parameters:
    Subcarriers: of the CSI.
    Channels: of the CSI. The first is used.

file_format: 1
