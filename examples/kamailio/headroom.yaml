# The classes that kamailio.cfg names, at their rates with IP headers, and the links of run.sh.
classes:
  compressed: {model: constant, peak: 24 kbit/s}
  voice: {model: constant, peak: 80 kbit/s}
  video: {model: constant, peak: 384 kbit/s}
links:
  trunk: {capacity: 8.04 Mbit/s, buffer: 10 ms, clr: 1e-6, method: peak}   # 100 voice calls
  branch: {capacity: 470 kbit/s, buffer: 10 ms, clr: 1e-6, method: peak}   # one video and one voice call
