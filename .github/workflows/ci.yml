name: CI

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

env:
  # GABP 1.1.0, whose schemas and conformance messages judge what the host sends.
  GABP_COMMIT: 0a97d7dd2d90385344ce4409b2f98bcd3f60b2a8

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      # Debian 12 with Node, as .ci/run expects. --init collects the orphans that tests of stopping a game leave.
      image: node:22-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          path: gabp-host
          persist-credentials: false
      - uses: actions/checkout@v4
        with:
          repository: pardeike/GABP
          ref: ${{ env.GABP_COMMIT }}
          path: gabp
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
          generate-run-shell: false
      - name: Check and test
        run: GABP_SPEC_DIR="$PWD/gabp" gabp-host/.ci/run
