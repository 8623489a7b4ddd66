# A tag such as v0.1.0 publishes a release. Started by hand, this builds and tries the same files and publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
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
      - name: Compile every target
        run: |
          deno task compile --target x86_64-unknown-linux-gnu
          deno task compile --target aarch64-unknown-linux-gnu
          deno task compile --target x86_64-apple-darwin
          deno task compile --target aarch64-apple-darwin
          deno task compile --target x86_64-pc-windows-msvc
      - run: deno task package
      - name: Write the checksums
        working-directory: dist
        run: sha256sum gabp-host-* > SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/
          if-no-files-found: error

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, file: gabp-host-x86_64-unknown-linux-gnu }
          - { runner: macos-15, file: gabp-host-aarch64-apple-darwin }
          - { runner: windows-2025, file: gabp-host-x86_64-pc-windows-msvc.exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 10
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - name: Play the demo from the executable
        env:
          FILE: ${{ matrix.file }}
        run: |
          chmod +x "$FILE"
          "./$FILE" demo
      - name: Play the demo from the npm tarball
        run: |
          npm install --global ./gabp-host-*.tgz
          gabp-host demo

  publish:
    if: github.event_name == 'push'
    needs: try
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum --check SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes gabp-host-* SHA256SUMS
