# The links and classes of the samples in protocol/samples and of the sample journals.
classes:
  small: {model: constant, peak: 1 Mbit/s}
  large: {model: on-off, peak: 4 Mbit/s, mean-on: 10 ms, mean-off: 10 ms}
links:
  east: {capacity: 10 Mbit/s, buffer: 10 ms, clr: 1e-6, grace: 3 s, on-shrink: shed}
  west: {capacity: 10 Mbit/s, buffer: 10 ms, clr: 1e-6, method: peak}
  spur: {capacity: 10 Mbit/s, buffer: 10 ms, clr: 1e-6, method: equivalent-capacity, classes: [small], max-calls: 2}
