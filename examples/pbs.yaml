# Two loss priorities share 24 places; the low one may use the first 16. One attempt in a hundred is repeated.
classes:
  control: {model: packets, rate: 500/s, priority: high}
  bulk: {model: packets, rate: 1000/s, priority: low}
links:
  radio:
    capacity: E3
    buffer: 24 cells
    method: pbs
    clr: 1e-5
    clr-low: 1e-3
    threshold: 16 cells
    retransmission: 0.01
    service: constant
