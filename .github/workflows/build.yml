name: Build

on:
  push:
  pull_request:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            container:
              # Debian 12 has the oldest glibc that the archive is to run on, and Python 3.11.
              image: rust:1.95-bookworm
              # JACK needs more shared memory than a container has by default.
              options: --shm-size=1g
          - os: windows-latest
          - os: macos-latest
            targets: --target x86_64-apple-darwin,aarch64-apple-darwin
            dist: --universal
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        if: ${{ !matrix.container }}
        with:
          python-version: "3.11"
      - run: rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --profile default ${{ matrix.targets }}
      - run: cargo xtask test
      - run: cargo xtask dist ${{ matrix.dist }}
      - uses: actions/upload-artifact@v4
        with:
          name: piecewise-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
