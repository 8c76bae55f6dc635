#!/usr/bin/env bash
# Sends calls from SIPp through Kamailio, which asks Headroom, and checks what happened. See docs/sip.md.
set -euo pipefail

usage() {
  cat <<'END'
Usage: run.sh [--restart | --cluster | --bypass | --cases] [--keep]

Starts Headroom, Kamailio and SIPp on the loopback address, and offers 2,000 calls at twice what the link takes.

  --restart  Kill Headroom midway, and start it again.
  --cluster  Run three members, and kill their leader midway.
  --bypass   Let every call through, to show that the checks can fail.
  --cases    Play single calls instead: re-INVITEs, pre-emption, time-outs, failing open and closed.
  --keep     Keep the logs. After a failure they are kept anyway.

The exit status is 0 if every check holds, 1 if one fails, and 2 for a bad option or a missing package.
END
}

mode=plain keep=
for option in "$@"; do
  case $mode$option in
    *--help | *-h) usage; exit ;;
    *--keep) keep=yes ;;
    plain--restart | plain--cluster | plain--bypass | plain--cases) mode=${option#--} ;;
    *) echo "run.sh: cannot take \"$option\" here" >&2; usage >&2; exit 2 ;;
  esac
done

here=$(dirname "$(readlink -f "$0")")
headroom=$here/../../bin/headroom                     # in the package
[ -x "$headroom" ] || headroom=$here/../../headroom   # in a checkout
export PATH=$PATH:/usr/sbin LC_ALL=C no_proxy='*'

missing=
command -v curl >/dev/null || missing+=" curl"
command -v sipp >/dev/null || missing+=" sip-tester"
command -v kamailio >/dev/null || missing+=" kamailio"
for need in http_client:utils json:json; do
  printf 'loadmodule "%s.so"\nrequest_route { exit; }\n' "${need%:*}" | kamailio -c -l 127.0.0.1 -f - >/dev/null 2>&1 ||
    missing+=" kamailio-${need#*:}-modules"
done
if [ -n "$missing" ]; then
  echo "run.sh: some packages are missing. On Debian: sudo apt-get install$missing" >&2
  exit 2
fi

# Takes 100 ports that nothing uses, below those that the system hands out. The folder keeps other runs off them.
base=
for _ in {1..100}; do
  first=$((10000 + RANDOM % 220 * 100))
  folder=${TMPDIR:-/tmp}/headroom-sip-$first
  ports=$(printf '%04X|' $(seq $first $((first + 99))))
  if ! grep -Eqs ":(${ports%|}) " /proc/net/{tcp,udp}{,6} && mkdir -m 700 "$folder" 2>/dev/null; then
    base=$first
    break
  fi
done
[ -n "$base" ] || { echo "run.sh: found no free ports, or cannot make $folder" >&2; exit 1; }
proxy=$base callee=$((base + 1)) contact=$((base + 2)) http=$((base + 10))
cd "$folder"

failures=0
finish() {
  local status=$? running
  trap '' INT TERM HUP PIPE
  running=$(jobs -pr)
  [ -z "$running" ] || { kill $running; kill -CONT $running; } 2>/dev/null || true
  wait 2>/dev/null
  if [ $status = 0 ] && [ -z "$keep" ]; then rm -rf "$folder"; else echo "The logs are in $folder"; fi
}
trap finish EXIT
trap 'exit 1' INT TERM HUP PIPE

# Repeats a command until it succeeds, for at most $patience seconds.
patience=60
eventually() {
  local end=$((SECONDS + patience))
  until "$@"; do
    [ $SECONDS -lt $end ] || return 1
    sleep 0.05
  done
}

# check WHAT COMMAND...
check() {
  if "${@:2}"; then echo "  ok      $1"; else echo "  FAILED  $1"; failures=$((failures + 1)) patience=3; fi
}

# await NAME PID COMMAND...: waits until a program that has just been started is ready.
await() {
  ready_or_gone() { "${@:2}" >/dev/null 2>&1 || ! kill -0 "$1" 2>/dev/null; }
  if ! patience=120 eventually ready_or_gone "${@:2}" || ! kill -0 "$2" 2>/dev/null; then
    echo "run.sh: $1 has not started. Its log ends:" >&2
    tail -n 20 "$1.out" >&2
    exit 1
  fi
}

####### The programs

members=(0) member_pids=() asked=0
[ $mode != cluster ] || members=(0 1 2)
get() { curl -qsf --max-time 15 "http://127.0.0.1:$((http + asked))/v1/$1"; }

start_headroom() {
  local cluster=()
  for member in "${members[@]}"; do
    [ $mode != cluster ] || cluster=(--member "$member"
      --cluster "127.0.0.1:$((base + 20)),127.0.0.1:$((base + 30)),127.0.0.1:$((base + 40))")
    "$headroom" serve tables --data "data-$member" --port 0 --http-port $((http + member)) \
      "${cluster[@]}" >>"headroom-$member.out" 2>&1 &
    member_pids[member]=$!
  done
  for asked in "${members[@]}"; do await "headroom-$asked" "${member_pids[asked]}" get status; done
}

kill_headroom() {
  kill -KILL "${member_pids[$1]}"
  wait "${member_pids[$1]}" 2>/dev/null || true
}

rpc() { kamcmd -s "unix:$folder/kamailio_ctl" "$@"; }

# start_kamailio SETTING=VALUE...: in place of the one that runs.
start_kamailio() {
  local urls= settings=()
  if [ -n "${kamailio_pid:-}" ]; then
    kill "$kamailio_pid"
    wait "$kamailio_pid" || true
  fi
  for member in "${members[@]}"; do urls+=${urls:+,}http://127.0.0.1:$((http + member)); done
  [ $mode != bypass ] || urls+=/nothing-here
  [ $mode != cases ] || settings=(-A TIMEOUT_SECONDS=30)  # these expect exact replies, even on a slow machine
  for setting in "LISTEN=udp:127.0.0.1:$proxy" "NEXT_HOP=\"sip:127.0.0.1:$callee\"" "HEADROOM_URLS=\"$urls\"" "$@"; do
    settings+=(-A "$setting")
  done
  kamailio -f "$here/kamailio.cfg" -DD -E -m 128 -Y "$folder" -w "$folder" "${settings[@]}" >>kamailio.out 2>&1 &
  kamailio_pid=$!
  await kamailio $kamailio_pid rpc core.uptime
}

# start_sipp NAME SCENARIO PORT OPTION...: it logs to NAME.log, and ignores a message that comes out of order.
start_sipp() {
  : >"$1.log"
  sipp -sf "$here/$2.xml" -i 127.0.0.1 -p "$3" -ci 127.0.0.1 -cp $(($3 + 50)) -mi 127.0.0.1 -mp $((base + 60 + ($3 - base) * 4)) \
    -nostdin -default_behaviors none -buff_size 2000000 -trace_logs -log_file "$1.log" "${@:4}" >"$1.out" 2>&1 &
  sipp_pid=$!
}

start_callee() {
  start_sipp "$1" callee "$2"
  await "$1" $sipp_pid grep -q ":$(printf %04X "$2") " /proc/net/udp
}

headroom_is_empty() { [[ $(get 'calls?all=true') == *'"calls":[]'* ]]; }

kamailio_is_empty() {
  [[ $(rpc dlg.stats_active) == *'all: 0'* && $(rpc htable.stats | awk '$1 == "all:" { n += $2 } END { print n }') == 0 ]]
}

check_nothing_is_left() {
  check "no call is left in Headroom" eventually headroom_is_empty
  check "no call is left in Kamailio" eventually kamailio_is_empty
}

####### 2,000 calls

# offer NAME PORT: starts 1,000 calls of all kinds. They last 2 s on average, so `limit` a second is twice the link.
offer() {
  awk 'BEGIN {
    print "SEQUENTIAL"
    split("caller-bye cancel callee-bye retransmit crossing-byes cancel-too-late caller-bye reject callee-bye", kinds)
    for (i = 0; i < 1000; i++) {
      kind = i < 120 ? "caller-bye" : kinds[i % 9 + 1]  # the first ones fill the link, also at half the rate
      print kind ";" (kind ~ /cancel|reject/ ? 0 : i % 5 ? 2050 : 6000)
    }
  }' >calls.csv
  # With -l, a machine that cannot keep up slows the calls down instead of drowning in their retransmissions.
  start_sipp "$1" caller "$2" -inf calls.csv -cid_str "$1-%u" -m 1000 -r "$limit" -l $((limit + 40)) \
    -recv_timeout 60s "127.0.0.1:$proxy"
  caller_pids+=($sipp_pid)
}

has_offered() { [ "$(grep -c ' offered ' first.log)" -ge "$1" ]; }
await_offers() { patience=240 eventually has_offered "$1" || { echo "run.sh: SIPp has stalled" >&2; exit 1; }; }

# Counts, from SIPp's logs alone. A call is up from just before the callee answers until a side hangs up.
count() {
  sort -k3,3n callee.log first.log second.log | awk '
    { call = $4; event = $5 }
    event == "offered" { if (!offered++) start = $3; seconds = $3 - start; kind[call] = $6 }
    event == "done" { finished++ }
    event == "retransmitted" { retransmitted++ }
    event == "invited" { invited[call] = 1 }
    event == "answers" && !(call in state) {
      state[call] = "up"; answered++; answers[kind[call]]++
      if (++up > peak) peak = up
      if (call ~ /^second/ && up > late_peak) late_peak = up
    }
    event ~ /hangs-up|got-bye/ && (call in state) && state[call] == "up" { state[call] = "over"; up-- }
    event == "failed" {
      if (call in invited && $6 == 487 && kind[call] ~ /cancel/) cancelled++
      else if (call in invited && $6 == 488 && kind[call] == "reject") rejected++
      else if ($6 == 503 && $7 == "Reason:" && $8 ~ /^Q.850;cause=37;/) full++
      else if ($6 == 503 && $7 == "Reason:" && $8 ~ /^Q.850;cause=41;/) unreachable++
      else other++
    }
    END {
      print offered + 0, finished + 0, answered + 0, answers["callee-bye"] + 0, answers["crossing-byes"] + 0,
        answers["cancel-too-late"] + 0, retransmitted + 0, cancelled + 0, rejected + 0, full + 0, unreachable + 0,
        other + 0, peak + 0, late_peak + 0, int(seconds + 0.5)
    }'
}

load() {
  limit=$("$headroom" limit tables --link trunk --class voice)
  # Holds and leases outlast the run, so only a release can end a reservation.
  start_kamailio HOLD_SECONDS=3600 "FAIL_OPEN=$([ $mode = bypass ] && echo 1 || echo 0)"
  echo "The link takes $limit calls. Offering 2000 calls of 2 s on average, $limit a second..."
  caller_pids=()
  offer first $((base + 3))
  await_offers 800
  if [ $mode = restart ]; then
    echo "Killing Headroom, and starting it again..."
    kill_headroom 0
    start_headroom
  elif [ $mode = cluster ]; then
    leader=$(get status | sed -n 's/.*"leader":\([0-9]\).*/\1/p')
    echo "Killing the leader, member ${leader:?the cluster has no leader}..."
    kill_headroom "$leader"
    asked=$(((leader + 1) % 3))
    eventually get status >/dev/null
  fi
  # The second half waits for Headroom, so that a slow start cannot leave it untested.
  await_offers 1000
  offer second $((base + 4))
  wait "${caller_pids[@]}" || true

  read -r offered finished answered by_callee crossing too_late retransmitted cancelled rejected full unreachable \
    other peak late_peak seconds < <(count)
  printf '%6d  %s\n' "$offered" "calls were offered in $seconds s; $retransmitted INVITEs were sent twice on purpose" \
    "$answered" "were answered: $too_late across a CANCEL, $by_callee ended by the callee, $crossing by crossing BYEs" \
    "$cancelled" "were cancelled" "$rejected" "were rejected by the callee" \
    "$full" "were refused, as the link was full" "$unreachable" "were refused, as Headroom was unreachable" \
    "$peak" "were up at once, at most; $late_peak in the second half"
  check "all 2000 calls came to an end" test "$finished" = 2000
  check "every kind of call took place" test $((too_late && by_callee && crossing && retransmitted && cancelled)) = 1
  check "the calls up never passed the limit of $limit" test "$peak" -le "$limit"
  check "they reached 90% of it, and 50% in the second half" \
    test $((100 * peak >= 90 * limit && 100 * late_peak >= 50 * limit)) = 1
  check "calls were refused, and each with a 503 and a Reason" \
    test $((full > 0 && other == 0 && answered + cancelled + rejected + full + unreachable == offered)) = 1
  [ $mode != restart ] || check "Kamailio noticed that Headroom was gone" grep -q 'is unreachable' kamailio.out
  check_nothing_is_left
}

####### Single calls

sdp() { printf 'v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=%b\r\n.' "$1"; }
voice='audio 6000 RTP/AVP 0' compressed='audio 6000 RTP/AVP 18' video='video 6000 RTP/AVP 96\r\na=rtpmap:96 H264/90000'

# begin CALL METHOD [MEDIA]: sends a request. The variables to_tag, subject, priority and answer add to it.
cseq=0
begin() {
  local offer_sdp=. answer_sdp=.
  [ -z "${3:-}" ] || offer_sdp=$(sdp "$3")
  [ -z "${answer:-}" ] || answer_sdp=$(sdp "$answer")
  cseq=$((cseq + 1))
  # The port changes, so that a retransmitted reply is not taken for the next request's.
  start_sipp "${name:-request}" request $((base + ${slot:-5 + cseq % 5})) -m 1 -recv_timeout ${patience}s \
    -cid_str "$1" -key method "$2" \
    -key offer "${offer_sdp%.}" -key answer "${answer_sdp%.}" -key to_tag "${to_tag:-}" -key number $cseq \
    -key subject "${subject:-answer}" -key priority "${priority:-dsn.routine}" -key callee $callee \
    -key contact $contact "127.0.0.1:$proxy"
}

# These take the reply that they expect last.
replied() { wait $sipp_pid || true; grep -q "^$1" request.log || { sed 's/^/  got     /' request.log; false; }; }
invite() { begin "$1" INVITE "$2"; replied "$3"; }
reinvite() { to_tag=';tag=callee' invite "$@"; }
bye() { for call in "$@"; do begin "$call" BYE; replied 200 || return; done; }
ring() { name=ringing slot=4 subject=cancel begin "$1" INVITE "$2"; eventually grep -q " $1 invited" callee.log; }

# Headroom's calls, in the form "a=voice b=video(held)".
reservations() {
  get 'calls?owner=kamailio' | grep -o '{"id":[^}]*' |
    sed -E 's/^\{"id":"([^;]*);.*"classes":\["([a-z]+)"\]/\1=\2/; s/,"hold_ms".*/(held)/; s/,".*//' | sort | paste -sd ' '
}
has() { [ "$(reservations)" = "$1" ]; }
proxy_has_reserved() { [[ $(rpc htable.dump reserved | tr -d '[:space:]') == *"name:$1;"*([^:])value:[1-9]* ]]; }
hung_up() { grep -q " $1 got-bye ${2:-}" callee.log && grep -q " $1 got-bye ${2:-}" contact.log; }

# step WHAT RESERVATIONS COMMAND...: the command succeeds, and leaves Headroom with just those calls.
step() {
  leaves() { "${@:2}" && eventually has "$1"; }
  check "$1 [$2]" leaves "${@:2}"
}

no_room='503 Reason: Q.850;cause=37;text="no-cell-rate"'
gone='503 Reason: Q.850;cause=41'
preempted='Reason: preemption;cause=2'

offers() {
  echo "Offers, on a link for one video and one voice call. Headroom's calls are in brackets."
  step "G.729 and G.711 are offered, and G.729 is answered" a=compressed invite a "$compressed 0" 200
  step "a re-INVITE changes to video" a=video reinvite a "$video" 200
  subject=challenge step "a 407 releases" a=video invite b "$voice" 407
  step "the same Call-ID tries again" "a=video b=voice" invite b "$voice" 200
  step "a third call is refused" "a=video b=voice" invite c "$voice" "$no_room"
  step "a re-INVITE that does not fit is refused" "a=video b=voice" reinvite b "$video" "$no_room"
  step "a call on hold keeps its room" "a=video b=voice" reinvite b "$voice\r\na=inactive" 200
  step "it resumes" "a=video b=voice" reinvite b "$voice" 200
  subject=reject step "the callee rejects a lighter codec" "a=video b=voice" reinvite a "$voice" 488
  answer=$compressed step "an offerless re-INVITE is answered in its ACK" "a=compressed b=voice" reinvite a "" 200
  subject=reject step "the callee rejects a heavier codec" "a=compressed b=voice" reinvite a "$video" 488
  step "BYEs release" "" bye a b
  answer=$compressed step "an offerless INVITE is answered in its ACK" d=compressed invite d "" 200
  local quoted="q\"u\\o'te" long
  long=$(printf 'x%.0s' {1..300})
  step "a Call-ID has quotes and a backslash" "d=compressed q\\\"u\\\\o'te=voice" invite "$quoted" "$voice" 200
  bye d "$quoted" || true
  step "a Call-ID has 300 bytes" "$(printf %s "$long" | md5sum | cut -c1-32)=voice" invite "$long" "$voice" 200
  step "its BYE releases" "" bye "$long"
}

preemption() {
  echo "Pre-emption"
  step "an ordinary call is up" e=video invite e "$video" 200
  priority=dsn.flash step "a flash call displaces it" f=video invite f "$video" 200
  check "both sides get a BYE with the Reason" eventually hung_up e "$preempted"
  check "it comes before the flash call's INVITE" \
    awk '/ e got-bye/ { bye = 1 } / f invited/ { exit !bye }' callee.log
  priority=dsn.priority step "a weaker call is refused" f=video invite g "$video" "$no_room"
  step "an ordinary call rings" "f=video h=voice(held)" ring h "$voice"
  priority='esnet.1, ets.0' step "an emergency call displaces it" "f=video i=voice" invite i "$voice" 200
  check "its caller gets a 503 with the Reason" eventually grep -q "^503 $preempted" ringing.log
  check "its callee gets a CANCEL" eventually grep -q ' h got-cancel' callee.log
  check "the notices are acknowledged" grep -qF '"notices":[]' <(get 'notices?owner=kamailio')
}

failing_closed() {
  echo "Failing closed"
  step "a call ends" f=video bye i
  kill -STOP "$callee_pid"
  name=ringing slot=4 begin j INVITE "$voice"
  step "the next is not yet answered" "f=video j=voice(held)" eventually proxy_has_reserved j
  kill_headroom 0
  kill -CONT "$callee_pid"
  check "Headroom is killed, and the answer passes" eventually grep -q ^200 ringing.log
  check "a BYE passes" bye f
  check "a re-INVITE that needs no more room passes" reinvite j "$compressed" 200
  check "one that needs more is refused" reinvite j "$video" "$gone"
  check "a new call is refused" invite k "$voice" "$gone"
  step "Headroom returns, and learns of the answer, the BYE and the codec" j=compressed start_headroom
  step "the call ends" "" bye j
  check_nothing_is_left
}

failing_open() {
  echo "Failing open"
  start_kamailio "$branch" FAIL_OPEN=1
  kill_headroom 0
  check "Headroom is killed, and a call passes" invite l "$video" 200
  check "so does one for which there is no room" invite m "$video" 200
  start_headroom
  one_stays() { { has l=video && hung_up m "$1" && stays=l; } || { has m=video && hung_up l "$1" && stays=m; }; }
  check "Headroom returns: one is counted, and the other hung up" eventually one_stays 'Reason: Q.850;cause=37'
  step "the call ends" "" bye "${stays:-l}"
  check_nothing_is_left
}

timeouts() {
  echo "Time-outs"
  start_kamailio "$branch" CALL_SECONDS=1
  check "a call is up" invite n "$voice" 200
  step "its dialog times out, and both sides get a BYE" "" eventually hung_up n
  start_kamailio "$branch" HOLD_SECONDS=1
  subject=cancel step "a call that rings longer than its hold fails" "" invite o "$voice" '503 .*expired'
  check_nothing_is_left
}

cases() {
  branch='LINKS="branch"'
  start_callee contact $contact  # stands for the callers, whose SIPp ends after each request
  start_kamailio "$branch"
  offers
  preemption
  failing_closed
  failing_open
  timeouts
}

echo "Starting Headroom, Kamailio and SIPp..."
"$headroom" precompute "$here/headroom.yaml" -o tables >/dev/null
start_headroom
start_callee callee $callee
callee_pid=$sipp_pid
if [ $mode = cases ]; then cases; else load; fi
[ $failures = 0 ] || { echo "Checks that failed: $failures"; exit 1; }
echo "Every check holds."
