id: breath_shift_remover
label: Shift Remover
category: '[Breath]/Driver'
flags: [python]

inputs:
- {label: phase, domain: stream, dtype: float}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}

templates:
  imports: from gnuradio import breath
  make: breath.shift_remover()

documentation: |-
  Finds the body's shifts in a phase and takes them out, leaving the breathing under them. It warms
  up for 14 s, and then lags by 1.3 s.

  Inputs:
    phase: 25 Hz, in radians. NaN is no signal.

  Outputs:
    waveform: 25 Hz, in radians, rising as the back comes nearer.
    status: 0 good, 1 motion, 2 no signal.

  Parameters:
    none.

file_format: 1
