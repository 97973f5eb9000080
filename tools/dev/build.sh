#!/bin/bash
# Builds build/inkpot.
source tools/dev/common.sh

need build driver
build_program
