id: breath_driver_phase_tracker
label: Driver Phase Tracker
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

inputs:
- label: csi
  domain: stream
  dtype: complex
  vlen: ${subcarriers * rx * tx}
- {label: time, domain: stream, dtype: f64}

outputs:
- {label: phase, domain: stream, dtype: float}
- {id: picture, domain: message, optional: true}

asserts:
- ${ subcarriers >= 1 and rx >= 2 and tx >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.driver_phase_tracker(subcarriers=${subcarriers}, rx=${rx}, tx=${tx})

documentation: |-
  Combines all subcarriers by their noise, drops packets hit by interference, and measures the phase
  about the centre of the echo's arc. It warms up for 15 s.

  Inputs:
    csi: [subcarrier, rx, tx] for each packet. NaN is a value that it lacks.
    time: of each packet, in seconds.

  Outputs:
    phase: 25 Hz, in radians. NaN where there is no signal.
    picture: the echo's recent arc, for the dashboard.

  Parameters:
    Subcarriers: of the CSI.
    Receive antennas: of the CSI. Antenna 0 is the cable and antenna 1 the air.
    Transmit antennas: of the CSI. The first is used.

file_format: 1
