id: breath_fss_sensor
label: FSS Sensor
category: '[Breath]/FSS Tag'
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
- id: method
  label: Method
  dtype: enum
  default: best
  options: [best, published]
  option_labels: [Best, Published]
- id: samp_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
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
- id: band_hz
  label: Band (Hz)
  dtype: real_vector
  default: '[]'
  hide: part
- id: guard_hz
  label: Guard from (Hz)
  dtype: real
  default: '0'
  hide: part
- id: delta_k
  label: Delta (K)
  dtype: real
  default: '0.4'
  hide: ${ 'none' if method == 'published' else 'all' }

inputs:
- {label: in, domain: stream, dtype: '${ front_end.port }'}

outputs:
- {label: waveform, domain: stream, dtype: float}
- {label: status, domain: stream, dtype: byte}
- {label: tone, domain: stream, dtype: float, optional: true}
- {label: celsius, domain: stream, dtype: float, optional: true}
- {id: picture, domain: message, optional: true}

asserts:
- ${ samp_rate > 0 }
- ${ capacitance_pf > 0 and r0_ohm > 0 and 500 <= beta_k <= 10000 }
- ${ len(band_hz) in (0, 2) }
- ${ guard_hz >= 0 and delta_k > 0 }

templates:
  imports: from gnuradio import breath
  make: breath.fss_sensor(front_end='${front_end}', method='${method}', samp_rate=${samp_rate}, capacitance_pf=${capacitance_pf}, r0_ohm=${r0_ohm}, beta_k=${beta_k}, band_hz=${band_hz}, guard_hz=${guard_hz}, delta_k=${delta_k})

documentation: |-
  Breathing from a backscatter tag whose tone is the temperature under the nose (Milici et al. 2017). For several tags, use one block for each on the same source.

  Inputs:
    in: a mixer's output from a sound card, or an SDR's I/Q with the carrier anywhere in it. An rx_time tag marks a loss.

  Outputs:
    waveform: kelvin at 25 Hz, inhalation upward.
    status: 0, or 2 (no signal) while the tag is not heard.
    tone: Hz at 25 Hz, or NaN.
    celsius: the thermistor's temperature, or NaN.
    picture: the spectrum, for the Breathing Dashboard.

  Parameters:
    Front end: what the samples come from.
    Method: Published tags the waveform with its own breaths and rate; let the monitor use the sensor's breaths.
    Sample rate: of the input.
    Capacitor, Thermistor R0, Thermistor beta: the tag's parts. R0 is the resistance at 298 K.
    Band: [lowest, highest] tone. [] is this tag from 10 to 44 C.
    Guard from: with several tags, the bottom of the lowest band. Otherwise 0.
    Delta: the hysteresis of the published peak detector.

file_format: 1
