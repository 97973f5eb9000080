#!/bin/bash
# Runs the soak test at full length.
source tools/dev/common.sh
source tools/dev/suites.sh

need build driver test
build_program
export INKPOT_SOAK_REQUESTS=${1:-50000}
service_tests build -k test_soak.py -s -n 0
report_tests
