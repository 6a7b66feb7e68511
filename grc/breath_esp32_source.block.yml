id: breath_esp32_source
label: ESP32 Source
category: '[Breath]/Sources'
flags: [python, throttle]

parameters:
- id: port
  label: Serial port
  dtype: string
  default: /dev/ttyUSB0
- id: baud
  label: Baud rate
  dtype: int
  default: '921600'
- id: subcarriers
  label: Subcarriers
  dtype: int
  default: '52'
- id: mac
  label: Transmitter
  dtype: string
  default: ''
  hide: part

outputs:
- {label: csi, domain: stream, dtype: complex, vlen: '${ subcarriers }'}
- {label: time, domain: stream, dtype: f64}

asserts:
- ${ baud > 0 }
- ${ subcarriers >= 1 }

templates:
  imports: from gnuradio import breath
  make: breath.esp32_source(port=${port}, baud=${baud}, subcarriers=${subcarriers}, mac=${mac})

documentation: |-
  Reads the CSI_DATA lines of ESP32-CSI-Tool or esp-csi. A board that is unplugged is opened again when it is back. After two seconds of silence it sends packets of NaN, so that the monitor says no signal.

  Inputs:
    None.

  Outputs:
    csi: a vector for each packet, by subcarrier. NaN is a value that the packet lacks.
    time: each packet's time in seconds, from 0.

  Parameters:
    Serial port: the board's, or a growing log of it.
    Baud rate: as set in the firmware.
    Subcarriers: how many to give out. More are thinned evenly.
    Transmitter: the MAC address to follow, or empty for the busiest.

file_format: 1
