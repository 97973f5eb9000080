#!/bin/bash
# Runs the linters and type checks.
source tools/dev/common.sh

# Debian keeps eslint's modules where a Node.js from elsewhere does not look.
export NODE_PATH=/usr/share/nodejs${NODE_PATH:+:$NODE_PATH}

# The folder that is built with warnings as errors. CI's test build already is, which saves a build.
strict=build-lint
if [[ ${INKPOT_WERROR:-} == true ]]; then strict=build-test; fi

lint_format() {
    sources '*.[ch]' '*.[ch]pp' | xargs clang-format --dry-run --Werror
}

# forbid_include PATTERN PATH...: fails if a file there includes a header that matches.
forbid_include() {
    local pattern=$1
    shift
    if sources "$@" | xargs -r grep -HnE "^#include [\"<]($pattern)"; then
        die "these files must not include $pattern (see docs/architecture.md)"
    fi
}

# forbid_circles FOLDER...: a module is NAME.c with NAME.h. tsort names those in each circle.
forbid_circles() {
    sources "$@" | grep '\.[ch]$' | xargs grep -H '^#include "' |
        sed -E 's/\.[ch]:#include "/ /; s/\.h".*//' | tsort >/dev/null ||
        die "these modules include each other in a circle"
}

lint_includes() {
    forbid_circles api renderer server
    forbid_include '\.\./' '*.[ch]' '*.[ch]pp'
    forbid_include '\w+\.hxx' api renderer server ':!renderer/import/cad/*pp'
    forbid_include 'tests/' api renderer server
    forbid_include 'server/|microhttpd' api renderer
    forbid_include 'api/' renderer
    forbid_include 'renderer/([^b]|builtins)' renderer/base
    forbid_include 'renderer/pipeline/' api server renderer ':!renderer/pipeline'
    forbid_include 'renderer/gl/|E?GL/' api server renderer ':!renderer/gl' ':!renderer/pipeline'
}

lint_shell() {
    sources dev .ci/run '*.sh' | xargs shellcheck --external-sources
}

lint_python() {
    sources '*.py' | xargs -r flake8
}

lint_javascript() {
    sources '*.js' | xargs -r eslint --max-warnings 0
    sources '*tsconfig.json' '*jsconfig.json' | xargs -r -n 1 tsc --noEmit --project
}

# Builds with gcc's warnings as errors, and passes every shader through glslang.
lint_compile() {
    configure_checked "$strict" true
    compile "$strict"
}

lint_tidy() {
    local patterns=('*.c' '*/codecs/*.cpp')
    lint_compile # for the generated headers
    if [[ -f $strict/inkpot-cad.so ]]; then patterns+=('*.cpp'); fi
    # Largest first, so that the last to finish is a short one.
    sources "${patterns[@]}" | xargs ls -S |
        xargs -P "$(nproc)" -n 1 clang-tidy -p "$strict" --quiet 2>&1 |
        sed -E '/^[0-9]+ warnings? generated/d'
}

need build test lint
(($# > 0)) || set -- format includes shell python javascript compile tidy
run_steps lint "$@"
