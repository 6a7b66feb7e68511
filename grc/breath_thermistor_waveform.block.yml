id: breath_thermistor_waveform
label: Thermistor Waveform
category: '[Breath]/FSS Tag'
flags: [python]

parameters:
- id: remove_drift
  label: Remove drift
  dtype: bool
  default: 'True'

inputs:
- {label: celsius, domain: stream, dtype: float}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

templates:
  imports: from gnuradio import breath
  make: breath.thermistor_waveform(remove_drift=${remove_drift})

documentation: |-
  Turns the temperature under the nose into the breathing waveform. Warming up, and the cooling during an apnea, stay out of it. It lags by 2 s.

  Inputs:
    celsius: at 25 Hz, with NaN where it is not known.

  Outputs:
    waveform: kelvin at 25 Hz, inhalation upward.
    status: 0, or 2 (no signal) in a gap of over half a second.

  Parameters:
    Remove drift: if not, the waveform is the plain fall in temperature since the start.

file_format: 1
