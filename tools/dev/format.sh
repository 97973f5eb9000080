#!/bin/bash
# Formats the C sources in place.
source tools/dev/common.sh

need lint
sources '*.c' '*.h' | xargs clang-format -i
