#!/bin/bash
# Runs the benchmark in tests/bench/.
source tools/dev/common.sh

# The peer of the measures of STEP files comes with the build's own packages.
if [[ " $* " =~ \ (--no-peers|--help|-h)\  || $* =~ ^((cad|manual|step_import|step_growth)\ ?)+$ ]]; then
    need build driver bench
else
    need build driver bench peers
    npm_install tests/bench/peers
fi
configure build
compile build inkpot tests/bench/{bare_draw,assimp_read,write_triangles}
if [[ -f build/inkpot-cad.so ]]; then
    compile build tests/bench/occt_hlr tests/bench/occt_import
    ln -sf ../../inkpot-cad.so build/tests/bench/
fi
python tests/bench/bench.py "$@"
