id: breath_drowsiness_detector
label: Drowsiness Detector
category: '[Breath]/Driver'
flags: [python]

parameters:
- id: drop_bpm
  label: Drop (1/min)
  dtype: real
  default: 3
- id: after_s
  label: After (s)
  dtype: real
  default: 60

inputs:
- {label: in, domain: stream, dtype: float}

outputs:
- {label: out, domain: stream, dtype: float}
- {id: event, domain: message, optional: true}
- {id: alarm, domain: message, optional: true}

asserts:
- ${ drop_bpm > 0 and after_s > 0 }

templates:
  imports: from gnuradio import breath
  make: breath.drowsiness_detector(drop_bpm=${drop_bpm}, after_s=${after_s})
  callbacks:
  - set_drop_bpm(${drop_bpm})

documentation: |-
  Goes after the monitor. It raises a drowsy alarm when the rate stays below the driver's own
  baseline, the median of the first five minutes. It is no safety device.

  Inputs:
    in: the monitor's waveform, with its records as tags.

  Outputs:
    out: the same, with the drowsy records added.
    event: the monitor's events, and each drowsy spell when it has ended.
    alarm: the monitor's alarms, and drowsy ones.

  Parameters:
    Drop: below the baseline.
    After: how long the rate must stay there.

file_format: 1
