id: breath_fss_front_end
label: FSS Front End
category: '[Breath]/FSS Tag'
flags: [python]

parameters:
- id: front_end
  label: Front end
  dtype: enum
  default: mixer
  options: [mixer, sdr]
  option_labels: [Mixer (real), SDR (complex)]
  option_attributes:
    port: [float, complex]
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: low_hz
  label: Lowest tone (Hz)
  dtype: real
  default: '640'
- id: high_hz
  label: Highest tone (Hz)
  dtype: real
  default: '3360'
- id: decimation
  label: Decimation
  dtype: int
  default: '1'

inputs:
- {label: in, domain: stream, dtype: '${ front_end.port }'}

outputs:
- {label: out, domain: stream, dtype: '${ front_end.port }'}

asserts:
- ${ decimation >= 1 }
- ${ 0 < low_hz < high_hz <= samp_rate / decimation / 2 }

templates:
  imports: from gnuradio import breath
  make: breath.fss_front_end(front_end='${front_end}', samp_rate=${samp_rate}, low_hz=${low_hz}, high_hz=${high_hz}, decimation=${decimation})

documentation: |-
  Keeps a backscatter tag's band, with no delay. From a mixer it removes DC and hum. In an SDR's I/Q it finds the carrier, moves it to 0 Hz, removes its leak and keeps both sidebands.

  Inputs:
    in: a mixer's output from a sound card, or an SDR's I/Q with the carrier anywhere in it. An rx_time tag marks a loss.

  Outputs:
    out: at sample rate / decimation, with NaN where samples were lost.

  Parameters:
    Front end: what the samples come from.
    Sample rate: of the input.
    Lowest tone, Highest tone: the band. The defaults are the paper's tag from 10 to 44 C.
    Decimation: leave an output rate of about 2.4 times the highest tone or more.

file_format: 1
