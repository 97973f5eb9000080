# shellcheck shell=bash
# What the commands of ./dev share. They all run from the root of the project.
set -euo pipefail

# INKPOT_CAD=false leaves out the CAD module, and so OpenCASCADE.
cad=${INKPOT_CAD:-true}

say() {
    printf '== %s\n' "$*" >&2
}

die() {
    printf 'dev: %s\n' "$*" >&2
    exit 1
}

# The python3 first on PATH may not see Debian's python3-* packages.
python() {
    local debian=/usr/bin/python3
    if [[ -x $debian ]]; then "$debian" "$@"; else python3 "$@"; fi
}

# packages_in LIST...: the names in those files of tools/packages/.
packages_in() {
    local list
    for list; do
        sed -e 's/[[:space:]]*#.*//' -e '/^$/d' "tools/packages/$list.txt"
    done | sort -u
}

# The lists hold on both releases.
is_debian_12_or_13() {
    grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="1[23]"' /etc/os-release
}

# not_installed PACKAGE...: those that dpkg does not have; all of them where there is no dpkg.
not_installed() {
    comm -23 <(printf '%s\n' "$@" | sort) <(
        dpkg-query -W -f '${db:Status-Status} ${Package}\n' 2>/dev/null |
            sed -n 's/^installed //p' | sort -u
    )
}

apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300) log
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "there is no sudo; as root, run: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "Installing $*"
    "${apt[@]}" update || say "Some package sources did not answer; trying with the rest"
    log=$("${apt[@]}" install -y --no-install-recommends "$@" 2>&1) ||
        die "apt-get failed:"$'\n'"$log"
}

# need LIST...: installs what is missing from those lists, or names it on another system.
need() {
    local wanted missing
    if [[ " $* " == *" build "* && $cad != false ]]; then set -- "$@" cad; fi
    mapfile -t wanted < <(packages_in "$@")
    mapfile -t missing < <(not_installed "${wanted[@]}")
    if ((${#missing[@]} == 0)); then
        return
    elif is_debian_12_or_13; then
        apt_install "${missing[@]}"
    else
        say "This is not Debian 12 or 13. Install your system's equivalents of: ${missing[*]}"
    fi
}

# npm_install FOLDER: what its lock file lists.
npm_install() {
    # A Node.js from elsewhere brings its own npm, and conflicts with Debian's.
    command -v npm >/dev/null || need npm
    npm ci --ignore-scripts --no-audit --no-fund --prefix "$1"
}

# configure FOLDER [MESON OPTION...]: sets a build folder up, or has it look again for libraries
# that were installed since.
configure() {
    local folder=$1 log feature=auto
    if [[ $cad == false ]]; then feature=disabled; fi
    if [[ -f $folder/build.ninja ]]; then
        # Meson takes no value for an option that the folder has not heard of.
        [[ -f $folder/cad-feature ]] || meson setup --reconfigure "$folder" >/dev/null || true
        [[ /var/lib/dpkg/status -nt $folder/build.ninja ]] ||
            ! grep -qsx $feature "$folder/cad-feature" || return 0
        set -- --reconfigure "$@"
    fi
    log=$(meson setup "$@" "-Dcad=$feature" 2>&1) ||
        die "meson could not set up $folder/:"$'\n'"$log"
    echo $feature >"$folder/cad-feature"
}

# compile FOLDER [TARGET...]: shows progress on a terminal, and only errors elsewhere.
compile() {
    say "Building in $1/"
    if [[ -t 1 ]]; then ninja -C "$@"; else ninja --quiet -C "$@"; fi
}

# configure_checked FOLDER WERROR: optimised, but with assertions. Only lint and CI make warnings
# errors, so that a newer compiler or library cannot stop a user's build.
configure_checked() {
    local current=false
    configure "$1" -Db_ndebug=false "-Dwerror=$2"
    if grep -q -e ' -Werror ' "$1/build.ninja"; then current=true; fi
    [[ $current == "$2" ]] || meson setup --reconfigure "$1" "-Dwerror=$2" >/dev/null
}

# with_clang COMMAND...: meson looks for ccache only when no compiler is named.
with_clang() {
    local cache=
    if command -v ccache >/dev/null; then cache='ccache '; fi
    CC=${cache}clang CXX=${cache}clang++ "$@"
}

# configure_sanitized FOLDER SANITIZERS: clang's warnings are errors here, as gcc's are in
# ./dev lint. UBSan's vptr check opens a pipe, which the confined decoder may not do.
configure_sanitized() {
    local flags='-fno-sanitize-recover=all -gline-tables-only'
    with_clang configure "$1" "-Db_sanitize=$2" -Db_lundef=false -Doptimization=1 \
        -Db_ndebug=false -Dwerror=true "-Dc_args=$flags" "-Dcpp_args=$flags -fno-sanitize=vptr"
}

build_program() {
    configure build
    compile build inkpot
}

build_tests() {
    configure_checked build-test "${INKPOT_WERROR:-false}"
    compile build-test
}

# sources PATTERN...: the project's files, committed or not, that match git's path patterns.
sources() {
    local file
    git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
        if [[ -f $file ]]; then echo "$file"; fi
    done
}

# run_steps PREFIX NAME...: calls each function PREFIX_NAME, to its first error, and times it.
# A failure does not stop the later steps, so that one run shows everything there is to mend.
run_steps() {
    local prefix=$1 name status start failures=()
    shift
    for name; do
        declare -F "${prefix}_$name" >/dev/null ||
            die "there is no \"$name\"; choose from $(compgen -A function "${prefix}_" |
                sed "s/^${prefix}_//" | xargs)"
    done
    for name; do
        start=$SECONDS
        # Inside `if` or `||`, bash would ignore the subshell's `set -e`.
        set +e
        (
            set -e
            "${prefix}_$name"
        )
        status=$?
        set -e
        if ((status == 0)); then
            say "$prefix $name: passed in $((SECONDS - start)) s"
        else
            say "$prefix $name: FAILED in $((SECONDS - start)) s"
            failures+=("$name")
        fi
    done
    ((${#failures[@]} == 0)) || die "$prefix failed: ${failures[*]}"
}
