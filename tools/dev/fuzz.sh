#!/bin/bash
# Runs libFuzzer targets. What they learn and any crashing input stay in build-fuzz/.
source tools/dev/common.sh

# fuzz NAME
fuzz() {
    local work=build-fuzz/runs/$1 seeds=tests/fuzz/corpus/$1 flags=()
    [[ -f tests/fuzz/fuzz_$1.c ]] || die "there is no tests/fuzz/fuzz_$1.c"
    if [[ -n ${INKPOT_FUZZ_SEED:-} ]]; then
        rm -rf "$work" # a run can be repeated only from the same corpus
        flags+=("-seed=$INKPOT_FUZZ_SEED" -reload=0)
    fi
    [[ ! -f $seeds.dict ]] || flags+=("-dict=$seeds.dict")
    mkdir -p "$work/corpus"
    if ! "build-fuzz/tests/fuzz/fuzz_$1" "${flags[@]}" "-max_total_time=$seconds" -timeout=60 \
        "-artifact_prefix=$work/" "$work/corpus" "$seeds" >"$work/log" 2>&1; then
        tail -n 80 "$work/log"
        return 1
    fi
    echo "$1: $(grep '^Done' "$work/log")"
}

seconds=${1:-300}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || die "\"$seconds\" is not a number of seconds"
names=("${@:2}")
if ((${#names[@]} == 0)); then
    mapfile -t names < <(basename -s .c tests/fuzz/fuzz_*.c | sed 's/^fuzz_//')
fi

cad=false
need build sanitize
with_clang configure build-fuzz -Dfuzz=true -Doptimization=1 -Db_ndebug=false -Dwerror=true
compile build-fuzz "${names[@]/#/tests/fuzz/fuzz_}"
export seconds
export -f fuzz die
# shellcheck disable=SC2016 # the inner shell expands $1
printf '%s\n' "${names[@]}" | xargs -P "$(nproc)" -n 1 bash -c 'fuzz "$1"' fuzz
