id: breath_fss_simulator
label: FSS Tag Simulator
category: '[Breath]/Simulation'
flags: [python]

parameters:
- id: front_end
  label: Front end
  dtype: enum
  default: mixer
  options: [mixer, sdr]
  option_labels: [Mixer (real), SDR (complex)]
  option_attributes:
    port: [float, complex]
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '5'
- id: fading_db
  label: Fading (dB)
  dtype: real
  default: '6'
- id: room_c
  label: Room (C)
  dtype: real
  default: '20'
- id: lag_s
  label: Thermal lag (s)
  dtype: real
  default: '0.3'
  hide: part
- id: capacitance_pf
  label: Capacitor (pF)
  dtype: real
  default: '330'
- id: r0_ohm
  label: Thermistor R0 (ohm)
  dtype: real
  default: '1e6'
  hide: part
- id: beta_k
  label: Thermistor beta (K)
  dtype: real
  default: '4400'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

inputs:
- {label: person, domain: stream, dtype: float, vlen: 5}

outputs:
- {label: out, domain: stream, dtype: '${ front_end.port }'}

asserts:
- ${ samp_rate > 0 and fading_db >= 0 and lag_s >= 0 and seed >= 0 }
- ${ capacitance_pf > 0 and r0_ohm > 0 and 500 <= beta_k <= 10000 }

templates:
  imports: from gnuradio import breath
  make: breath.fss_simulator(front_end='${front_end}', samp_rate=${samp_rate}, snr_db=${snr_db}, fading_db=${fading_db}, room_c=${room_c}, lag_s=${lag_s}, capacitance_pf=${capacitance_pf}, r0_ohm=${r0_ohm}, beta_k=${beta_k}, seed=${seed})
  callbacks:
  - set_snr_db(${snr_db})
  - set_fading_db(${fading_db})
  - set_room_c(${room_c})

documentation: |-
  Simulates a backscatter tag under a person's nose, and its reader.

  Inputs:
    person: from the Simulated Person.

  Outputs:
    out: a mixer's output with DC and hum, or an SDR's I/Q with its carrier leak.

  Parameters:
    Front end: what the reader is.
    Sample rate: of the output.
    SNR: the tone against the noise in the whole bandwidth.
    Fading: the most that the echo swings, from weakest to strongest.
    Room: the temperature to which the thermistor cools in an apnea.
    Thermal lag: the thermistor's time constant.
    Capacitor, Thermistor R0, Thermistor beta: the tag's parts. R0 is the resistance at 298 K.
    Seed: another room and other noise.

file_format: 1
