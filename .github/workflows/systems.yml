# Tests on Linux, Windows and macOS, and builds an archive for each. A tag such as v1.2.0 drafts a release of them.
name: Systems

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu, so that the program asks for an old C library.
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: windows-latest, name: windows-x86_64 }
          - { runner: macos-latest, name: macos-arm64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      ARCHIVE: spdg-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - name: Install a software graphics driver
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends libvulkan1 mesa-vulkan-drivers fish
      - name: Link the C runtime in, so that the program needs no installer
        if: runner.os == 'Windows'
        run: echo "RUSTFLAGS=-C target-feature=+crt-static" >> "$GITHUB_ENV"
      - name: Test
        run: cargo test --release --locked --no-fail-fast
      - name: Build
        run: cargo build --release --locked
      - name: Pack
        run: |
          mkdir -p dist "$ARCHIVE/assets"
          cp -r README.md LICENSE-APACHE LICENSE-MIT docs "$ARCHIVE"
          cp assets/fonts/LICENSE "$ARCHIVE/LICENSE-FONTS"
          find assets -maxdepth 1 -type f -exec cp {} "$ARCHIVE/assets" \;
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/spdg.exe "$ARCHIVE" && 7z a "dist/$ARCHIVE.zip" "$ARCHIVE"
          else
            cp target/release/spdg "$ARCHIVE" && tar czf "dist/$ARCHIVE.tar.gz" "$ARCHIVE"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.ARCHIVE }}
          path: dist/*
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
