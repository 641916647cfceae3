#!/usr/bin/env bash
# Builds the Debian package, and runs the main job from its contents.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

cpack --config "$build_dir/CPackConfig.cmake" -B "$work" >cpack.txt 2>&1 || fail "$(cat cpack.txt)"
! grep -i -A5 warning cpack.txt || fail "cpack warns"
depends=$(dpkg-deb --field bridge3d_*.deb Depends)
for needed in libeigen3-dev libtinyxml2 libboost-program-options libpolyclipping libstdc++6; do
    [[ $depends == *"$needed"* ]] || fail "$needed is not among: $depends"
done

says 0 "libbridge3d_sdk 1 bridge3d" dpkg-deb --info bridge3d_*.deb shlibs

dpkg-deb --extract bridge3d_*.deb root
says 0 ".SS \\&bridge3d plan SCENE" zcat root/usr/share/man/man1/bridge3d.1.gz
says 0 "$work/root" root/usr/bin/bridge3d plugins exact
says 0 "6 moves" root/usr/bin/bridge3d plan root/usr/share/bridge3d/examples/scenes/paper/horizon6.xml --config paper
