#!/usr/bin/env bash
# Bash completes commands, options, roles, plugins and settings.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

# shellcheck source=framework/fronts/cli/completion.bash
source "$prefix/share/bash-completion/completions/bridge3d"

completes() {
    COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDBREAKS=' ='
    _bridge3d bridge3d || true
    [[ ${COMPREPLY[*]} == "$2" ]] || fail "'$1' completes to '${COMPREPLY[*]}', not '$2'"
}

completes "bridge3d pl" "plan plugins"
completes "bridge3d plan scene.xml --se" "--seed --set"
completes "bridge3d plan sce" ""
completes "bridge3d new-plugin c" "collision candidate"
completes "bridge3d plugins he" "helper height"
completes "bridge3d plan --set search.ti" "search.time-limit="
completes "bridge3d plan --set manip-reach.plugin=h" "helper"
completes "bridge3d plan --set navig-reach.collision.plugin=p" "prism"
