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
  # GABP 1.1.0, whose schemas and conformance messages judge what the host sends. .ci/find-spec reads this line.
  GABP_COMMIT: 0a97d7dd2d90385344ce4409b2f98bcd3f60b2a8

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      # Debian 12 with Node, as .ci/run expects. --init collects the orphans that tests of stopping a game leave.
      image: node:22-bookworm
      # Wine's root is bound in a mount namespace, which a container may not make by default.
      options: --init --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    steps:
      - uses: actions/checkout@v7
        with:
          path: gabp-host
          persist-credentials: false
      - uses: actions/checkout@v7
        with:
          repository: pardeike/GABP
          ref: ${{ env.GABP_COMMIT }}
          path: gabp
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
          generate-run-shell: false
      - name: Check and test
        run: GABP_SPEC_DIR="$PWD/gabp" gabp-host/.ci/run

  other:
    name: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # The suite that the job above runs under Wine.
          - runner: windows-2025
            tests: tests/windows/
          # What touches the system, and needs no game from Debian.
          - runner: macos-26
            tests: >-
              tests/system/ tests/gabp/ tests/game/stop_test.ts tests/game/supervisor_test.ts
              tests/game/log_follower_test.ts tests/e2e/demo_test.ts tests/e2e/reload_test.ts
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
        working-directory: gabp-host
    steps:
      - uses: actions/checkout@v7
        with:
          path: gabp-host
          persist-credentials: false
      - uses: actions/checkout@v7
        with:
          repository: pardeike/GABP
          ref: ${{ env.GABP_COMMIT }}
          path: gabp
          persist-credentials: false
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: deno install --frozen
      - name: Test
        env:
          GABP_SPEC_DIR: ${{ github.workspace }}/gabp
        # Without CI, a test that needs the executable with Deno 1.41.0 is skipped, and does not fail.
        run: CI='' deno test -A --no-check --parallel ${{ matrix.tests }}
