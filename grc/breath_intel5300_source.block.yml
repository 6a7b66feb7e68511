id: breath_intel5300_source
label: Intel 5300 Source
category: '[Breath]/Sources'
flags: [python, throttle]

parameters:
- id: path
  label: Log
  dtype: file_open
  default: csi.dat
- id: rx
  label: Antennas
  dtype: int
  default: '3'
- id: tx
  label: Streams
  dtype: int
  default: '1'
- id: mac
  label: Transmitter
  dtype: string
  default: ''
  hide: part

outputs:
- {label: csi, domain: stream, dtype: complex, vlen: '${ 30 * rx * tx }'}
- {label: time, domain: stream, dtype: f64}

asserts:
- ${ 1 <= rx <= 3 }
- ${ 1 <= tx <= 3 }

templates:
  imports: from gnuradio import breath
  make: breath.intel5300_source(path=${path}, rx=${rx}, tx=${tx}, mac=${mac})

documentation: |-
  Follows the log of the Linux 802.11n CSI Tool as it grows. After two seconds of silence it sends packets of NaN, so that the monitor says no signal.

  Inputs:
    None.

  Outputs:
    csi: a vector for each packet, [30 subcarriers, antenna, stream] flattened. NaN is a value that the packet lacks.
    time: each packet's time in seconds, from 0.

  Parameters:
    Log: a file, of which only what is added is read; a named pipe; or - for standard input.
    Antennas, Streams: how many to give out. Further ones are left out.
    Transmitter: the MAC address to follow, or empty for the busiest.

file_format: 1
