#!/bin/bash
# Formats the C and C++ sources in place.
source tools/dev/common.sh

need lint
sources '*.[ch]' '*.[ch]pp' | xargs clang-format -i
