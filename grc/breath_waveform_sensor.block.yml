id: breath_waveform_sensor
label: Waveform Sensor
category: '[Breath]/Monitor'
flags: [python]

parameters:
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate

inputs:
- {label: in, domain: stream, dtype: float}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

asserts:
- ${ samp_rate >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.waveform_sensor(samp_rate=${samp_rate})

documentation: |-
  Brings a belt's or an airflow sensor's signal to the monitor's 25 Hz, with no delay.

  Inputs:
    in: the signal. NaN is a sample that is not known, and an rx_time tag marks a loss.

  Outputs:
    waveform: 25 Hz. Gaps of up to half a second are bridged, and longer ones hold the level.
    status: 0, or 2 (no signal) in a longer gap.

  Parameters:
    Sample rate: of the input, 1 Hz or more.

file_format: 1
