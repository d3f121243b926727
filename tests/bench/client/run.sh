#!/bin/sh
# Runs the benchmark of libatms against a daemon of its own. Usage: run.sh BUILD_FOLDER
set -eu
scratch=$(mktemp -d /tmp/atms-bench-XXXXXX)
"$1/atmsd" --socket "$scratch/socket" --state-dir "$scratch/state" --log-level warning &
daemon=$!
trap 'kill "$daemon" && wait "$daemon"; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM HUP
"$1/bench/client" "$scratch/socket"
