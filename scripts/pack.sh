#!/usr/bin/env bash
# Packs a built program, its manual and all licences as dist/NAME.tar.gz, or as dist/NAME.zip if it is for Windows.
#
#   scripts/pack.sh PROGRAM NAME
set -euo pipefail
program=$1
name=$2
project=$(cd "$(dirname "$0")/.." && pwd)

mkdir -p "dist/$name"/{assets,font-licences/egui}
cd dist
cp -r "$project"/{README.md,LICENSE-APACHE,LICENSE-MIT,docs} "$name"
find "$project/assets" -maxdepth 1 -type f -exec cp {} "$name/assets" \;
cp "$project/assets/fonts/LICENSE" "$name/font-licences/DejaVu.txt"

# egui embeds fonts of its own, whose licences lie beside them in the source that the build has unpacked.
version=$(sed -n '/^name = "epaint_default_fonts"/{n;s/[^0-9.]//gp;}' "$project/Cargo.lock")
cp "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/epaint_default_fonts-"$version"/fonts/*.txt "$name/font-licences/egui"

(cd .. && cp "$program" "dist/$name")
if [[ $program = *.exe ]]; then
    7z a "$name.zip" "$name"
else
    tar czf "$name.tar.gz" "$name"
fi
rm -r "$name"
