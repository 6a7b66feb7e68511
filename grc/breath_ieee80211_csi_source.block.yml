id: breath_ieee80211_csi_source
label: 802.11 CSI Source
category: '[Breath]/Sources'
flags: [python]

parameters:
- {id: mac, label: Transmitter, dtype: string, default: ''}

inputs:
- {id: in, domain: message}

outputs:
- {label: csi, domain: stream, dtype: complex, vlen: 52}
- {label: time, domain: stream, dtype: f64}

templates:
  imports: from gnuradio import breath
  make: breath.ieee80211_csi_source(mac=${mac})

documentation: |-
  Takes CSI from the Wi-Fi receiver of gr-ieee802-11, for a CSI sensor with 52 subcarriers and one antenna.

  Inputs:
    in: the messages of its Decode MAC block, with 52 complex values under the key csi.

  Outputs:
    csi: a vector for each packet. After half a second of silence, a vector of NaN moves the clock on.
    time: seconds from the start. The messages carry no time, so it is that of their arrival: the receiver must run in real time.

  Parameters:
    Transmitter: the MAC address to follow. If empty, the first one heard.

file_format: 1
