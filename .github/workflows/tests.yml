name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.13", "3.14", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep line endings, as tests compare committed files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install LaTeX
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends texlive-latex-base texlive-latex-recommended
      - name: Install
        run: python -m pip install --constraint constraints.txt --editable ".[test]"
      - name: Lint
        # The type stubs of the pinned libraries depend on the version of Python.
        if: runner.os == 'Linux' && matrix.python != '3.15'
        run: |
          ruff check .
          ruff format --check .
          mypy
          lint-imports
      - name: Test
        run: pytest --numprocesses auto --dist loadfile --no-loadscope-reorder ${{ runner.os == 'Linux' && matrix.python == '3.11' && '--cov --cov-fail-under=0' || '' }}
      - name: Run the main job
        run: python reproduce_table.py --out report
