#!/bin/bash
# Shows that ./dev run and ./dev test work on Debian 13. They run in a minimal root, where they
# must install their own packages. The root is kept, so that a second run takes only the tests.
source tools/dev/common.sh

root=$PWD/build-debian13

# The Debian archive that this machine's apt uses; nothing if it uses none.
mirror() {
    # shellcheck disable=SC2016 # apt expands it
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# Mounts are made in a namespace of their own, so none outlives its command.
create_root() {
    local archive
    archive=$(mirror)
    say "Making a Debian 13 root in $root/"
    rm -rf --one-file-system "$root"
    unshare --mount debootstrap --variant=minbase trixie "$root" ${archive:+"$archive"} >/dev/null
    apt-config dump | sed -n '/^Acquire::https\?::Proxy/Ip' >"$root/etc/apt/apt.conf.d/proxy"
    touch "$root/complete"
}

# Files keep their times, so only what has changed is built again.
copy_sources() {
    mkdir -p "$root/inkpot"
    find "$root/inkpot" -mindepth 1 -maxdepth 1 ! -name 'build*' -exec rm -rf {} +
    sources . | tar -cf - -T - | tar -xf - -C "$root/inkpot"
}

# inside COMMAND...: when it ends, so does everything that it started.
inside() {
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare --mount --pid --fork --kill-child bash -ec '
        mount --bind "$0" "$0"
        mount -t proc proc "$0/proc"
        mount --rbind /dev "$0/dev"
        mount --rbind /sys "$0/sys"
        if [[ -d ${INKPOT_TEST_MODELS:-} ]]; then
            mkdir -p "$0/models"
            mount --bind -o ro "$INKPOT_TEST_MODELS" "$0/models"
            set -- INKPOT_TEST_MODELS=/models "$@"
        fi
        chroot "$0" env -i -C /inkpot PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "$@"
    ' "$root" "INKPOT_CAD=$cad" "$@"
}

debian13_run() {
    # shellcheck disable=SC2016 # the inner shell expands them
    inside bash -c './dev run --port 0 &
        until [[ -s teapot.png ]]; do kill -0 $! 2>/dev/null || exit 1; sleep 1; done
        kill $! && wait $!'
    [[ $(head -c 4 "$root/inkpot/teapot.png") == $'\x89PNG' ]]
}

debian13_test() {
    inside ./dev test "${pytest_flags[@]}"
}

((EUID == 0)) || die "debian13 uses chroot, so run it as root"
pytest_flags=("$@")
need debian13
[[ -f $root/complete ]] || create_root
copy_sources
run_steps debian13 run test
