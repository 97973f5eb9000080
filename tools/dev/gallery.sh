#!/bin/bash
# Redraws the pictures in docs/.
source tools/dev/common.sh

need build driver test
build_program
exec bash tools/gallery.sh "$@"
