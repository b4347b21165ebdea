name: Check

on:
  push:
  pull_request:
  schedule:
    - cron: "17 3 * * 1"

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # tests/end_to_end/test_versions.py runs an earlier commit.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: scripts/test ${{ github.event_name == 'schedule' && '--long' || '' }}

  # The tests only generate the code for these chips. This runs their real compilers on it.
  firmware:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        package: [i2c, pins]
        chip: [esp32, esp8266]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - name: Install the ESPHome that the tests use
        run: pip install "$(grep -o 'esphome==[0-9.]*' scripts/environment.sh)"
      - run: esphome compile .github/boards/${{ matrix.package }}-${{ matrix.chip }}.yaml

  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
