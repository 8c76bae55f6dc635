# Motion-triggered cameras share one backhaul link, which could carry circuits too. Each camera sends a fifth of the time.
classes:
  camera: {model: on-off, peak: 2 Mbit/s, mean-on: 400 ms, mean-off: 1.6 s}
  circuit: {model: constant, peak: 2.048 Mbit/s, framing: aal1}
links:
  backhaul:
    capacity: 45 Mbit/s
    buffer: 100 ms
    clr: 1e-7
