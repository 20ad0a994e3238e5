name: validate

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * *"

permissions:
  contents: read

jobs:
  validate:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Lint, test, and compare the ci suite with the baseline
        if: github.event_name != 'schedule'
        run: bash .ci/run
      - name: Run the nightly suite with a new seed
        if: github.event_name == 'schedule'
        run: make validate SUITE="nightly --seed $GITHUB_RUN_NUMBER"
      - name: Write the job summary
        if: always()
        run: bash .github/summary.sh validation_reports >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: validation-report
          path: validation_reports/*.*

  scrm:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq scrm
      - name: Compare scrm with msprime where there is no exact value
        run: make validate SUITE="tests/scrm.toml --allow-code --seed $GITHUB_RUN_NUMBER"
      - name: Write the job summary
        if: always()
        run: bash .github/summary.sh validation_reports >> "$GITHUB_STEP_SUMMARY"

  versions:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        end: [lowest, newest]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.end == 'lowest' && '3.11' || '3.14' }}
      - run: pip install uv
      - run: bash .ci/versions ${{ matrix.end }}
