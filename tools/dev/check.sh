#!/bin/bash
# Runs everything that is too slow for ./dev test.
source tools/dev/common.sh
source tools/dev/suites.sh

check_lint() {
    ./dev lint
}

# What a sanitized ./dev test cannot show: the slow tests, memory use, and gcc's build of the units.
check_slow() {
    npm_install tests/service/typed_client
    build_tests
    unit_tests build-test
    service_tests build-test -m '(slow or measures_memory) and not threads'
    report_tests
}

check_asan() {
    INKPOT_SANITIZE=true ./dev test
}

# OpenCASCADE runs on one thread, so the CAD module is left out.
check_tsan() {
    local names=(cache memo parallel queue task)
    cad=false configure_sanitized build-tsan thread
    compile build-tsan inkpot "${names[@]/#/tests/unit/test_}"
    export INKPOT_SANITIZED=1 TSAN_OPTIONS="suppressions='$PWD/tools/tsan_suppressions.txt'"
    unit_tests build-tsan "${names[@]}"
    service_tests build-tsan -m threads --dist load
    report_tests
}

check_fuzz() {
    INKPOT_FUZZ_SEED=1 ./dev fuzz 4
}

need build driver test check lint sanitize
(($# > 0)) || set -- lint slow asan tsan fuzz
run_steps check "$@"
