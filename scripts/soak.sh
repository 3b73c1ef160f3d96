#!/usr/bin/env bash
# Runs the slice, the 3D view, a comparison and a long GIF at once, and prints their memory each minute.
# Usage: scripts/soak.sh SPDG [MINUTES]. Needs Linux, a display, xdotool, and Mesa's Vulkan overlay layer to count frames.
set -euo pipefail
spdg=$(realpath "$1") minutes=${2:-10}
cd "$(mktemp -d)"
folder=$PWD
trap 'kill $(jobs -p) 2>/dev/null; rm -rf "$folder"' EXIT
declare -A processes
windows=0

window() {
    local name=$1 scene=$2
    # With the plots on, and a flow that never ends.
    printf 'title = "%s"\n[[step]]\ntext = "A soak."\n%s\n' "$name" "$scene" >"$name.toml"
    XDG_DATA_HOME=$folder/$name VK_INSTANCE_LAYERS=VK_LAYER_MESA_overlay \
        VK_LAYER_MESA_OVERLAY_CONFIG="no_display,frame,output_file=$folder/$name.csv" \
        "$spdg" --lesson "$name.toml" 2>"$name.log" &
    processes[$name]=$!
    # Small, and side by side: a window that is covered draws nothing.
    local id
    id=$(xdotool search --sync --onlyvisible --pid "$!" | tail -1)
    xdotool windowsize "$id" 800 500 windowmove "$id" "$((windows % 2 * 820))" "$((windows / 2 * 520))"
    windows=$((windows + 1))
}

small='degree = 2, end_time = 1e5, playback_speed = 0.5'
window slice "preset = 'kolmogorov'
settings = { cells = 7, $small }"
window volume "preset = 'abc'
settings = { cells = 3, viscosity = 1e-3, $small }
view = { view = 'volume' }"
window comparison "preset = 'orszag-tang'
settings = { cells = 7, $small }
compare = [{ form = 'advective' }, { viscosity = 0.01 }]"
"$spdg" render kolmogorov --degree 2 --cells 7 --end-time 200 --frames 1000 --size 2200x2000 --out long.gif 2>gif.log &
processes[gif]=$!

echo "minute: resident MiB (frames drawn)"
for ((minute = 1; minute <= minutes; minute++)); do
    sleep 60
    line="$minute:"
    for name in slice volume comparison gif; do
        resident=$(awk '/^VmRSS/ { print int($2 / 1024) }' "/proc/${processes[$name]}/status" 2>/dev/null || echo ended)
        frames=$(awk -F, 'NR > 1 { sum += $4 } END { print " (" sum ")" }' "$name.csv" 2>/dev/null || true)
        line+="  $name $resident$frames"
    done
    echo "$line"
done
# A scene that has ended without an error here has finished.
grep -H '^error' ./*.log | grep -v XDG_RUNTIME_DIR || true
