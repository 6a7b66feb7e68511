id: breath_cw_tone_source
label: CW Tone Source
category: '[Breath]/Doppler'
flags: [python]

parameters:
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: offset_hz
  label: Tone offset (Hz)
  dtype: real
  default: samp_rate / 8
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'

outputs:
- {label: out, domain: stream, dtype: complex}

asserts:
- ${ samp_rate >= 10 }
- ${ abs(offset_hz) < samp_rate / 2 }

templates:
  imports: from gnuradio import breath
  make: breath.cw_tone_source(samp_rate=${samp_rate}, offset_hz=${offset_hz}, amplitude=${amplitude})

documentation: |-
  What a CW radar sends: a tone from the exactly periodic table that CW Receiver and Doppler Sensor mix with. A Signal Source would drift against them by more than a breath each minute.

  Outputs:
    out: the tone, for the radio's sink.

  Parameters:
    Sample rate: of the radio.
    Tone offset: from the carrier. Keep it clear of the radio's DC spike, and give the receiver the same.
    Amplitude: of the tone. The radio's full scale is 1.

file_format: 1
