name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  shard:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # The run's number is the seed, so that shards which start on different days still agree.
      - run: >
          make nightly SHARD=${{ matrix.shard }} SHARDS=${{ strategy.job-total }} SEED=${{ github.run_number }}
          FUZZ_TIME=30m CARGO_FUZZ_SECONDS=300
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: bigstep-nightly/shard-${{ matrix.shard }}
          overwrite: true

  report:
    needs: shard
    # A shard that was lost is news too.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: bigstep-nightly
      - run: make nightly-report
      - if: ${{ !cancelled() }}
        run: cat bigstep-nightly/report.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: report
          path: bigstep-nightly
          overwrite: true
      # A shard's job that died between two steps has left no trace of those that it never began.
      - if: needs.shard.result != 'success'
        run: exit 1
