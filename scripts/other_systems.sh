#!/usr/bin/env bash
# Tries spdg for other systems on Debian 12 on x86-64, without leaving it.
#
#   scripts/other_systems.sh [install] [windows] [macos] [wayland]     with no argument, all four
#
# windows   cross-builds the program, and runs its commands, its window and the tests of its files under Wine
# macos     type-checks the program and its tests for Apple silicon; nothing is linked or run
# wayland   opens the window of $SPDG (by default a release build) under a Weston that has no screen
set -euo pipefail
cd "$(dirname "$0")/.."
work=${SPDG_CROSS_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/spdg/cross}
mkdir -p "$work"

install() {
    local sudo
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        rustc-web cargo-web rust-web-src clang gcc-mingw-w64-x86-64-win32 wine wine64 \
        xvfb weston mesa-vulkan-drivers
}

# Debian's Rust comes with the source of its standard library, and so reaches any target.
cross() {
    local command=$1 target=$2
    shift 2
    PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$work/target CARGO_PROFILE_DEV_DEBUG=0 \
        CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine cargo "$command" --locked -Zbuild-std --target "$target" "$@"
}

# Wine 8 lacks the library from which Rust's standard library takes its random numbers.
prepare_wine() {
    export WINEPREFIX=$work/wine WINEDEBUG=-all
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -d "$WINEPREFIX" ] || wineboot --init
    [ -f "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
END
}

# What a user would type, in a folder whose name needs care.
commands_under_wine() (
    rm -rf "$work/desk é" && mkdir "$work/desk é" && cd "$work/desk é"
    cp "$1" spdg.exe
    wine spdg.exe presets taylor-green >'my case.toml'
    wine spdg.exe lessons >lessons.txt
    wine spdg.exe verify >verify.txt
    wine spdg.exe bench --fft >bench.txt
    wine spdg.exe run 'my case.toml' --cells 4 --end-time 0.2 --vtk --snapshot-every 0.1 --checkpoint --out 'a\b'
    wine spdg.exe run 'a\b\final.spdg' --end-time 0.4 --out 'a\b'
    grep -q '"time": 0.4' a/b/summary.json
    # As "Copy as a command line" gives it.
    echo "spdg run \"case:name = '& | > ~25~21';[initial];stream = 'sin(y)^2'\" --cells 4 --end-time 0 --out c" >run.bat
    wine cmd /c run.bat
    grep -qF '"name": "& | > %!"' c/summary.json
    # Of Wine 8's graphics interfaces, the window opens only when it is held to Vulkan.
    export WGPU_BACKEND=vulkan
    wine spdg.exe render 'my case.toml' --cells 4 --end-time 0 --size 400x380 --out a.png
    [ -s a.png ]
    local status=0
    timeout 20 wine spdg.exe 'my case.toml' --cells 4 || status=$?
    [ $status = 124 ]
)

windows() (
    local target=x86_64-pc-windows-gnu
    cross test $target --test cli --no-run
    if [ -z "${DISPLAY:-}" ]; then
        Xvfb :93 -screen 0 1366x768x24 &
        trap 'kill $(jobs -p)' EXIT
        export DISPLAY=:93
    fi
    prepare_wine
    commands_under_wine "$work/target/$target/debug/spdg.exe"
    # The build is not optimised, so these are the tests on the smallest meshes.
    cross test $target --test cli -- fixtures:: outputs:: survival:: run::bad_input --skip as_it_runs
)

macos() {
    CC_aarch64_apple_darwin=clang cross check aarch64-apple-darwin --all-targets
}

wayland() (
    [ -n "${SPDG:-}" ] || cargo build --release --locked
    export XDG_RUNTIME_DIR=$work/wayland XDG_DATA_HOME=$work/wayland WAYLAND_DISPLAY=spdg-test
    rm -rf "$XDG_RUNTIME_DIR" && mkdir -m 700 "$XDG_RUNTIME_DIR"
    weston --backend=headless-backend.so --use-pixman --width=1366 --height=768 --socket=$WAYLAND_DISPLAY --debug \
        --no-config >"$work/weston.log" 2>&1 &
    trap 'kill $(jobs -p)' EXIT
    sleep 3
    WAYLAND_DEBUG=client env -u DISPLAY "${SPDG:-${CARGO_TARGET_DIR:-target}/release/spdg}" 2>"$work/protocol.log" &
    sleep 15
    kill -0 $!
    [ "$(grep -c 'wl_surface@[0-9]*\.attach' "$work/protocol.log")" -gt 10 ]
    cd "$XDG_RUNTIME_DIR"
    weston-screenshooter
    ls "$PWD"/*.png
)

[ $# -gt 0 ] || set -- install windows macos wayland
for step in "$@"; do
    case $step in
    install | windows | macos | wayland) "$step" ;;
    *) echo "unknown step \"$step\"; expected install, windows, macos or wayland" >&2 && exit 2 ;;
    esac
    echo "$step: passed"
done
