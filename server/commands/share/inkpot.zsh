#compdef inkpot
# Zsh completion for inkpot, which itself says what a word may become.

local -a found
found=(${(f)"$(${(Q)words[1]} complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)"})
compadd -Q -S '' -- ${(M)found:#*[.=]}
compadd -Q -- ${found:#*[.=]}
if ((CURRENT == 2 || $#found == 0)); then
    compset -P '*='
    _files
fi
((compstate[nmatches] > 0))
