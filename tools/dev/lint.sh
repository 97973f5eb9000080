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

# allow_only PATTERN FOLDER: fails if a file there includes a project header that does not match.
allow_only() {
    if sources "$2" | xargs grep -HnE '^#include "' | grep -vE "#include \"($1)"; then
        die "$2/ may include only $1 (see docs/architecture.md)"
    fi
}

product_sources() {
    sources api renderer server | grep -E '\.[ch](pp)?$'
}

# forbid_circles WHAT SUFFIX: cutting the suffix off a path gives the WHAT that the file belongs to.
# tsort names those in each circle.
forbid_circles() {
    product_sources | xargs grep -H '^#include "' |
        sed -E "s|$2:#include \"| |; s|$2\".*||" | tsort >/dev/null ||
        die "these $1 include each other in a circle"
}

forbid_large_folders() {
    local most=26
    product_sources | xargs dirname | sort | uniq -c |
        awk -v most=$most '$1 > most { print $2 ": " $1; found = 1 } END { exit found }' ||
        die "these folders have more than $most source files"
}

lint_includes() {
    forbid_circles modules '\.[a-z]+'
    forbid_circles folders '/[^/" ]+'
    forbid_large_folders
    forbid_include '\.\./' '*.[ch]' '*.[ch]pp'
    forbid_include '\w+\.hxx' api renderer server ':!renderer/import/cad/*pp'
    forbid_include 'tests/' api renderer server
    forbid_include 'server/|microhttpd' api renderer
    forbid_include 'api/' renderer
    allow_only 'renderer/base/' renderer/base
    allow_only 'renderer/(base|job)/' renderer/job
    allow_only 'renderer/(base|job|page)/' renderer/page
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
