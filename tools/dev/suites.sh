# shellcheck shell=bash
# Runs the unit and service tests of a build folder, and keeps one count of their cases.

passed=0 failed=0 skipped=0

# tally STATUS PASSED FAILED SKIPPED: a runner that failed without blaming a case counts as one.
tally() {
    passed=$((passed + $2))
    failed=$((failed + ($1 != 0 && $3 == 0 ? 1 : $3)))
    skipped=$((skipped + $4))
}

# unit_tests FOLDER [NAME...]
unit_tests() {
    local log=$1/meson-logs/testlog.txt status=0 counts
    rm -f "$log"
    CMOCKA_MESSAGE_OUTPUT=TAP meson test --no-rebuild --print-errorlogs -C "$@" || status=$?
    read -ra counts < <(awk '
        /^(not )?ok [0-9]+ .*# SKIP/ { skipped++; next }
        /^ok [0-9]+ / { passed++ }
        /^not ok [0-9]+ / { failed++ }
        END { print passed + 0, failed + 0, skipped + 0 }' "$log" || echo 0 0 0)
    tally "$status" "${counts[@]}"
}

# junit_count FILE ATTRIBUTE
junit_count() {
    grep -so '<testsuite [^>]*>' "$1" | sed -E "s/.* $2=\"([0-9]+)\".*/\\1/" || echo 0
}

# service_tests FOLDER [PYTEST FLAG...]: the tests of one file share daemons, so they stay together.
service_tests() {
    local report=$1/service-tests.xml status=0 all bad skips
    rm -f "$report"
    INKPOT_BINARY=$PWD/$1/inkpot python -m pytest tests/service -q -ra --junitxml "$report" \
        -n "$(nproc)" --maxprocesses 4 --dist loadfile "${@:2}" || status=$?
    all=$(junit_count "$report" tests)
    bad=$(($(junit_count "$report" failures) + $(junit_count "$report" errors)))
    skips=$(junit_count "$report" skipped)
    tally "$status" $((all - bad - skips)) "$bad" "$skips"
}

# Prints the count, and fails if a case did.
report_tests() {
    local line="$passed passed, $failed failed"
    ((skipped == 0)) || line+=", $skipped skipped"
    echo "$line"
    ((failed == 0))
}
