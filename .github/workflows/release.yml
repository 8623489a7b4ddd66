# A tag such as v0.1.0 publishes a release. Started by hand, this builds and tries the same files and publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          version=$(jq -r .version deno.json)
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "The tag is $GITHUB_REF_NAME, and deno.json says $version." >&2
            exit 1
          fi
      - run: deno install --frozen
      - run: deno task package
      - uses: actions/upload-artifact@v7
        with:
          name: tarball
          path: dist/*.tgz
          if-no-files-found: error

  # Each is built where it is tried. Deno signs an executable for Intel Macs only when it compiles on a Mac.
  executable:
    name: ${{ matrix.target }}
    needs: package
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, runner: macos-26-intel }
          - { target: aarch64-apple-darwin, runner: macos-26 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025, ending: .exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    env:
      FILE: dist/gabp-host-${{ matrix.target }}${{ matrix.ending }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno install --frozen
      - run: deno task compile --target ${{ matrix.target }}
      - name: Check the signature
        if: runner.os == 'macOS'
        run: codesign --verify --verbose "$FILE"
      - name: Play the demo and run a shell action from the executable
        run: |
          program=$PWD/$FILE
          cd "$(mktemp -d)"
          "$program" demo
          "$program" init
          "$program" call hello/greet name=Ada --manifest gabp.toml | grep 'Hello, Ada!'
      - uses: actions/download-artifact@v8
        with:
          name: tarball
          path: tarball
      - name: Play the demo from the npm tarball
        run: |
          npm install --global ./tarball/gabp-host-*.tgz
          gabp-host demo
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: ${{ env.FILE }}
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: executable
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum gabp-host-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes gabp-host-* SHA256SUMS
