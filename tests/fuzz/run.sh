#!/bin/sh
# run.sh CORPUS FLAGS FUZZER...: runs each fuzzer in turn, and prints a line for each.
# One that finds something leaves the input in build/fuzz, and the others still run.
corpus=build/fuzz/$1 flags=$2 status=0
shift 2
for name; do
    log=build/fuzz/$name.log
    mkdir -p "$corpus/$name"
    # shellcheck disable=SC2086 # the flags are several words
    if FUZZ_CORPUS=$corpus/$name "build/fuzz/bin/$name" $flags -max_len=4096 -timeout=30 \
        -dict=tests/fuzz/words.dict -artifact_prefix="build/fuzz/$name-" \
        "$corpus/$name" "tests/fuzz/seeds/$name" >"$log" 2>&1; then
        printf '%-12s %s\n' "$name" "$(grep '^Done' "$log")"
    else
        tail -n 60 "$log"
        echo "$name FAILED; build/fuzz/bin/$name INPUT runs that input again"
        status=1
    fi
done
exit $status
