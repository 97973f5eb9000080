# Fish completion for inkpot, which itself says what a word may become.

function __inkpot_words
    set -l words (commandline -opc)
    set -l last (commandline -ct)
    $words[1] complete $words[2..] "$last" 2>/dev/null
end

complete -c inkpot -a '(__inkpot_words)'
