id: breath_mqtt_sink
label: MQTT Sink
category: '[Breath]/Results'
flags: [python]

parameters:
- id: broker
  label: Broker
  dtype: string
  default: mqtt://localhost
- id: sensor_name
  label: Name
  dtype: string
  default: bed-1
- id: password_file
  label: Password file
  dtype: file_open
  default: ''
  hide: part
- id: ca_file
  label: CA file
  dtype: file_open
  default: ''
  hide: part
- id: discovery
  label: Discovery prefix
  dtype: string
  default: homeassistant
  hide: part
- id: simulated
  label: Simulated
  dtype: bool
  default: 'False'
  hide: part

inputs:
- {label: in, domain: stream, dtype: float}

asserts:
- ${ len(broker) > 0 }
- ${ sensor_name.replace('-', '').replace('_', '').isalnum() }

templates:
  imports: from gnuradio import breath
  make: |-
    breath.mqtt_sink(
        broker=${broker},
        name=${sensor_name},
        password_file=${password_file},
        ca_file=${ca_file},
        discovery=${discovery},
        simulated=${simulated})

documentation: |-
  Publishes readings, alarms and events under gr-breath/NAME. A broker that is away never stalls the flowgraph, and alarms raised meanwhile arrive when it returns.

  Inputs:
    in: the monitor's output, whose tags carry the records.

  Outputs:
    None.

  Parameters:
    Broker: mqtt[s]://[USER@]HOST[:PORT][/PREFIX]. mqtts is TLS. PREFIX replaces gr-breath.
    Name: this sensor's topic, of letters, digits, _ and -. Each sensor needs its own.
    Password file: holds the user's password. If empty, GR_BREATH_MQTT_PASSWORD does.
    CA file: the certificate that signed the broker's. If empty, the system's are trusted.
    Discovery prefix: Home Assistant's, or empty to announce nothing.
    Simulated: marks every message as not from a real person.

file_format: 1
