#!/usr/bin/env bash
# Installs a copy of the project from a git clone and from a `meson dist` tarball, deletes the sources and
# the build each time, and tries what was installed. It prints TAP.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Both builds have the same paths, so the second takes its objects from the first.
export CCACHE_DIR=$work/ccache CCACHE_DEPEND=1
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
unset DESTDIR GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE MALLOC_PERTURB_

count=0
# step NAME COMMAND...: runs one TAP test. A failure ends the script, since later steps depend on it.
step() {
    local name=$1 status
    shift
    count=$((count + 1))
    # An `if` would switch off `set -e`, and a failure in the middle of a function would go unnoticed.
    set +e
    (set -e && "$@") >"$work/log" 2>&1
    status=$?
    set -e
    if ((status)); then
        tail -n 40 "$work/log" >&2
        echo "not ok $count $name"
        exit 1
    fi
    echo "ok $count $name"
}

# A repository of the files as they are now, so that changes not yet committed are tried too.
snapshot() {
    git init -q --bare origin.git
    local git=(git --git-dir="$work/origin.git" --work-tree="$here/../.." -c user.name=test -c user.email=)
    "${git[@]}" add -A
    "${git[@]}" commit -q -m Snapshot
}

install_source() {
    meson setup --buildtype=plain -Dtests=false -Dc_args=-pipe --prefix="$work/prefix" source/build source
    meson install -C source/build --quiet
}

from_clone() {
    git clone -q "file://$work/origin.git" source
    install_source
    meson dist -C source/build --no-tests --formats gztar
    mv source/build/meson-dist/*.tar.gz release.tar.gz
    rm -rf source origin.git
    "$here/try.sh" prefix
}

from_tarball() {
    rm -r prefix
    mkdir source
    tar -xf release.tar.gz -C source --strip-components 1
    install_source
    rm -r source
    "$here/try.sh" prefix
}

echo 1..3
step "a snapshot of the files" snapshot
step "installed from a clone" from_clone
step "installed from a tarball" from_tarball
