#!/bin/bash
# Runs the unit tests and the quick service tests: with INKPOT_SANITIZE=true, under
# AddressSanitizer and UBSan.
source tools/dev/common.sh
source tools/dev/suites.sh

if [[ ${INKPOT_SANITIZE:-} == true ]]; then
    folder=build-asan
    need build driver test sanitize
    configure_sanitized $folder address,undefined
    compile $folder
    export INKPOT_SANITIZED=1 UBSAN_OPTIONS=print_stacktrace=1
else
    folder=build-test
    need build driver test
    build_tests
fi
unit_tests $folder
service_tests $folder -m 'not slow' "$@"
report_tests
