id: breath_nexmon_source
label: Nexmon Source
category: '[Breath]/Sources'
flags: [python, throttle]

parameters:
- id: address
  label: Address
  dtype: string
  default: 127.0.0.1:5500
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: '56'
- id: rx
  label: Antennas
  dtype: int
  default: '1'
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
- {label: csi, domain: stream, dtype: complex, vlen: '${ subcarriers * rx * tx }'}
- {label: time, domain: stream, dtype: f64}

asserts:
- ${ subcarriers >= 1 }
- ${ 1 <= rx <= 4 }
- ${ 1 <= tx <= 4 }

templates:
  imports: from gnuradio import breath
  make: breath.nexmon_source(address=${address}, subcarriers=${subcarriers}, rx=${rx}, tx=${tx}, mac=${mac})

documentation: |-
  Listens for the UDP packets of Nexmon CSI, and times each by its arrival. After two seconds of silence it sends packets of NaN, so that the monitor says no signal.

  Inputs:
    None.

  Outputs:
    csi: a vector for each packet, [subcarrier, antenna, stream] flattened. NaN is a value that the packet lacks.
    time: each packet's time in seconds, from 0.

  Parameters:
    Address: HOST:PORT to listen on. The firmware broadcasts, so on the capturing host use 0.0.0.0:5500.
    Subcarriers: 56, 114 or 242 for 20, 40 or 80 MHz. More are thinned evenly.
    Antennas, Streams: how many to give out. Further ones are left out.
    Transmitter: the MAC address to follow, or empty for the busiest.

file_format: 1
