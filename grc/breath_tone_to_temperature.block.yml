id: breath_tone_to_temperature
label: Tone to Temperature
category: '[Breath]/FSS Tag'
flags: [python]

parameters:
- id: capacitance_pf
  label: Capacitor (pF)
  dtype: real
  default: '330'
- id: r0_ohm
  label: Thermistor R0 (ohm)
  dtype: real
  default: '1e6'
- id: beta_k
  label: Thermistor beta (K)
  dtype: real
  default: '4400'

inputs:
- {label: tone, domain: stream, dtype: float}

outputs:
- {label: celsius, domain: stream, dtype: float}

asserts:
- ${ capacitance_pf > 0 and r0_ohm > 0 and 500 <= beta_k <= 10000 }

templates:
  imports: from gnuradio import breath
  make: breath.tone_to_temperature(capacitance_pf=${capacitance_pf}, r0_ohm=${r0_ohm}, beta_k=${beta_k})
  callbacks:
  - set_tag(${capacitance_pf}, ${r0_ohm}, ${beta_k})

documentation: |-
  The temperature of a tag's thermistor, from f = 0.455 / RC and 1/T = 1/298 + ln(R / R0) / beta (Milici et al. 2017).

  Inputs:
    tone: Hz.

  Outputs:
    celsius: the temperature. NaN stays NaN.

  Parameters:
    Capacitor, Thermistor R0, Thermistor beta: the tag's parts. R0 is the resistance at 298 K.

file_format: 1
