# Short and long packets at a queue that drops whole packets, with a target on packets.
classes:
  lan: {model: packets, rate: 50/s, cells: {table: {2: 0.6, 32: 0.4}}}
links:
  port: {capacity: E3, buffer: 256 cells, clr: 1e-4, method: batch, policy: 2, target: packet}
