id: breath_phase_difference
label: Phase Difference
category: '[Breath]/Driver'
flags: [python]

parameters:
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: 53
- id: rx
  label: Receive antennas
  dtype: int
  default: 2
- id: tx
  label: Transmit antennas
  dtype: int
  default: 1
- id: max_step
  label: Largest step (rad)
  dtype: real
  default: 1.0

inputs:
- label: csi
  domain: stream
  dtype: complex
  vlen: ${subcarriers * rx * tx}

outputs:
- label: phase
  domain: stream
  dtype: f64
  vlen: ${subcarriers}

asserts:
- ${ subcarriers >= 1 and rx >= 2 and tx >= 1 }
- ${ max_step > 0 }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.phase_difference(
        subcarriers=${subcarriers},
        rx=${rx},
        tx=${tx},
        max_step=${max_step},
    )

documentation: |-
  The unwrapped phase of antenna 1 against antenna 0 on every subcarrier. Whole turns are counted in
  an integer. A wild packet leaves no step, and the Intel 5300's quarter-turn jumps are taken out
  where they are seen.

  Inputs:
    csi: [subcarrier, rx, tx] for each packet. NaN is a value that it lacks.

  Outputs:
    phase: radians by subcarrier, NaN where the packet lacks a value.

  Parameters:
    Subcarriers: of the CSI.
    Receive antennas: of the CSI. Antenna 0 is the cable and antenna 1 the air.
    Transmit antennas: of the CSI. The first is used.
    Largest step: how far the unwrapping follows one packet. With pi it is the usual rule, and
      quarter turns stay in.

file_format: 1
