name: Build and test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            packages: sudo apt-get update && sudo apt-get install -y ffmpeg pulseaudio
          - os: macos-latest
            packages: brew install ffmpeg
          - os: windows-latest
            packages: choco install -y --no-progress ffmpeg
    # Each of these comes with Rust, Chrome, its driver and Firefox.
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/dpfs-tools
            ~/.cargo/registry
            target
          key: test-${{ matrix.os }}-${{ hashFiles('Cargo.lock') }}
      - run: ${{ matrix.packages }}
      # On its own, as a first `npm start` builds it.
      - run: npm run build
      - run: npm test
