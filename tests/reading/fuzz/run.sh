#!/usr/bin/env bash
# run.sh BUILD [SECONDS [TARGET...]]: runs each fuzz target for that long. Called by ./dev fuzz.
# The corpus grows in BUILD from run to run. A failing input goes to finds/, where the tests replay it.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$1
seconds=${2:-30}
targets=("${@:3}")
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: ./dev fuzz [SECONDS [TARGET...]]" >&2
    exit 2
fi
((${#targets[@]})) || mapfile -t targets < <(ls "$here/seeds")

status=0
for target in "${targets[@]}"; do
    if [[ ! -d $here/seeds/$target ]]; then
        echo "There is no fuzz target $target; see $here/seeds." >&2
        exit 2
    fi
    corpus=$build/corpus/$target
    mkdir -p "$corpus" "$here/finds/$target"
    if ESPALIER_FUZZ_TARGET=$target G_SLICE=always-malloc "$build/tests/reading/fuzz/fuzz" "$corpus" \
        "$here/seeds/$target" -dict="$here/words.dict" -max_total_time="$seconds" -max_len=8192 -timeout=20 \
        -report_slow_units=20 -artifact_prefix="$here/finds/$target/" 2>"$corpus.log"; then
        echo "$target: nothing found. $(tail -n 1 "$corpus.log")"
    else
        tail -n 60 "$corpus.log"
        echo "$target: FOUND something; see $corpus.log"
        status=1
    fi
    rmdir --ignore-fail-on-non-empty "$here/finds/$target"
done
exit "$status"
