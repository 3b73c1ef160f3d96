#!/usr/bin/env bash
# Builds the site into target/web, with index.html, and the same as one file, target/web/spdg.html.
# Arguments are passed on to cargo build.
set -euo pipefail
cd "$(dirname "$0")/.."

target=wasm32-unknown-unknown
cache="${XDG_CACHE_HOME:-$HOME/.cache}/spdg"

# .ci/run leaves a toolchain in the cache where rustup can add no target.
has_target() { [ -d "$(rustc --print target-libdir --target $target)" ]; }
if ! has_target && [ -x "$cache/wasm-rust/bin/rustc" ]; then
    export PATH="$cache/wasm-rust/bin:$PATH"
    # Unless it is activated, conda's Rust names a linker that is not on the path.
    export "CARGO_TARGET_$(rustc --print host-tuple | tr a-z- A-Z_)_LINKER=cc"
fi
if ! has_target && ! rustup target add $target; then
    echo "error: Rust has no standard library for $target. Install Rust with rustup, or see docs/browser.md." >&2
    exit 1
fi

version_of() { sed -n "/^name = \"$1\"$/{n;s/[^0-9.]//gp;}" Cargo.lock; }

# The tool must be of the same version as the crate. It runs once, so it is not worth optimising.
version=$(version_of wasm-bindgen)
export PATH="$cache/wasm-bindgen-$version/bin:$PATH"
if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    cargo install wasm-bindgen-cli --version "$version" --debug --bin wasm-bindgen \
        --root "$cache/wasm-bindgen-$version" --target-dir "$cache/web/tools" \
        --config profile.dev.debug=false --config profile.dev.debug-assertions=false
    rm -rf "$cache/web/tools"
fi

CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128" \
    cargo build --locked --profile web --target $target --target-dir "$cache/web" "$@"
wasm-bindgen --target no-modules --no-typescript --no-demangle --remove-name-section --remove-producers-section \
    --out-dir "$cache/web/bound" "$cache/web/$target/web/spdg.wasm"

python=python3
if ! "$python" -c 'import PIL, zopfli' 2>/dev/null; then
    python="$cache/web/python/bin/python"
    "$python" -c 'import PIL, zopfli' 2>/dev/null ||
        { python3 -m venv "$cache/web/python" && "$python" -m pip install --quiet pillow zopfli; }
fi
# The program embeds fonts, whose licences go with it. egui's lie in the source that the build has unpacked.
egui_fonts=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/epaint_default_fonts-"$(version_of epaint_default_fonts)"/fonts)
"$python" scripts/pack_web.py "$cache/web/bound" target/web LICENSE-MIT assets/fonts/LICENSE "${egui_fonts[0]}"/*.txt
