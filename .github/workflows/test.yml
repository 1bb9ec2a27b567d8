name: test
on:
  push:
    branches-ignore: [main] # there, pages.yml calls this workflow
  pull_request:
  workflow_call:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: .ci/run # installs the browser and UDUNITS, and calls `make test`
  without-make: # the README's plain commands
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
          cache: pip
      - run: pip install -r requirements.txt -e .
      - run: fishlib reproduce
      - run: fishlib assess data/raw/hake.csv
      - run: pytest tests/parts tests/simulation tests/theory tests/assessment tests/reading tests/plot
