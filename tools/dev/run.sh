#!/bin/bash
# Starts the daemon and shows that it works.
source tools/dev/common.sh

render_teapot() {
    local address=$1 job='{"model":"teapot"}' reply token=()
    [[ -z ${INKPOT_TOKEN:-} ]] || token=(-H "Authorization: Bearer $INKPOT_TOKEN")
    reply=$(mktemp)
    if curl -sS --fail-with-body --noproxy '*' "${token[@]}" "$address/v1/render" -d "$job" \
        -o "$reply"; then
        cat "$reply" >teapot.png
        printf '\nWrote %s\n' "$PWD/teapot.png"
    else
        printf '\nThe teapot was not drawn: %s\n' "$(cat "$reply")"
    fi
    rm "$reply"
    cat <<TEXT

Inkpot is serving, with a playground, at $address/
Try this in another terminal, and stop with Ctrl-C:

  curl $address/v1/render -d '{"model":"teapot","style":"hatch"}' -o hatch.png

TEXT
}

# Copies the daemon's log, and renders the teapot once the log gives the address.
follow_log() {
    local line
    trap '' INT # the daemon still writes while it drains
    while IFS= read -r line; do
        printf '%s\n' "$line" >&2
        if [[ $line =~ ^listening\ on\ (http://[^[:space:]]+) ]]; then
            render_teapot "${BASH_REMATCH[1]}" &
            exec cat >&2
        fi
    done
}

port_8080_is_taken() {
    grep -qsE ':1F90 0+:0000 0A ' /proc/net/tcp /proc/net/tcp6
}

need build driver run
build_program
if [[ -z ${INKPOT_PORT:-} && $* != *--port* ]] && port_8080_is_taken; then
    say "Port 8080 is in use, so taking a free one"
    export INKPOT_PORT=0
fi
exec build/inkpot serve "$@" 2> >(follow_log)
