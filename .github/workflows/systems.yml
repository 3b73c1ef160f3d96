# Tests on Linux, Windows and macOS, and builds an archive for each. A tag such as v1.2.0 drafts a release of them.
# The web page is built and tested too. It goes into the release as one file, and from main to GitHub Pages.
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

  page:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
        with:
          cache-directories: ~/.cache/spdg
      - name: Build the site, and the program that it is compared with
        run: scripts/web.sh && cargo build --release --locked --no-default-features
      - name: Test it in the runner's browser
        run: |
          python3 -m venv "$RUNNER_TEMP/python"
          "$RUNNER_TEMP/python/bin/pip" install numpy playwright
          "$RUNNER_TEMP/python/bin/python" -m unittest discover --verbose tests/browser
      - uses: actions/upload-artifact@v7
        with:
          name: spdg-page
          path: target/web/spdg.html
          if-no-files-found: error
      - uses: actions/upload-pages-artifact@v5
        with:
          path: target/web

  # In the repository's settings, the source of Pages must be GitHub Actions.
  publish:
    if: github.ref == 'refs/heads/main'
    needs: page
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [build, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          pattern: spdg-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
