#!/bin/bash
# Runs everything that is too slow for ./dev test.
source tools/dev/common.sh
source tools/dev/suites.sh

# sanitized FOLDER SANITIZERS: clang builds these, so its warnings are errors here as gcc's are
# in ./dev lint. Debian's OpenCASCADE is not instrumented, so the CAD module is left out.
sanitized() {
    cad=false CC=clang configure "$1" "-Db_sanitize=$2" -Db_lundef=false -Ddebug=true -Doptimization=1 \
        -Db_ndebug=false -Dwerror=true -Dc_args=-fno-sanitize-recover=all
    export INKPOT_SANITIZED=1
}

check_lint() {
    ./dev lint
}

check_slow() {
    npm_install tests/service/typed_client
    build_tests
    service_tests build-test -m slow
    report_tests
}

# One at a time, by a lock on this file.
build_asan() {
    (
        flock 9
        sanitized build-asan address,undefined
        compile build-asan
    ) 9<tools/dev/check.sh
}

check_asan() {
    build_asan
    export INKPOT_SANITIZED=1 UBSAN_OPTIONS=print_stacktrace=1
    unit_tests build-asan
    service_tests build-asan -m 'not slow'
    report_tests
}

check_tsan() {
    local names
    mapfile -t names < <(basename -s .c tests/unit/test_*{queue,cache,task}*.c | sed 's/^test_//')
    sanitized build-tsan thread
    compile build-tsan "${names[@]/#/tests/unit/test_}"
    unit_tests build-tsan "${names[@]}"
    report_tests
}

check_fuzz() {
    INKPOT_FUZZ_SEED=1 ./dev fuzz 4
}

need build driver test check lint sanitize
(($# > 0)) || set -- lint slow asan tsan fuzz
# The slow tests leave a core idle, which can build for the stage after them.
if [[ " $* " == *" slow asan "* ]]; then
    (renice -n 19 $BASHPID && build_asan) &>/dev/null &
fi
run_steps check "$@"
