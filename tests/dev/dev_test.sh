#!/usr/bin/env bash
# Runs ./dev among stand-ins for the system's tools, to see what it would install and configure.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")/../../dev" "$work"
mkdir "$work/bin"

stand_in() {
    printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1"
    chmod +x "$work/bin/$1"
}
stand_in apt-get "touch $work/lists; echo apt-get \"\$*\" >>$work/calls"
stand_in sudo "echo sudo >>$work/calls; exec \"\$@\""
stand_in cmake "echo cmake \"\$*\" >>$work/calls; exit 1"

# dev_as UID ABSENT COMMAND [UNKNOWN] prints what ./dev says and calls, up to its first use of CMake. The system does not
# offer the UNKNOWN packages, and knows of none until its lists are fetched.
dev_as() {
    stand_in apt-cache "[ -e $work/lists ] || exit 0; case ' ${4:-} ' in *\" \$2 \"*) exit 0 ;; esac; echo ' Candidate: 1.0'"
    stand_in id "echo $1"
    stand_in dpkg-query "case ' $2 ' in *\" \$3 \"*) exit 1 ;; esac; echo installed"
    : >"$work/calls"
    PATH=$work/bin:$PATH CI='' "$work/dev" "$3" 2>&1 || true
    cat "$work/calls"
}

# expect TEXT PATTERN
expect() {
    # shellcheck disable=SC2053 # It is a pattern.
    if [[ $1 != $2 ]]; then
        printf 'Expected %s, but got:\n%s\n' "$2" "$1"
        exit 1
    fi
}

absent="libfmt-dev libompl-dev catch2 clang-tidy-22"
expect "$(dev_as 0 "$absent" demo)" "dev: installing libfmt-dev?apt-get update*recommends libfmt-dev?cmake --preset minimal*"
expect "$(dev_as 1000 "$absent" test)" "dev: installing catch2 libfmt-dev libompl-dev?sudo*sudo*cmake --preset default*"
expect "$(dev_as 1000 "" demo)" "cmake --preset default*"

# As on Ubuntu 22.04, first before apt has its lists, and then once all that exists is installed.
unknown="chromium clang-19 libclang-rt-19-dev libompl-dev"
left_out="dev: leaving out fuzzing: *the kinodynamic plugin: this system has no package libompl-dev*no package chromium"
rm "$work/lists"
expect "$(dev_as 0 "$unknown catch2 clang" test "$unknown")" \
    "$left_out?dev: installing catch2 clang?*recommends catch2 clang?cmake --preset default -DBRIDGE3D_WITH_OMPL=OFF -G*"
expect "$(dev_as 1000 "$unknown" test "$unknown")" "$left_out?cmake --preset default -DBRIDGE3D_WITH_OMPL=OFF -G*"
expect "$(dev_as 0 libfmt-dev demo libfmt-dev)" "dev: installing libfmt-dev*"

expect "$(dev_as 0 "" nonsense)" "Usage:*"
