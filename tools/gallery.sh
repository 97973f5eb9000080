#!/bin/bash
# Redraws docs/images/ from the jobs in api/examples/: all of them, or those named.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")/.."

inkpot=${INKPOT_BINARY:-build/inkpot}
images=${INKPOT_GALLERY:-docs/images}

if (($# == 0)); then
    jobs=(api/examples/*.json)
else
    jobs=("${@/#/api/examples/}")
    jobs=("${jobs[@]/%/.json}")
fi

"$inkpot" render "${jobs[@]}" -o "$images/" output.compression=small

# Code hosts show an animation only under the name of a PNG.
for animation in "$images"/*.apng; do
    mv "$animation" "${animation%.apng}.png"
done
