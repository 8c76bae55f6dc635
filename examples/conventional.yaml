# What switches commonly do, three ways on the same link.
classes:
  camera: {model: on-off, peak: 2 Mbit/s, mean-on: 400 ms, mean-off: 1.6 s}
links:
  by-peak: {capacity: 45 Mbit/s, buffer: 100 ms, clr: 1e-4, method: peak}
  by-sustained: {capacity: 45 Mbit/s, buffer: 100 ms, clr: 1e-4, method: sustained, margin: 0.2}
  by-equivalent: {capacity: 45 Mbit/s, buffer: 100 ms, clr: 1e-4, method: equivalent-capacity}
