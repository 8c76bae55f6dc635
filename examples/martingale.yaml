# Voice with silence suppression on an E1, under a rigorous bound.
classes:
  voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms}
links:
  trunk: {capacity: E1, buffer: 200 cells, clr: 1e-4, method: martingale}
