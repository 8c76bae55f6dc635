# Routers whose packets are spread over two parallel queues of 250 cells each.
classes:
  office: {model: packets, rate: 200/s, cells: {uniform: [1, 35]}}
  backup: {model: packets, rate: 100/s, cells: 35}
links:
  pair: {capacity: E3, buffer: 500 cells, clr: 1e-4, method: cluster, queues: 2}
