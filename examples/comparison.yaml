# Three links for "headroom compare": the link of Haghighat et al., voice on an E3, and a few rare, large sources.
classes:
  data: {model: on-off, peak: 3 Mbit/s, mean-on: 1 s, mean-off: 8 s}
  voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms}
  backup: {model: on-off, peak: 10 Mbit/s, mean-on: 1 s, mean-off: 99 s}
links:
  paper: {capacity: 150 Mbit/s, buffer: 24 Mbit, clr: 1e-9, classes: [data]}
  trunk: {capacity: E3, buffer: 20 ms, clr: 1e-7, classes: [voice]}
  spur: {capacity: 25 Mbit/s, buffer: 1 Mbit, clr: 1e-6, classes: [backup]}
