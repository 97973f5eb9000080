#!/bin/bash
# Load-tests a running daemon with wrk and the job mix in tests/bench/load.lua.
source tools/dev/common.sh

usage() {
    cat <<'TEXT'
Usage: ./dev load [URL] [--seconds 20] [--clients 4]

Sends a mix of thumbnails, illustrations, SVG drawings and uploads to a daemon that you have
started, by default at http://127.0.0.1:8080. Set INKPOT_TOKEN if it asks for a token.
TEXT
}

url=http://127.0.0.1:${INKPOT_PORT:-8080} seconds=20 clients=4
while (($# > 0)); do
    case $1 in
    --seconds | --clients)
        [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || die "$1 takes a whole number above 0"
        declare "${1#--}=$2"
        shift
        ;;
    http://* | https://*) url=${1%/} ;;
    --help | -h) usage && exit ;;
    *) die "\"$1\" is neither an address nor a flag"$'\n'"$(usage)" ;;
    esac
    shift
done

need load
curl -fsS --noproxy '*' --max-time 5 -o /dev/null "$url/ready" ||
    die "no daemon is ready at $url; start one with ./dev run"
exec wrk --threads 1 --connections "$clients" --duration "${seconds}s" --timeout 60s --latency \
    --script tests/bench/load.lua "$url"
