# The formats that are told by their header or by the shape of their rows. The first that fits is taken.
#
#   holds     calls, frames or packets
#   header    names that the header must have, in lower case and without punctuation; | separates choices
#   columns   for each role, the names that may have it, the best first; none if the format lacks the role
#   shape     a pattern that most rows start with. A space stands between fields, and a named group gives a role.
#             ANY is any field, STAMP a date with a time, WHOLE a whole number and REAL one with decimals, or N/A.
#   other     a pattern for the first field of rows that are not records
#   size, time   the units
#   refusal   why the format is not read, and what to do

- name: tcpdump's text
  holds: packets
  shape: '\d[-\d:.\s]+\s(\S+\s+){0,4}((IP6?|ARP),?\s(\(|\S+\s>|Request|Reply)|ethertype\s).*'
  refusal: its lengths leave out the headers; give the capture itself, as written by "tcpdump -w FILE.pcap"
- name: tshark's summary
  holds: packets
  shape: '\d+\s+[\d:.]+\s+\S+\s+(→|->)\s.*'
  refusal: its columns shift; give the capture itself, or run "tshark -r FILE -T fields -E header=y -e frame.time_relative -e frame.len"

- name: Asterisk Master.csv
  holds: calls
  shape: '(ANY ){8,9}(?<start>STAMP) ANY (?<end>ANY) (?<duration>[\d.]+) [\d.]+ (ANSWERED|NO.ANSWER|BUSY|FAILED|CONGESTION|CANCEL)'
  time: s
- name: Asterisk cdr table
  holds: calls
  header: [calldate, duration, billsec|disposition]
  columns: {start: [start, calldate], duration: [duration]}
  shape: '(\d+ )?(?<start>STAMP) (ANY ){8}(?<duration>[\d.]+) [\d.]+ (ANSWERED|NO.ANSWER|BUSY|FAILED|CONGESTION|CANCEL)'
  time: s
- name: FreeSWITCH CDR
  holds: calls
  header: [startstamp, endstamp]
  columns: {start: [startstamp], end: [endstamp], duration: [duration]}
  shape: '(ANY ){4}(?<start>STAMP) ANY (?<end>ANY) (?<duration>[\d.]+) [\d.]+ [A-Z_]+'
  time: s
# Its "duration" counts from the answer, but a call takes room from its set-up.
- name: Cisco CUCM CDR
  holds: calls
  header: [datetimeorigination, datetimedisconnect]
  columns: {start: [datetimeorigination], end: [datetimedisconnect]}
  time: s
# Its "class" is the RADIUS attribute.
- name: RADIUS accounting
  holds: calls
  header: [acctstarttime, acctstoptime|acctsessiontime]
  columns: {start: [acctstarttime], end: [acctstoptime], duration: [acctsessiontime], class: []}
  time: s
- name: Twilio call log
  holds: calls
  header: [sid|callsid, starttime, duration]
  columns: {start: [starttime], end: [endtime], duration: [duration]}
  time: s
- name: Kamailio or OpenSIPS acc
  holds: calls
  header: [method, callid, time]
  columns: {start: [time], duration: [duration], method: [method], call: [callid], status: [sipcode]}
  shape: '(\d+ )?(?<method>INVITE|BYE|ACK|CANCEL) ANY ANY (?<call>ANY) (?<status>\d*) ANY (?<start>STAMP|\d{10})( (?<duration>\d+) \d+ (\d+ )?(STAMP|NULL|\\N))?'
  time: s

- name: ffprobe
  holds: frames
  header: [pktsize|ptstime|dtstime|codectype|mediatype|streamindex|durationtime, pktsize|size]
  columns:
    size: [pktsize, size]
    time: [ptstime, pktptstime, bestefforttimestamptime, dtstime, pktdtstime, durationtime, pktdurationtime]
    stream: [streamindex]
    media: [codectype, mediatype]
  size: bytes
  time: s
- name: ffprobe CSV
  holds: frames
  shape:
    - '(packet )?(?<media>[a-z]+) (?<stream>\d+) WHOLE (?<time>REAL)( WHOLE REAL){2,3} (?<size>\d+) WHOLE [KDC_]+'
    - 'packet ((?<media>[a-z]+) )?(?<stream>\d\d?) (WHOLE )?REAL'
    - 'packet( (?<media>video|audio|subtitle|data))?'
  other: frame|subtitle|side_data.*|stream|format|program|chapter
  size: bytes
  time: s
- name: ffprobe CSV
  holds: frames
  shape:
    - '(frame )?(?<media>[a-z]+) (?<stream>\d+) [01] WHOLE (?<time>REAL)( WHOLE REAL){3,4} WHOLE (?<size>\d+)'
    - 'frame (?<media>video|audio) (?<stream>\d\d?) [01]'
    - 'frame( (?<media>video|audio))?'
  other: subtitle|side_data.*|stream|format|program|chapter
  size: bytes
  time: s
- name: EvalVid sender trace
  holds: frames
  shape: '\d+ [HIPBS] (?<size>\d+) \d+ (?<time>\d+([.,]\d+)?)$'
  size: bytes
  time: s
- name: video trace
  holds: frames
  shape:
    - '\d+ (?i:[IPB]|IDR|PB) (?<time>ANY) (?<size>ANY)'
    - '\d+ (?<time>ANY) (?i:[IPB]|IDR|PB) (?<size>ANY)'

- name: tshark fields
  holds: packets
  header: [framelen|frametimerelative|frametimeepoch|frametime|frametimedelta]
  columns:
    size: [framelen]
    time: [frametimerelative, frametimeepoch, frametime, frametimeutc, frametimedeltadisplayed, frametimedelta]
  size: bytes
  time: s
- name: Wireshark CSV
  holds: packets
  header: ['no', time, length]
  columns: {size: [length], time: [time]}
  size: bytes
  time: s
