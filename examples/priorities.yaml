# A bundle of four E1s that may lose members. Emergency calls displace others, and bulk calls go first.
classes:
  emergency: {model: constant, peak: 64 kbit/s, priority: 0}
  voice: {model: constant, peak: 64 kbit/s, priority: 4/2}
  video: {model: constant, peak: 384 kbit/s, priority: 5}
  bulk: {model: constant, peak: 512 kbit/s, priority: 7}
links:
  bundle:
    capacity: 7.68 Mbit/s
    buffer: 10 ms
    clr: 1e-6
    method: peak
    grace: 30 s
    on-shrink: shed
    class-policy:
      bulk: {overbook: 200%}
    groups:
      data: {classes: [video, bulk], max-share: 60%}
      routine: {classes: [data, voice], max-share: 95%}
max-calls-per-owner: 1000
owners:
  branch-pbx: {max-calls: 30}
