# Bash completion for midden. It asks the program itself for commands, options and collectors.

# Lists the values of an option of a command, or fails if it takes none.
_midden_values() {
    local program=$1 command=$2 option=$3 value
    value=$("$program" "$command" --help 2>/dev/null | sed -n "s/^  $option=\([^ ]*\).*/\1/p")
    case $value in
    NAME\|PATH*) "$program" collectors | sed -n 's/^\([^ ][^ ]*\).*/\1/p' ;;
    *\|*) grep -x '[a-z-]*' <<<"${value//|/$'\n'}" ;; # the words, but not the likes of DURATION
    '') return 1 ;;
    esac
}

_midden() {
    local program=${1/#\~/$HOME} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
    local option=${COMP_WORDS[COMP_CWORD - 1]} prefix='' choices=''
    # Bash splits --gc=NAME into three words.
    if [[ $word == = ]]; then
        word=''
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        choices="--help --version $("$program" --help | sed -n 's/^  \([a-z][a-z]*\).*/\1/p')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "$command" --help 2>/dev/null |
            sed -n 's/^  \(--[a-z-]*=\{0,1\}\).*/\1/p')"
    elif [[ $option =~ ^--[a-z-]+$ ]] && choices=$(_midden_values "$program" "$command" "$option"); then
        prefix=${word%"${word##*,}"}
    elif [[ $command =~ ^(stress|compare|minheap)$ ]]; then
        choices=$("$program" stress | sed -n 's/^\([^ ][^ ]*\).*/\1/p')
        if [[ $command != stress ]]; then
            mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word"; compgen -f -- "$word")
            compopt -o filenames 2>/dev/null
            return 0
        fi
    fi

    # With no match, bash falls back to file names.
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$choices" -- "${word#"$prefix"}")
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
    return 0
}

complete -o default -F _midden midden
