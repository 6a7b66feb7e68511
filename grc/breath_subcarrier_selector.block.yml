id: breath_subcarrier_selector
label: Subcarrier Selector
category: '[Breath]/Driver'
flags: [python]

parameters:
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: 53

inputs:
- label: phase
  domain: stream
  dtype: f64
  vlen: ${subcarriers}
- {label: time, domain: stream, dtype: f64}

outputs:
- {label: phase, domain: stream, dtype: float}

asserts:
- ${ subcarriers >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.subcarrier_selector(subcarriers=${subcarriers})

documentation: |-
  Every 5 s it picks, among the quarter of subcarriers with the largest mean absolute deviation, the
  one that a sine fits best. It warms up for 15 s.

  Inputs:
    phase: from Phase Difference.
    time: of each packet, in seconds.

  Outputs:
    phase: of that subcarrier at 25 Hz, with no step where the choice changes. NaN in a gap.

  Parameters:
    Subcarriers: of the CSI.

file_format: 1
