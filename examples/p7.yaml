# The link of Haghighat et al., with delta = 0.125.
classes:
  source: {model: on-off, peak: 3 Mbit/s, mean-on: 1 s, mean-off: 8 s}
links:
  path: {capacity: 150 Mbit/s, buffer: 24 Mbit, clr: 1e-6, method: p7}
