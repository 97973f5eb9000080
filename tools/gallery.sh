#!/bin/bash
# Redraws docs/images/ from the jobs in api/examples/: all of them, or those named.
set -euo pipefail
cd "$(dirname "$0")/.."

inkpot=${INKPOT_BINARY:-build/inkpot}
images=${INKPOT_GALLERY:-docs/images}

if (($# == 0)); then
    jobs=(api/examples/*.json)
else
    jobs=("${@/#/api/examples/}")
    jobs=("${jobs[@]/%/.json}")
fi

mkdir -p "$images"
for job in "${jobs[@]}"; do
    # An animation is a .png too, which is what browsers and code hosts expect.
    extension=png
    if grep -q '"format": "svg"' "$job"; then extension=svg; fi
    picture=$images/$(basename "$job" .json).$extension
    env -u INKPOT_BINARY -u INKPOT_GALLERY \
        "$inkpot" render "$job" -o "$picture" output.compression=small
    echo "$picture"
done
