#!/bin/bash
# Runs the unit tests and the quick service tests.
source tools/dev/common.sh
source tools/dev/suites.sh

need build driver test
build_tests
unit_tests build-test
service_tests build-test -m 'not slow' "$@"
report_tests
