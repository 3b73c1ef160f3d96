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
          # Debian 12, so that the program asks for an old C library however new the runner is.
          - { runner: ubuntu-latest, container: "rust:1.95-bookworm", name: linux-x86_64, program: spdg }
          - { runner: windows-latest, name: windows-x86_64, program: spdg.exe }
          - { runner: macos-latest, name: macos-arm64, program: spdg }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      ARCHIVE: spdg-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v6
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - name: Install a software graphics driver
        if: runner.os == 'Linux'
        run: apt-get update && apt-get install -y --no-install-recommends libvulkan1 mesa-vulkan-drivers fish
      - name: Link the C runtime in, so that the program needs no installer
        if: runner.os == 'Windows'
        run: echo "RUSTFLAGS=-C target-feature=+crt-static" >> "$GITHUB_ENV"
      - name: Test
        run: cargo test --release --locked --no-fail-fast
      - name: Build
        run: cargo build --release --locked
      - name: Pack
        run: scripts/pack.sh target/release/${{ matrix.program }} "$ARCHIVE"
      - uses: actions/upload-artifact@v7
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
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
