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

for job in "${jobs[@]}"; do
    # An SVG of lines alone has nothing to compress.
    keys=(output.compression=small)
    if grep -q '"svg"' "$job"; then keys=(); fi
    "$inkpot" render "$job" -o "$images/" "${keys[@]}"
done

# Code hosts show an animation only under the name of a PNG.
for animation in "$images"/*.apng; do
    mv "$animation" "${animation%.apng}.png"
done

# The README's page of a manual, with the whole gallery only.
if (($# == 0)); then
    book=$(mktemp --suffix .pdf)
    trap 'rm -f "$book"' EXIT
    "$inkpot" manual gearbox output.page=A4-landscape -o "$book"
    pdftoppm -png -singlefile -f 12 -scale-to 1400 "$book" "$images/manual-page"
fi
