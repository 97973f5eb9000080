#!/bin/bash
# Runs the benchmark in tests/bench/.
source tools/dev/common.sh

if [[ " $* " =~ \ (--no-peers|--help|-h)\  ]]; then
    need build driver bench
else
    need build driver bench peers
fi
configure build
compile build inkpot tests/bench/{bare_draw,assimp_read}
python tests/bench/bench.py "$@"
