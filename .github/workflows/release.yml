name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  binary:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    env:
      NAME: milplan-${{ matrix.target }}
      BINARY: target/release/milplan${{ matrix.suffix }}
      # Without this, a wheel is tagged for the machine that built it alone.
      MATURIN_PEP517_ARGS: --compatibility pypi
    steps:
      - uses: actions/checkout@v6
      - run: cargo build --release --locked
      - run: '"$BINARY" solve examples/hut/domain.pddl examples/hut/problem.pddl'
      - name: Pack
        run: |
          mkdir "$NAME" out
          pipx run build --wheel --outdir out
          cp "$BINARY" README.md LICENSE-* THIRD-PARTY-NOTICES.txt "$NAME"
          tar -czf "out/$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: out

  npm:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm pack
      - uses: actions/upload-artifact@v7
        with:
          name: npm
          path: milplan-*.tgz

  draft:
    needs: [binary, npm]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
