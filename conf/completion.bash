# Bash completion for atms and atmsd. Commands, flags and choices come from their --help.

# Prints the placeholder of the flag $2 in the help text $1, such as FILE or a|b.
_atms_placeholder() {
    awk -v flag="$2" '/^  -/ {
        split($0, halves, /  +/)
        count = split(halves[2], words, /,? /)
        for (i = 1; i < count; i++)
            if ((words[i] == flag || flag == "-f" && words[i] == "--file") && words[count] !~ /^-/) {
                print words[count]
                exit
            }
    }' <<<"$1"
}

# With nothing offered, bash goes on to complete file names.
_atms() {
    local program=${1/#\~\//$HOME/} typed=$2 previous=$3 help commands command='' word words='' i
    help=$("$program" --help 2>/dev/null) || return
    commands=$(sed -n 's/^  \([a-z][a-z._-]*\)   *[^ ].*/\1/p' <<<"$help")
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == -* && $(_atms_placeholder "$help" "$word") ]]; then
            ((++i))
        elif [[ $word ]] && grep -qxFe "$word" <<<"$commands"; then
            command=$word
            help+=$'\n'$("$program" "$command" --help 2>/dev/null)
            break
        fi
    done

    word=$(_atms_placeholder "$help" "$previous")
    if [[ $word ]]; then
        [[ $word == *'|'* ]] && words=${word//|/ }
    elif [[ $typed == -* ]]; then
        words=$(sed -n 's/^  \(-[a-z], \)\{0,1\}\(--[a-z-]*\).*/\2/p' <<<"$help")
    elif [[ ! $command ]]; then
        words=$commands
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -F _atms atms atmsd
