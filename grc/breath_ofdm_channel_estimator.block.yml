id: breath_ofdm_channel_estimator
label: OFDM Channel Estimator
category: '[Breath]/OFDM'
flags: [python]

parameters:
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: fft_size
  label: FFT size
  dtype: int
  default: 256
- id: prefix
  label: Cyclic prefix (samples)
  dtype: int
  default: 64
- id: guard
  label: Guard (subcarriers)
  dtype: int
  default: 24
- id: csi_rate
  label: CSI rate (Hz)
  dtype: real
  default: 50

inputs:
- label: symbols
  domain: stream
  dtype: complex
  vlen: ${fft_size}
- {label: timing, domain: stream, dtype: f64}

outputs:
- label: csi
  domain: stream
  dtype: complex
  vlen: ${fft_size - 2 * guard}
- {label: time, domain: stream, dtype: f64}

asserts:
- ${ 32 <= fft_size <= 4096 and fft_size % 2 == 0 }
- ${ 4 <= prefix <= fft_size }
- ${ 1 <= guard <= (fft_size - 24) // 2 }
- ${ 0 < csi_rate <= samp_rate / (fft_size + prefix) }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.ofdm_channel_estimator(
        samp_rate=${samp_rate},
        fft_size=${fft_size},
        prefix=${prefix},
        guard=${guard},
        csi_rate=${csi_rate},
    )

documentation: |-
  Finds the sounding's frame and the whole-subcarrier offset, takes least squares on every used
  subcarrier of every symbol, and averages coherently.

  Inputs:
    symbols: from Van de Beek Sync.
    timing: from Van de Beek Sync.

  Outputs:
    csi: the used subcarriers in order of frequency. A row of NaN means no signal.
    time: of each row, in seconds from the first sample.

  Parameters:
    Sample rate: of the I/Q stream.
    FFT size: subcarriers, used or not; even, from 32 to 4096. Both ends need the same shape.
    Cyclic prefix: longer than the room's echoes.
    Guard: empty subcarriers at each edge of the band.
    CSI rate: rows a second. Every symbol in between is averaged.

file_format: 1
