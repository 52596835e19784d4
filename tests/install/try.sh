#!/usr/bin/env bash
# try.sh PREFIX: uses an installed Espalier as a user would, and stops at the first thing that fails.
set -euo pipefail
trap 'echo "try.sh:$LINENO: failed: $BASH_COMMAND" >&2' ERR

prefix=$(cd "$1" && pwd)
id=io.github.espalier.Espalier

if [[ ${2-} != --in-session ]]; then
    home=$(mktemp -d)
    trap 'rm -rf "$home"' EXIT
    env -i -C "$home" PATH="$prefix/bin:$PATH" HOME="$home" XDG_RUNTIME_DIR="$home" LC_ALL=C.UTF-8 \
        GSK_RENDERER=cairo GSETTINGS_BACKEND=memory GTK_A11Y=none GIO_USE_VFS=local ADW_DISABLE_PORTAL=1 \
        xvfb-run -a -s "-screen 0 1280x800x24 -nolisten tcp" dbus-run-session -- \
        "$(realpath "${BASH_SOURCE[0]}")" "$prefix" --in-session
    exit
fi
set -E

# A pyramid on a triangle, whose base needs supports once it is lifted.
write_part() {
    local face corner corners=("0 0 0" "6 0 0" "0 6 0" "1 1 4")
    echo solid
    for face in "0 2 1" "0 1 3" "1 2 3" "2 0 3"; do
        echo "facet normal 0 0 0 outer loop"
        for corner in $face; do
            echo "vertex ${corners[corner]}"
        done
        echo "endloop endfacet"
    done
    echo endsolid
}

try_command_line() {
    [[ $(command -v espalier-cli) == "$prefix/bin/espalier-cli" ]]
    espalier-cli support part.stl -o by-command.stl --report report.json
    grep -Eq '"verified":\s*true' report.json
    grep -Eq '"contacts":\s*[1-9]' report.json
}

# Only the helper can tell that this file is cut off, so the message shows that it was found.
try_step_helper() {
    [[ -d /usr/include/opencascade ]] || return 0
    echo "ISO-10303-21;" >part.step
    [[ $(espalier-cli info part.step 2>&1 || true) == *"damaged or cut off"* ]]
}

# Under any cap on memory the job is either done or refused by a forecast. No sanitized build can try this.
try_caps() {
    local kilobytes outcomes=""
    for kilobytes in 8000 16000 24000 32000 48000 64000; do
        if (ulimit -d "$kilobytes" && exec espalier-cli slice part.stl -o capped.cli 2>refusal.txt); then
            outcomes+=" done"
        else
            grep -q "not enough memory.*ulimit -d" refusal.txt
            outcomes+=" refused"
        fi
    done
    [[ $outcomes == " refused"*"done" ]]
}

try_window() {
    # Anchoring is slow in a build without optimization, so this user last chose the lightest preset.
    mkdir -p .config/glib-2.0/settings
    printf '%s\n' "[io/github/espalier/Espalier]" "preset='lpbf'" >.config/glib-2.0/settings/keyfile
    GSETTINGS_BACKEND=keyfile G_DEBUG=fatal-warnings timeout 300 "$prefix/bin/espalier" part.stl &
    local window=$!
    gdbus wait --session --timeout 120 "$id"
    # The window may not have opened its argument yet, and it refuses to export before it has a part.
    gapplication action "$id" open "'$PWD/part.stl'"
    gapplication action "$id" export "'$PWD/by-window.stl'"
    until [[ -e by-window.stl ]]; do
        kill -0 "$window"
        sleep 0.1
    done
    gapplication action "$id" quit
    wait "$window"
    cmp by-command.stl by-window.stl
}

try_desktop_data() {
    local data=$prefix/share version
    version=$(espalier-cli --version | cut -d ' ' -f 2)
    grep -q "<release version=\"$version\"" "$data/metainfo/$id.metainfo.xml"
    [[ -s $data/icons/hicolor/scalable/apps/$id.svg && -s $data/icons/hicolor/symbolic/apps/$id-symbolic.svg ]]
    [[ $(gsettings --schemadir "$data/glib-2.0/schemas" list-keys "$id") ]]
    printf 'ply\nformat ascii 1.0\n' >part.ply
    [[ $(XDG_DATA_DIRS=$data gio info -a standard::content-type part.ply) == *model/x-ply* ]]
    for type in model/stl model/3mf model/obj model/x-ply model/step; do
        [[ $(XDG_DATA_DIRS=$data gio mime "$type") == *"$id.desktop"* ]]
    done
}

# Prints, on one line, the shell's completions for these words.
completed() {
    trap - ERR
    COMP_WORDS=(espalier-cli "$@")
    COMP_CWORD=$#
    _espalier_cli || true
    echo "${COMPREPLY[*]}"
}

try_manuals() {
    local page word
    for page in espalier espalier-cli; do
        MANWIDTH=200 man --warnings -M "$prefix/share/man" "$page" >"$page.txt" 2>warnings.txt
        diff /dev/null warnings.txt
    done
    for word in "espalier-cli orient" --supports-out beam_diameter=0.5 "Exit status"; do
        grep -qF -- "$word" espalier-cli.txt
    done

    # shellcheck source=/dev/null
    source "$prefix/share/bash-completion/completions/espalier-cli.bash"
    [[ $(completed ori) == orient ]]
    [[ $(completed support part.stl --supp) == --supports-out ]]
    [[ $(completed support --effort "") == "quick normal thorough" ]]
    [[ $(completed support --method = pub) == published ]]
    [[ $(completed support --preset lpb) == lpbf* ]]
    [[ $(completed support --set beam_d) == beam_diameter= ]]
    [[ $(completed support --set plate_only =) == "true false" ]]
    [[ $(completed support -o "") == "" ]]
}

write_part >part.stl
try_command_line
try_step_helper
try_caps
try_window
try_desktop_data
try_manuals
