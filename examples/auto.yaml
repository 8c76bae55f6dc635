# Any mix: voice, circuits and LAN packets on an OC-3.
classes:
  voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms, framing: aal1}
  e1: {model: constant, peak: 2.048 Mbit/s, framing: aal1}
  lan: {model: packets, rate: 120/s, cells: {uniform: [1, 35]}}
links:
  uplink: {capacity: OC-3, buffer: 10 ms, clr: 1e-9}
