id: breath_ofdm_sounding_source
label: OFDM Sounding Source
category: '[Breath]/OFDM'
flags: [python]

parameters:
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

outputs:
- {label: out, domain: stream, dtype: complex}

asserts:
- ${ 32 <= fft_size <= 4096 and fft_size % 2 == 0 }
- ${ 4 <= prefix <= fft_size }
- ${ 1 <= guard <= (fft_size - 24) // 2 }

templates:
  imports: from gnuradio import breath
  make: breath.ofdm_sounding_source(fft_size=${fft_size}, prefix=${prefix}, guard=${guard})

documentation: |-
  Repeats a frame of known OFDM symbols with a low peak-to-average power. Send it at the receiver's
  sample rate.

  Inputs:
    none.

  Outputs:
    out: the sounding, with a peak magnitude of 0.8.

  Parameters:
    FFT size: subcarriers, used or not; even, from 32 to 4096. Both ends need the same shape.
    Cyclic prefix: longer than the room's echoes.
    Guard: empty subcarriers at each edge of the band.

file_format: 1
