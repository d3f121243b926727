#!/bin/sh
# run.sh CORPUS FLAGS FUZZER: runs one fuzzer and prints a line. What it finds stays in build/fuzz.
corpus=build/fuzz/$1/$3 flags=$2 name=$3
log=build/fuzz/$name.log
mkdir -p "$corpus"
# shellcheck disable=SC2086 # the flags are several words
if FUZZ_CORPUS=$corpus "build/fuzz/bin/$name" $flags -max_len=4096 -timeout=30 \
    -dict=tests/fuzz/words.dict -artifact_prefix="build/fuzz/$name-" \
    "$corpus" "tests/fuzz/seeds/$name" >"$log" 2>&1; then
    printf '%-12s %s\n' "$name" "$(grep '^Done' "$log")"
else
    tail -n 60 "$log"
    echo "$name FAILED; build/fuzz/bin/$name INPUT runs that input again"
    exit 1
fi
