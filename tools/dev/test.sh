#!/bin/bash
# Runs the unit tests and the quick service tests.
source tools/dev/common.sh
source tools/dev/suites.sh

need build driver test
configure_build
compile build
unit_tests build
service_tests build -m 'not slow' "$@"
report_tests
