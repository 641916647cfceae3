# shellcheck shell=bash
# Bash completion for bridge3d. It asks the program, so it knows every command, option and plugin.

_bridge3d_commands() {
    "$1" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z-]\+\) .*/\1/p'
}

_bridge3d_options() {
    "$1" "$2" --help 2>/dev/null | sed -n '/^Options:/,/^$/s/^  ... \(--[a-z0-9-]\+\).*/\1/p'
}

# Prints ROLE.plugin=NAME for each plugin.
_bridge3d_plugins() {
    "$1" plugins --quiet 2>/dev/null |
        awk '/^[a-z-]+:/ { role = $1; sub(":", "", role) } /^  [^ ]/ { print role ".plugin=" $1 }'
}

_bridge3d_settings() {
    local element
    _bridge3d_plugins "$1" | sed 's/^collision/navig-reach.collision/'
    printf 'robot.%s=\n' radius height ground-clearance max-step max-drop max-gap max-slope-deg reach payload
    for element in search execution; do
        "$1" plugins "$element" 2>/dev/null | sed -n "s/^  \([a-z0-9-]\+\) .*/$element.\1=/p"
    done
}

_bridge3d() {
    local program=${1/#\~/$HOME} line=${COMP_LINE:0:COMP_POINT} words choices='' choice
    # Bash splits words at "=", so split the line again, at spaces only.
    read -ra words <<<"$line"
    [[ $line == *' ' ]] && words+=('')
    local word=${words[-1]} previous=${words[-2]} command=${words[1]}

    if [[ $previous == --set ]]; then
        choices=$(_bridge3d_settings "$program")
    elif ((${#words[@]} == 2)) || [[ $previous == help ]]; then
        choices=$(_bridge3d_commands "$program" && printf '%s\n' --help --version)
    elif [[ $word == -* ]]; then
        choices=$(_bridge3d_options "$program" "$command")
    elif [[ $previous == new-plugin ]]; then
        choices=$(printf '%s\n' navig-reach collision manip-reach candidate symbolic-planner executor)
    elif [[ $previous == plugins ]]; then
        choices=$(_bridge3d_plugins "$program" | sed 's/.*=//' && printf '%s\n' search execution)
    fi

    COMPREPLY=()
    while IFS= read -r choice; do
        [[ -n $choice && $choice == "$word"* ]] || continue
        [[ $word == *=* && $COMP_WORDBREAKS == *=* ]] && choice=${choice#*=}
        COMPREPLY+=("$choice")
    done <<<"$choices"
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
    return 0
}

# Where it offers nothing, Bash offers files.
complete -o default -F _bridge3d bridge3d
