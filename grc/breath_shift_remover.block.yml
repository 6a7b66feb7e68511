id: breath_shift_remover
label: Shift Remover
category: '[Breath]/Driver'
flags: [python]

parameters:
- id: polarity
  label: Polarity
  dtype: int
  default: 0
  options: [0, 1, -1]
  option_labels: [Guess, Rising, Falling]

inputs:
- {label: phase, domain: stream, dtype: float}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

templates:
  imports: from gnuradio import breath
  make: breath.shift_remover(polarity=${polarity})

documentation: |-
  Finds the body's shifts in a phase and takes them out, leaving the breathing under them. It warms
  up for 14 s, and then lags by 1.3 s.

  Inputs:
    phase: 25 Hz, in radians. NaN is no signal.

  Outputs:
    waveform: 25 Hz, in radians, with inhalation upward.
    status: 0 good, 1 motion, 2 no signal.

  Parameters:
    Polarity: 1 if the phase rises with inhalation and -1 if it falls. With 0 the first breaths'
      shape decides.

file_format: 1
