#!/usr/bin/env bash
# Starts a cluster of three members on this machine, kills its leader, and shows that the calls are still up.
# It uses TCP ports 7941 to 7943 and UDP ports 9100 to 9129 of the loopback address.
set -euo pipefail

root=$(dirname "$(readlink -f "$0")")/..
headroom=$root/bin/headroom                     # in the package
[ -x "$headroom" ] || headroom=$root/headroom   # in a checkout

cluster=127.0.0.1:9100,127.0.0.1:9110,127.0.0.1:9120
ports=(7941 7942 7943)
pids=()
folder=$(mktemp -d)
trap 'kill "${pids[@]}" 2>/dev/null || true; wait; rm -rf "$folder"' EXIT

# With all three addresses, ctl moves on by itself when a member is gone.
ctl() {
  echo "\$ ctl $*"
  "$headroom" ctl --server "${ports[0]},${ports[1]},${ports[2]}" --timeout 60s "$@"
}

"$headroom" precompute "$root/examples/auto.yaml" -o "$folder/switch.tables" >/dev/null

echo "Starting three members..."
SECONDS=0
for member in 0 1 2; do
  "$headroom" serve "$folder/switch.tables" --data "$folder/data-$member" --port "${ports[member]}" \
    --cluster $cluster --member $member >"$folder/log-$member" 2>&1 &
  pids[member]=$!
done
for member in 0 1 2; do
  until grep -Eqs "is the cluster's (leader|follower)" "$folder/log-$member"; do
    if ! kill -0 "${pids[member]}" 2>/dev/null || [ $SECONDS -gt 60 ]; then
      echo "Member $member has not joined. The members' logs:" >&2
      cat "$folder"/log-* >&2
      exit 1
    fi
    sleep 0.2
  done
done

ctl admit 1 uplink voice
ctl admit 2 uplink voice
ctl admit 3 uplink e1
ctl status

leader=$(ctl status --json | sed -n 's/.*"leader":\([0-9]\).*/\1/p')
printf '\nKilling the leader, member %s...\n' "${leader:?the cluster has no leader}"
kill -KILL "${pids[leader]}"
wait "${pids[leader]}" 2>/dev/null || true

ctl calls
ctl admit 4 uplink voice
ctl status
