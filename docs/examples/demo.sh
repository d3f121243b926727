#!/bin/sh
# Starts a daemon, diagnoses a faulty adder through its socket, and stops it.
# Usage: demo.sh FOLDER, where FOLDER holds atmsd and atms.
set -eu
PATH=$(cd "$1" && pwd):$PATH
cd "$(dirname "$0")"

scratch=$(mktemp -d /tmp/atms-demo-XXXXXX)
export ATMS_ADDRESS="$scratch/atmsd.sock"
atmsd --socket "$ATMS_ADDRESS" --state-dir "$scratch/state" --log-level warning &
daemon=$!
trap 'kill "$daemon" 2>/dev/null && wait "$daemon"; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM HUP PIPE

tries=0
until atms ping >/dev/null 2>&1; do
    tries=$((tries + 1))
    [ "$tries" -lt 400 ] || { echo "demo: atmsd did not start" >&2; exit 1; }
    sleep 0.05
done

say() { printf '\n# %s\n' "$*"; }
run() { printf '$ %s\n' "$*"; "$@"; }

say "A full adder of five gates. The assumption ok(n) says that gate n works."
run atms load adder.bench
run atms session.open bench

say "We give it 1 + 0 + 1. It should answer carry and no sum, and does the opposite."
run atms session.observe bench a -b c sum -carry

say "In each of these sets, some gate is broken:"
run atms nogoods --session bench

say "So these are the minimal sets of broken gates, with their probabilities:"
run atms diagnoses --session bench --order probability

say "The wire that tells the most about them:"
run atms probe --session bench --limit 1

say "We measure the wire odd, and find it low. One diagnosis is left."
run atms session.observe bench -odd
run atms diagnoses --session bench
