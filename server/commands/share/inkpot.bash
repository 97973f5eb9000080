# shellcheck shell=bash
# Bash completion for inkpot, which itself says what a word may become.

_inkpot() {
    local line=${COMP_LINE:0:COMP_POINT} words
    # COMP_WORDS would split key=value in three.
    read -ra words <<<"$line"
    if [[ $line == *[[:space:]] ]]; then words+=(""); fi
    mapfile -t COMPREPLY < <("${1/#\~/$HOME}" complete "${words[@]:1}" 2>/dev/null)
    if [[ $COMP_WORDBREAKS == *=* && ${words[-1]} == *=* ]]; then
        COMPREPLY=("${COMPREPLY[@]#*=}")
    elif ((${#words[@]} == 2 && ${#COMPREPLY[@]} > 0)); then
        # A model may stand in place of the command.
        compopt -o filenames 2>/dev/null
        mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "${words[1]}")
    elif [[ ${COMPREPLY[0]-} == *[.=] ]]; then
        compopt -o nospace 2>/dev/null
    fi
    return 0
}

complete -o default -F _inkpot inkpot
