id: breath_hysteresis_peak_detector
label: Hysteresis Peak Detector
category: '[Breath]/FSS Tag'
flags: [python]

parameters:
- id: delta
  label: Delta
  dtype: real
  default: '0.4'
- id: apnea_s
  label: Apnea after (s)
  dtype: real
  default: '10'

inputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}
- {id: breath, domain: message, optional: true}
- {id: reading, domain: message, optional: true}
- {id: event, domain: message, optional: true}
- {id: alarm, domain: message, optional: true}

asserts:
- ${ delta > 0 and apnea_s >= 0 }

templates:
  imports: from gnuradio import breath
  make: breath.hysteresis_peak_detector(delta=${delta}, apnea_s=${apnea_s})
  callbacks:
  - set_delta(${delta})

documentation: |-
  The breath detector of Milici et al. 2017: a peak is the highest point that the waveform has since left by delta.

  Inputs:
    waveform: 25 Hz, inhalation upward.
    status: anything but 0 starts the detector afresh.

  Outputs:
    waveform, status: the inputs. The records below also ride on the waveform as tags.
    breath: each peak, with its interval and depth.
    reading: the rate from the last two peaks, once a second.
    event: an apnea that has ended.
    alarm: an apnea, as it begins and as it ends.

  Parameters:
    Delta: the hysteresis, in the waveform's unit.
    Apnea after: the longest time from a peak to a trough or back. Set 0 before a Breathing Monitor, which finds apneas itself.

file_format: 1
